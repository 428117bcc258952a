title: MGH09, from its first starting point
method: gum
model: b1 = f.b1
fits:
  f:
    formula: b1*(x^2+x*b2) / (x^2+x*b3+b4)
    start: {b1: 25, b2: 39, b3: 41.5, b4: 39}
    x: [4, 2, 1, 0.5, 0.25, 0.167, 0.125, 0.1, 0.0833, 0.0714, 0.0625]
    y: [0.1957, 0.1947, 0.1735, 0.16, 0.0844, 0.0627, 0.0456, 0.0342, 0.0323, 0.0235, 0.0246]
