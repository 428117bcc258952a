# What one job's certificate states beside its results. All of it is made up.
number: K-2026-0042
received: 2026-12-14
calibrated: 2026-12-17             # takes the place of the procedure's `date`
issued: 2026-12-18

laboratory:
  name: Example Calibration Laboratory
  address: |
    1 Standard Street
    12345 Exampleton
  country: DE
customer:
  name: Example Pump Works
  address: |
    2 Mill Lane
    12345 Exampleton
item:
  name: Digital pressure gauge, 0 to 100 bar
  manufacturer: Example Instruments
  model: DG-100
  serial: 0047112
  condition: Clean and undamaged

procedure: Comparison with a reference gauge in oil, after EURAMET Calibration Guide 17
location: At the laboratory
conditions:
  Temperature: (20.1 ± 0.5) °C
  Relative humidity: (45 ± 10) %
traceability: The results are traceable to the SI through the standards listed.
adjustment: None
authorised_by: Head of the pressure laboratory

# Which of the procedure's quantities are which. A digital certificate needs this.
roles: {reference: applied, indication: ind, error: E}
