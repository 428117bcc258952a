# Top-down from a control sample, both ways: with the bias subtracted, and with it left in as a
# row. Keep the input that matches your procedure. The data are made up, and the stated figures
# are GTC's.
title: Lithium in brine, with a control sample in twelve batches
metadata: {source: "Hu and Dong 2017, synthesis of calibration and test vectors"}
inputs:
  corrected:
    value: 0.534
    unit: g/L
    control:
      results: &qc
        [0.512, 0.507, 0.515, 0.509, 0.503, 0.511, 0.514, 0.506, 0.510, 0.508, 0.513, 0.505]
      reference: 0.500
      u_reference: 0.002
      correct: true
  uncorrected:
    value: 0.534
    unit: g/L
    control: {results: *qc, reference: 0.500, u_reference: 0.002, correct: false}
outputs:
  corrected: {stated: {value: 0.5246, u: 0.0044}}
  uncorrected: {stated: {value: 0.534, u: 0.0104}}
