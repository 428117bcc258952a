date: 2026-12-17
tables:
  limit: {x: [20, 100], x_unit: bar, y: [40, 100], y_unit: mbar, interpolate: up_to, description: Limits}
model: E = ind - ref
inputs:
  ind: {unit: bar, components: [{readings: {column: Shown}}, {resolution: 0.01}]}
  ref: {column: Reference, instrument: gauge.yaml, range: 100 bar}
  m: {value: 20 g, instrument: weights.yaml}
outputs:
  E:
    unit: bar
    tolerance: {mpe: = limit(ref), nominal: 0, rule: four_way}
    report: {cmc: 0.05% of ref + 5 mbar, dof: true}
  m: {unit: g}
report: {columns: {ref_corrected: Reference, ind: Indication, E: Error}}
points: {file: job.csv, group_by: Level}
