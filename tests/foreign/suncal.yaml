- mode: risk
  name: guard bands
- mode: uncertainty
  name: Gas cell
  description: Pressure of a gas, and a warm-up
  samples: 200000
  seed: 3
  functions:
  - {name: p, expr: 'n*[8.314 J/mol/K]*T/V', units: kilopascal, desc: pressure}
  - {name: T2, expr: T + dT*log(e**2), units: degree_Celsius, tolerance: {low: '-Infinity', high: '30', nominal: null, units: ''}}
  inputs:
  - name: n
    mean: 99
    typea: [0.5, 0.51, 0.49, 0.5]
    units: mole
    uncerts:
    - {name: 'u_{n}', desc: 'balance, “new”', dist: normal, unc: .1% + .01%range(2), conf: 0.95, degf: 5, units: mole}
  - name: T
    desc: gas temperature
    mean: 25
    units: degree_Celsius
    uncerts:
    - {name: sensor, dist: t, unc: 0.4, k: 2, df: 99, degf: 6, units: delta_degree_Celsius}
    - {name: display, dist: resolution, a: 0.1, degf: .inf}
  - name: V
    mean: 10
    units: liter
    uncerts:
    - {name: cell, dist: uniform, a: 30, unc: 1, k: 2, units: milliliter}
  - name: dT
    mean: 1
    units: delta_degree_Celsius
    uncerts:
    - {name: cycle, dist: curvtrap, a: 0.3, d: 0.06}
  correlations:
  - {var1: V, var2: dT, cor: 0.5}
