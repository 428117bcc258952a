title: DanWood, from its first starting point
method: gum
model: b1 = f.b1
fits:
  f:
    formula: b1*x^b2
    start: {b1: 1, b2: 5}
    x: [1.309, 1.471, 1.49, 1.565, 1.611, 1.68]
    y: [2.138, 3.421, 3.597, 4.34, 4.882, 5.66]
