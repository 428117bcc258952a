"""Budgets and results of released formats, which every later release must still read.

The saved results are the tool's own output: they guard compatibility, not correctness. Never
edit a folder in frozen/; add one for each release that brings new keys.
"""

import json
import re
from pathlib import Path

import pytest
from helpers import ROOT, run, run_json

FROZEN = ROOT / "tests/frozen"
BUDGETS = [path.with_suffix(".yaml") for path in sorted(FROZEN.rglob("*.json"))]


def fields(value, path=""):
    if isinstance(value, dict):
        return {found for key, item in value.items() for found in fields(item, f"{path}.{key}")}
    if isinstance(value, list):
        return {found for item in value for found in fields(item, path)}
    return {path}


@pytest.mark.parametrize("budget", BUDGETS, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_budget_still_gives_its_saved_result_with_every_field(budget):
    saved = budget.with_suffix(".json")
    run("check", budget)
    assert "No result changed" in run("diff", saved, budget).stdout
    run("diff", saved, budget, "--tolerance", "1e-9")
    assert fields(run_json("eval", budget)) >= fields(json.loads(saved.read_text(encoding="utf-8")))


def test_details_still_give_their_certificate_and_that_an_instrument():
    def figures(path):
        return re.findall(r"XMLList>([^<\s][^<]*)<", Path(path).read_text(encoding="utf-8"))

    folder = FROZEN / "v1.1"
    run("certificate", folder / "job.yaml", "--details", folder / "details.yaml", "-o", "c.xml")
    assert figures("c.xml") == figures(folder / "certificate.xml") != []
    assert "at: [10.020, 80.087]" in run("import", folder / "certificate.xml").stdout
