"""The worked cases and the published examples, whose figures are independent of ours."""

import json
import re

import pytest
from helpers import CASES, assert_figures, run


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.name.partition(".")[0])
def test_case(path, monkeypatch):
    case = json.loads(path.read_text(encoding="utf-8"))
    monkeypatch.chdir(path.parent)
    arguments = case.get("args", ["eval", path.name.replace(".expect.json", ".yaml"), "-f", "json"])
    result = run(*arguments, status=case.get("exit", 0))
    own_words = re.sub(r"(?m)^ +\d* \| .*$|\S+\.(yaml|csv)\S*", "", result.stderr)
    assert all(re.search(pattern, own_words, re.IGNORECASE) for pattern in case.get("stderr", ()))
    assert all(re.search(pattern, result.stderr) for pattern in case.get("places", ()))
    if case.keys() & {"expect", "warnings", "no_warnings", "quiet", "failed_checks"}:
        document = json.loads(result.stdout, parse_constant=pytest.fail)
        assert_figures(document, case.get("expect", {}))
        warned = {warning["code"] for warning in document.get("warnings", ())}
        assert warned >= set(case.get("warnings", ()))
        assert not warned & set(case.get("no_warnings", ()))
        assert not (warned and case.get("quiet"))
        failed = [
            f"{c['output']} {c['name']}" for c in document.get("checks", ()) if not c["passed"]
        ]
        assert sorted(failed) == sorted(case.get("failed_checks", failed))
