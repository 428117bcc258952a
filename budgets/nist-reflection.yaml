# G is complex. Its real part, imaginary part and size are the outputs.
title: Reflection coefficient of a microwave splitter
metadata: {source: "NIST TN 1900, E15"}
model:
  - G = polar(r22, p22) - polar(r12, p12) * polar(r23, p23) / polar(r13, p13)
  - x = re(G)
  - y = im(G)
  - size = abs(G)
inputs:
  r22: {value: 0.24776, u: 0.00337}
  p22: {value: 4.88683 rad, u: 0.01392}
  r12: {value: 0.49935, u: 0.0034}
  p12: {value: 4.78595 rad, u: 0.00835}
  r23: {value: 0.24971, u: 0.0017}
  p23: {value: 4.85989 rad, u: 0.00842}
  r13: {value: 0.49952, u: 0.0034}
  p13: {value: 4.79054 rad, u: 0.00835}
