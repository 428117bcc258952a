# Recoveries of a spike in six matrices give the uncertainty of the bias. A whole budget also needs
# the within-laboratory reproducibility, which the source leaves out here.
title: The bias of a method, from recoveries
metadata: {source: "Nordtest TR 537, 6.3"}
method: gum
allow: [trueness-alone]
inputs:
  c:
    value: 50 mg/kg
    trueness: {recoveries: [95, 98, 97, 96, 99, 96], u_reference: 0.97% of value}
