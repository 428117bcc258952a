# The duplicate method: two samples from each of eight bays, and two analyses of each sample.
title: Nitrate in lettuce, with sampling
metadata: {source: "Eurachem, Measurement uncertainty arising from sampling (2019), A1"}
method: gum
inputs:
  c:
    value: 4400 mg/kg
    nested: {file: nitrate-in-lettuce.csv, columns: [S1A1, S1A2, S2A1, S2A2]}
coverage: {k: 2}
allow: [low-dof]  # the guide takes k = 2
