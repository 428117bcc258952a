# Formulas that laboratories retype. Name this file in a budget, as
#   functions: [{file: formulas.yml}]
# Arguments may be in any unit of their kind. Outside its range, each gives a warning.
functions:
  - equation: water_density(t) = 999.974950 * (1 - (t - 3.983035)^2 * (t + 301.797) / (522528.9 * (t + 69.34881)))
    units: {water_density: kg/m3, t: °C}
    range: {t: [0, 40]}
    description: Air-free standard mean ocean water at 101 325 Pa; Tanaka et al., Metrologia 38 (2001) 301.

  - equation: >-
      vapour_pressure(t) = 22064000 * exp(iapws_series(1 - (t + 273.15) / 647.096) * 647.096 / (t + 273.15))
    units: {vapour_pressure: Pa, t: °C}
    range: {t: [0, 373.946]}
    description: Saturation over liquid water; Wagner and Pruß, J. Phys. Chem. Ref. Data 22 (1993) 783.
  - >-
    iapws_series(x) = -7.85951783 * x + 1.84408259 * x^1.5 - 11.7866497 * x^3
    + 22.6807411 * x^3.5 - 15.9618719 * x^4 + 1.80122502 * x^7.5

  # h is the relative humidity, in % or %RH. The formula's own relative u of 22e-6 is not included.
  - equation: air_density(t, p, h) = cipm_density(t, p, cipm_vapour(t, p, h / 100), 0.0004)
    units: {air_density: kg/m3, t: °C, p: Pa, h: "%"}
    range: {t: [15, 27], p: [60000, 110000], h: [0, 100]}
    description: Moist air with 400 µmol/mol of CO2, by CIPM-2007; Picard et al., Metrologia 45 (2008) 149.
  - equation: air_density_co2(t, p, h, x) = cipm_density(t, p, cipm_vapour(t, p, h / 100), x / 1e6)
    units: {air_density_co2: kg/m3, t: °C, p: Pa, h: "%", x: µmol/mol}
    range: {t: [15, 27], p: [60000, 110000], h: [0, 100], x: [0, 5000]}
    description: Moist air with a measured fraction of CO2, by CIPM-2007; Picard et al., Metrologia 45 (2008) 149.
  # Their steps, between numbers: t in °C, p in Pa, and fractions.
  - >-
    cipm_density(t, p, xv, xc) = (3.483740 + 1.4446 * (xc - 0.0004)) / 1000 * p
    / (cipm_z(t, p / (t + 273.15), xv) * (t + 273.15)) * (1 - 0.3780 * xv)
  - cipm_vapour(t, p, h) = h * (1.00062 + 3.14e-8 * p + 5.6e-7 * t^2) * cipm_saturation(t + 273.15) / p
  - cipm_saturation(T) = exp(1.2378847e-5 * T^2 - 1.9121316e-2 * T + 33.93711047 - 6.3431645e3 / T)
  - >-
    cipm_z(t, q, xv) = 1 - q * (1.58123e-6 - 2.9331e-8 * t + 1.1043e-10 * t^2
    + (5.707e-6 - 2.051e-8 * t) * xv + (1.9898e-4 - 2.376e-6 * t) * xv^2)
    + q^2 * (1.83e-11 - 0.765e-8 * xv^2)

  # Write R = R0 * platinum_ratio(t). To find t from R, make t one of the `unknowns`.
  - equation: >-
      platinum_ratio(t) = 1 + 3.9083e-3 * t - 5.775e-7 * t^2
      + if(t < 0, -4.183e-12 * (t - 100) * t^3, 0)
    units: {platinum_ratio: 1, t: °C}
    range: {t: [-200, 850]}
    description: R(t)/R(0 °C) of an industrial platinum thermometer; IEC 60751.
