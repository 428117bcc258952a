instrument: Weights
unit: g
certificate: {at: [10, 20], error: [0.00001, -0.00002], U: 0.02 mg, p: 95%, interpolate: none}
custom_units: [HRC]
allow: [zero-scatter]
