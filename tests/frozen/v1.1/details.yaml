number: K-1-R1
replaces: K-1
received: 2026-12-14
calibrated: 2026-12-17
issued: 2026-12-18
laboratory: {name: Example Laboratory, address: [1 Standard Street, Exampleton], country: DE}
customer: {name: Example Works, address: 2 Mill Lane, country: AT}
item: {name: Gauge, manufacturer: Example Instruments, model: G-1, serial: 0047, condition: Good}
procedure: Comparison
deviations: None
adjustment: None
location: At the laboratory
traceability: To the SI
conditions: {Temperature: (20.1 ± 0.5) °C}
authorised_by: Head of laboratory
remarks: None
roles: {reference: ref, indication: ind, error: E}
