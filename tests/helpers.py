"""Ways to run the product. Every test starts in an empty folder."""

import csv
import io
import json
import os
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest
from click.testing import CliRunner

import uncbudget
from uncbudget.cli import main

ROOT = Path(__file__).resolve().parent.parent
BUDGETS = ROOT / "budgets"
CASES = sorted(
    [
        *(ROOT / "tests/cases").rglob("*.expect.json"),
        *(ROOT / "uncbudget/published").glob("*.expect.json"),
    ]
)
TENSILE = BUDGETS / "tensile.yaml"
COMMAND = [sys.executable, "-m", "uncbudget"]


def write(content, name="b.yaml"):
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(
        content if isinstance(content, bytes) else textwrap.dedent(content).lstrip("\n").encode()
    )
    return name


def evaluate(text, **options):
    """By the GUM alone, unless the budget or the options name a method."""
    if isinstance(text, str) and "method:" not in text:
        options.setdefault("method", "gum")
    return uncbudget.evaluate(uncbudget.load(write(text), **options))


def one_equation(formula, unit=None, more="", **inputs):
    lines = "".join(f"  {name}: {value}\n" for name, value in inputs.items())
    output = f"outputs: {{y: {{unit: '{unit}'}}}}\n" if unit else ""
    return f"model: y = {formula}\ninputs:\n{lines}{output}{more}"


def only_output(text, **options):
    (output,) = evaluate(text, **options).outputs.values()
    return output


def one_input(settings, more="", **options):
    return only_output(f"inputs:\n  x: {settings}\n{more}", **options)


def codes(text, **options):
    return {warning.code for warning in evaluate(text, **options).warnings}


def refusal(text, **options):
    """The messages and hints, without the quoted lines. Every error must have a place and a fix."""
    with pytest.raises(uncbudget.BudgetError) as caught:
        evaluate(text, **options)
    problems = caught.value.problems
    assert problems
    assert all(problem.place and problem.hint for problem in problems), problems
    return "\n".join(f"{problem.place}: {problem.message} | {problem.hint}" for problem in problems)


def run(*arguments, status=0, stdin=None, columns=80):
    result = CliRunner().invoke(
        main, [str(a) for a in arguments], stdin, {"COLUMNS": str(columns)}, catch_exceptions=False
    )
    assert result.exit_code == status, result.output
    return result


def run_json(*arguments, **options):
    return json.loads(run(*arguments, "-f", "json", **options).stdout, parse_constant=pytest.fail)


def run_csv(*arguments, **options):
    return list(csv.DictReader(io.StringIO(run(*arguments, "-f", "csv", **options).stdout)))


def spawn(*arguments, **environment):
    command = [*COMMAND, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, env=os.environ | environment, timeout=120)


def near(expected, rel=1e-9):
    """pytest.approx without its absolute tolerance, which would pass any tiny uncertainty."""
    return pytest.approx(expected, rel=rel, abs=0)


def lookup(document, path):
    for step in path.split("."):
        if isinstance(document, list) and "=" in step:
            key, wanted = step.split("=", 1)
            document = next(row for row in document if row[key] == wanted)
        else:
            document = document[int(step) if isinstance(document, list) else step]
    return document


def assert_figures(document, expected):
    for path, wanted in expected.items():
        if isinstance(wanted, list):
            wanted = pytest.approx(wanted[0], abs=wanted[1], rel=0)
        assert lookup(document, path) == wanted, path
