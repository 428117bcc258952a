title: Rat42, from its first starting point
method: gum
model: b1 = f.b1
fits:
  f:
    formula: b1 / (1+exp(b2-b3*x))
    start: {b1: 100, b2: 1, b3: 0.1}
    x: [9, 14, 21, 28, 42, 57, 63, 70, 79]
    y: [8.93, 10.8, 18.59, 22.33, 39.35, 56.11, 61.73, 64.62, 67.08]
