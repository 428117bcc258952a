# A length B compared with the image A of a standard of length h. Each estimate is the mean of its
# groups, and the scatter is pooled within them. The outlying 6.152 is as the source prints it.
# The source's result was not available; the stated figures are GTC's.
title: Length from scanning electron micrographs
metadata: {method: GB/T 16594-2008, source: "CNAS-GL009:2018 D"}
model: L = B / A * h
inputs:
  A:
    unit: mm
    components:
      - {name: toolmaker's microscope, half_width: 2 µm}
      - name: repeatability
        groups:
          - [6.1343, 6.1345, 6.135]
          - [6.135, 6.1343, 6.1342]
          - [6.1333, 6.134, 6.1342]
          - [6.1351, 6.1342, 6.1326]
          - [6.1329, 6.133, 6.1355]
          - [6.134, 6.1329, 6.1338]
          - [6.1321, 6.1336, 6.1344]
          - [6.1349, 6.1334, 6.1322]
          - [6.134, 6.1326, 6.1347]
          - [6.1342, 6.1337, 6.1323]
          - [6.1338, 6.1335, 6.152]
  B:
    unit: mm
    components:
      - {name: toolmaker's microscope, half_width: 2 µm}
      - name: repeatability
        groups:
          - [5.7497, 5.7456, 5.7476]
          - [5.7419, 5.7332, 5.7376]
          - [5.7272, 5.725, 5.7261]
          - [5.7331, 5.7269, 5.73]
          - [5.7425, 5.7354, 5.739]
          - [5.728, 5.7204, 5.7242]
          - [5.771, 5.7565, 5.7638]
          - [5.7366, 5.7377, 5.7371]
          - [5.7029, 5.707, 5.7049]
          - [5.715, 5.7212, 5.7181]
          - [5.7368, 5.7375, 5.7372]
  h: {value: 2.07 µm, u: 4%}
outputs:
  L: {unit: µm, stated: {value: 1.935, U: 0.155}}
coverage: {k: 2}
