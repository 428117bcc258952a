# A result under 0.5 µg/L is stated as less than that. A cell such as <LOQ keeps its place.
title: Lead in water, with a quantification limit
model: Pb = c * D
inputs:
  c: {unit: µg/L, u: 3% + 0.02}
  D: 1
outputs:
  Pb: {unit: µg/L, report: {quantification_limit: 0.5}}
coverage: {k: 2}
points: {file: below-the-limit.csv}
