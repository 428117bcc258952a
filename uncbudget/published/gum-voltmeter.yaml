title: A voltage and the voltmeter's specification
method: gum
model: V = V_mean + ΔV
inputs:
  V_mean: {value: 0.928571 V, u: 12 µV}
  ΔV: {value: 0 V, u: 8.7 µV}
outputs: {V: {unit: µV}}
