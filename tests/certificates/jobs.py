"""A small job whose figures can be worked out by hand."""

import os
from pathlib import Path

from helpers import run, write

DETAILS = """
number: K-7
issued: 2026-12-18
calibrated: 2026-12-17
laboratory: {name: Lab, address: Here, country: DE}
customer: {name: Works, address: There}
item: {name: Gauge, serial: S-1}
procedure: Comparison
location: At the laboratory
traceability: To the SI
conditions: {Temperature: (20.1 ± 0.5) °C}
authorised_by: Head of laboratory
"""
ROLES = "roles: {reference: ref, indication: ind, error: E}\n"
STANDARD = """
instrument: Standard
unit: bar
certificate: {number: C-1, due: 2026-12-17, correction: 0.01, U: 0.06, k: 2}
"""
# U = 2·√(0.03² + 0.04²) = 0.10 bar, and the errors are 0.09, −0.21 and 0.49 bar.
BUDGET = """
model: E = ind - ref
inputs:
  ref: {instrument: standard.yaml}
  ind: {unit: bar, u: 0.04}
outputs:
  E: {unit: bar, tolerance: {mpe: 0.5, rule: guarded}}
points: {ref: [10, 20, 30], ind: [10.1, 19.8, 30.5]}
"""
SINGLE = """
model: E = ind - ref
inputs:
  ref: {value: 10, instrument: standard.yaml}
  ind: {value: 10.10 bar, u: 0.04}
"""


def certify(out, *options, budget=BUDGET, details=DETAILS + ROLES, status=0):
    write(STANDARD, "standard.yaml")
    files = write(budget), "--details", write(details, "job.yaml")
    done = run("certificate", *files, "-o", out, *options, status=status)
    assert "internal error" not in done.stderr
    if not status and out.endswith(".xml") and "DCC_SCHEMA" in os.environ:
        from lxml import etree

        etree.XMLSchema(file=os.environ["DCC_SCHEMA"]).assertValid(etree.parse(out))
    return done.stderr if status else Path(out)
