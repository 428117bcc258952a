# An instrument file. A budget uses it by writing `instrument: FILE` on an input, whose value is
# then this gauge's reading. The figures are made up.
instrument: Reference gauge 100 bar
id: P-007
unit: bar                          # of every bare figure below

certificate:                       # after a recalibration, only this part changes
  number: C-2026-118
  due: 2027-03-02                  # `uncbudget check` fails from the next day on
  at:         [0,     20,    40,    60,    80,    100]
  correction: [0,     0.002, 0.004, 0.005, 0.005, 0.004]     # added to the reading
  U:          [0.002, 0.003, 0.005, 0.007, 0.009, 0.011]
  k: 2
  correlated: false                # matters only if two inputs of a budget use this gauge

components:                        # relative amounts are of the reading
  - {name: drift in a year, half_width: 0.005% + 0.002, correlated: true}

ranges:                            # the lowest that holds the reading applies
  - {to: 10,  components: [{name: display, resolution: 0.0001}]}
  - {to: 100, components: [{name: display, resolution: 0.001}]}
