# The top of a traceability chain; working-weights.yaml takes its result. When the weight is
# recalibrated, change it here and run `uncbudget check` on the folder. The figures are made up.
title: 100 g reference weight
inputs:
  m_ref:
    value: 100.00002 g
    components:
      - {name: certificate, U: 0.05 mg, k: 2}
outputs:
  m_ref: {stated: {U: 0.05 mg}}
coverage: {k: 2}
