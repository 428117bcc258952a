# Within-laboratory reproducibility from the control chart, and bias from six proficiency tests.
# Each assigned value's u is the participants' s over the root of their number.
title: Ammonium in water, from proficiency tests
metadata: {source: "Nordtest TR 537, 3.2"}
method: gum
inputs:
  c:
    value: 200 µg/L
    components:
      - {name: within the laboratory, u: 1.67%}
      - trueness:
          results: [83, 75, 269, 213, 112, 144]
          reference: [81, 73, 264, 210, 110, 140]
          s_R: [10%, 7%, 8%, 10%, 7%, 11%]
          participants: [31, 36, 32, 35, 36, 34]
          robust: false
          relative: true
coverage: {k: 2}
