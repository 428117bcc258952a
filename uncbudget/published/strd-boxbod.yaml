title: BoxBOD, from its first starting point
method: gum
model: b1 = f.b1
fits:
  f:
    formula: b1*(1-exp(-b2*x))
    start: {b1: 1, b2: 1}
    x: [1, 2, 3, 5, 7, 10]
    y: [109, 149, 149, 191, 213, 224]
