"""The schema of budgets must agree with the reader."""

import json
from itertools import product

import jsonschema
import pytest
import yaml
from helpers import CASES, write

import uncbudget
from uncbudget.tasks.schema import budget_schema

VALIDATOR = jsonschema.Draft202012Validator(budget_schema())
X = "inputs: {x: 1.0(1)}\n"


def is_read(path):
    try:
        return bool(uncbudget.load(path))
    except uncbudget.BudgetError:
        return False


def verdicts(text):
    return is_read(write(text)), VALIDATOR.is_valid(yaml.safe_load(text))


@pytest.mark.parametrize(
    "text",
    [
        X + "allow: zero-scatter",
        X + "allow: [Zero_Scatter]",
        X + "outputs: x",
        X + "outputs: [{x: {description: d}}]",
        X + "title:\noutputs:\ncorrelations:\nallow:",
        X + "Method: GUM\norder: 2\nreport: {dof: 'yes', notation: plus-minus}",
        "inputs: {x: {value: 1, half-width: 1, distribution: U-shaped}}",
        "inputs: {x: {value: 1.0(1), dof: 4, name: n}}",
        "inputs: {x: {value: 9, components: [{distribution: poisson}]}}",
        "inputs:\n  x:\npoints: {x: [1, 2]}",
        "inputs: {y: {from: a.yaml}}",
    ],
)
def test_what_is_read_passes(text):
    write(X, "a.yaml")
    assert verdicts(text) == (True, True)


@pytest.mark.parametrize(
    "text",
    [
        "inputs: {x: {value: 1, U: 1}}",
        "inputs: {x: {value: 1, U: 1, k: 2, p: 95%}}",
        "inputs: {x: {value: 1, k: 2}}",
        "inputs: {x: {value: 1, s: 1}}",
        "inputs: {x: {value: 1, components: [{name: drift}]}}",
        "inputs: {x: {value: 1, half_widht: 1}}",
        "inputs: {x: {value: 1, u: 1, distribution: flat-ish}}",
        X + "coverage: {k: 2, p: 95%}",
        X + "allow: zero-scater",
        X + "unit: mm",
        X + "outputs: {x: {tolerance: {rule: guarded}}}",
        X + "outputs: {x: {tolerance: {mpe: 1, upper: 2}}}",
        X + "fits: {f: {x: [1, 2, 3], y: [1, 2, 4], formula: a * x}}",
        X + "unknowns: {t: {unit: K}}",
    ],
)
def test_what_is_refused_fails(text):
    assert verdicts(text) == (False, False)


def test_pairs_of_a_size_and_another_key():
    sizes = [
        "u: 1",
        "U: 1, k: 2",
        "half_width: 1",
        "resolution: 1",
        "s: 1, dof: 3",
        "pairs: [[1, 2], [2, 4]]",
    ]
    others = [
        "n: 2",
        "p: 95%",
        "category: c",
        "safety_factor: true",
        "limits: [0, 2]",
        "sensitivity: 2",
    ]
    for size, other in product(sizes, others):
        read, is_valid = verdicts(f"inputs: {{x: {{value: 1, {size}, {other}}}}}")
        assert read == is_valid, (size, other)


def test_no_worked_case_that_is_read_fails():
    flagged = []
    for case in CASES:
        path = case.with_name(case.name.replace(".expect.json", ".yaml"))
        try:
            document = json.loads(json.dumps(yaml.safe_load(path.read_bytes()), default=str))
        except (yaml.YAMLError, FileNotFoundError):  # our reader mends some of what YAML refuses
            continue
        if not VALIDATOR.is_valid(document) and is_read(path):
            flagged.append(path.name)
    assert flagged == []
