# A platinum resistance thermometer with its readout. The figures are made up.
instrument: Reference thermometer
id: T-014
unit: °C

certificate:
  number: C-2026-097
  due: 2027-06-30
  at:    {file: reference-thermometer.csv, column: Reading}
  error: {file: reference-thermometer.csv, column: Error}      # taken off the reading
  U:     {file: reference-thermometer.csv, column: U}
  k: 2

components:
  - {name: drift in a year, half_width: 8 mK}
  - {name: display, resolution: 0.001}
