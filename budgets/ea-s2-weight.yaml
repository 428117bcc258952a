# A sum of corrections, most with an estimate of zero. Amounts may be in any unit of mass, a share
# of a range (1 ppm of 10 kg), or a formula after =.
# The source prints U = 58 mg, summed from rounded rows; unrounded it is 58.5 mg.
title: 10 kg weight against a reference of the same nominal value
metadata: {source: "EA-4/02 M:2022, S2"}
method: gum
model: m_X = m_S + δm + δm_C + δB
inputs:
  m_S:
    description: conventional mass of the reference
    value: 10000.005
    unit: g
    components:
      - {name: certificate, U: 45 mg, k: 2}
      - {name: drift, half_width: 15 mg}
  δm:
    description: mean of three ABBA cycles; the comparator's known scatter is 25 mg
    value: 20
    unit: mg
    type: A
    u: = 25 / sqrt(3)
  δm_C: {description: off-centre load and magnetism, value: 0, unit: mg, half_width: 10}
  δB: {description: uncorrected buoyancy, value: 0, unit: mg, half_width: 1 ppm of 10 kg}
outputs:
  m_X: {unit: g, stated: {value: 10000.025}}
coverage: {k: 2}
