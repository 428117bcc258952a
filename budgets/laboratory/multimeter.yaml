# The DC voltage ranges of a 5½-digit multimeter, against the calibrator.
# The model follows EURAMET Calibration Guide 15; the figures are made up.
title: Multimeter, DC voltage
date: 2026-12-17

tables:                            # from the multimeter's data sheet, by its range
  digit:
    {x: [0.1, 1, 10, 100], x_unit: V, y: [1, 10, 100, 1000], y_unit: µV, interpolate: none}
  of_reading:
    {x: [0.1, 1, 10, 100], x_unit: V, y: [180, 150, 150, 150], y_unit: ppm, interpolate: none}
  of_range:
    {x: [0.1, 1, 10, 100], x_unit: V, y: [80, 50, 50, 50], y_unit: ppm, interpolate: none}

model: E = shown - applied

inputs:
  Range: {description: the multimeter's range, unit: V}
  applied:
    description: setting of the calibrator
    instrument: equipment/calibrator.yaml
    components:
      - {name: thermal voltages, half_width: 1 µV}
  shown:
    description: indication of the multimeter
    unit: V
    components:
      - {name: repeatability, readings: {columns: [r1, r2, r3, r4, r5]}}
      - {name: display, resolution: = digit(Range)}

outputs:
  E:
    description: error of indication
    unit: mV
    tolerance:
      mpe: = of_reading(Range) * abs(applied) + of_range(Range) * Range
      rule: four_way
    require: {min_tur: 4}
    report: {cmc: 15 ppm of applied + 2 µV}

points: {file: data/multimeter.csv}
