# A titration with a weighing by difference. P has only `limits`, so its estimate is their middle;
# `rep` is a factor of 1 that carries the run-to-run scatter.
title: Sodium hydroxide titrated against potassium hydrogen phthalate
metadata: {source: "Eurachem/CITAC QUAM:2012, A2"}
method: gum
model:
  - M = 8 * A_C + 5 * A_H + 4 * A_O + A_K
  - c_NaOH = (m_full - m_empty) * P / (M * V_T) * rep
inputs:
  m_full: {description: boat with the salt, value: 60.5450, unit: g, half_width: 0.15 mg}
  m_empty: {description: boat after tipping, value: 60.1562, unit: g, half_width: 0.15 mg}
  P: {description: purity of the salt, limits: [0.9995, 1.0005]}
  A_C: {value: 12.0107, unit: g/mol, half_width: 0.0008}
  A_H: {value: 1.00794, unit: g/mol, half_width: 0.00007}
  A_O: {value: 15.9994, unit: g/mol, half_width: 0.0003}
  A_K: {value: 39.0983, unit: g/mol, half_width: 0.0001}
  V_T:
    description: titrant used
    value: 18.64
    unit: mL
    components:
      - {name: burette tolerance, half_width: 0.03, distribution: triangular}
      - {name: room temperature, U: 3 K, p: 95%, sensitivity: 0.00399 mL/K}
  rep: {description: run-to-run factor, value: 1, type: A, u: 0.05%}
outputs:
  M: {unit: g/mol, stated: {value: 204.2212, u: 0.0038}}
  c_NaOH: {unit: mol/L, stated: {value: 0.102136}}
coverage: {k: 2}
