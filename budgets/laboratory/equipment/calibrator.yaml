# The DC voltage of a multifunction calibrator, used within its one-year specification, so that its
# certificate gives no corrections. The figures are made up.
instrument: Multifunction calibrator
id: E-031
unit: V

certificate: {number: C-2026-204, due: 2027-08-20}

ranges:                            # the maker states the specification at 99 %
  - {to: 330 mV, components: [{name: specification, U: 20 ppm + 1 µV,   p: 99%}]}
  - {to: 3.3,    components: [{name: specification, U: 11 ppm + 2 µV,   p: 99%}]}
  - {to: 33,     components: [{name: specification, U: 12 ppm + 20 µV,  p: 99%}]}
  - {to: 330,    components: [{name: specification, U: 18 ppm + 150 µV, p: 99%}]}
