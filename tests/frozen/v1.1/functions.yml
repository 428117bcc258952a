functions:
  - equation: vapour(t) = 6.112 * exp(17.62 * t / (243.12 + t))
    units: {vapour: hPa, t: °C}
    range: {t: [-45, 60]}
    description: Magnus
