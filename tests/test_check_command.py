import json
from xml.etree import ElementTree

import pytest
from helpers import run, spawn, write

from uncbudget.evaluation import evaluate

GOOD = "inputs: {x: 1.0(1)}\noutputs: {x: {require: {max_U: 1}}}\n"
FAILING = GOOD.replace("max_U: 1", "max_U: 0.1")
WARNING = "inputs: {x: {value: 1, half_width: 1}}\n"
BROKEN = "inputs: {x: [1\n"


@pytest.fixture
def folder():
    for name, text in {
        "good.yaml": GOOD,
        "sub/failing.YML": FAILING,
        "warning.yaml": WARNING,
        "workflow.yaml": "on: push\njobs: {a: !Ref {inputs: 1}}\n---\nname: x\n",
        "list.yaml": "- model\n",
        ".hidden/broken.yaml": BROKEN,
        "notes.txt": BROKEN,
    }.items():
        write(text, f"lab/{name}")
    return "lab"


def test_folder(folder):
    result = run("check", folder, status=1)
    assert result.stdout.splitlines()[-1] == (
        "3 budgets: 2 passed, 1 failed, 0 with errors; 1 had no checks; 2 other YAML files skipped"
    )
    assert "lab/sub/failing.YML:2: x require.max_U" in result.stdout
    assert "dominant-non-normal" in result.stderr


def test_exit_statuses(folder):
    run("check", "lab/good.yaml", "lab/warning.yaml")
    run("check", "lab/warning.yaml", "--strict", status=1)
    run("check", "lab/workflow.yaml", status=2)
    run("check", "-", stdin=FAILING, status=1)
    write("name: x", "other/a.yaml")
    assert "no budget" in run("check", "other", status=2).stderr
    write(BROKEN, "lab/a.yaml")
    assert "2 passed, 1 failed, 1 with errors" in run("check", folder, status=2).stdout


def test_json_has_one_document_a_file(folder):
    write(BROKEN, "lab/a.yaml")
    documents = [
        json.loads(line)
        for line in run("check", folder, "-f", "json", status=2).stdout.splitlines()
    ]
    assert [(d["file"], d["passed"], len(d["errors"])) for d in documents] == [
        ("lab/a.yaml", False, 1),
        ("lab/good.yaml", True, 0),
        ("lab/warning.yaml", True, 0),
        ("lab/sub/failing.YML", False, 0),
    ]


def test_junit_and_github_keep_users_text_as_text(folder):
    write(
        'inputs: {x: {value: 1, u: 1, name: "<b>\\n::error::\\e100%"}}\noutputs: {x: {stated: {U: '
        "9}}}",
        "lab/a,b.yaml",
    )
    write(BROKEN, "lab/z.yaml")
    lines = run(
        "check", folder, "-f", "github", "--junit", "j.xml", "--strict", status=2
    ).stdout.splitlines()
    assert lines[0].startswith("::error file=lab/a%2Cb.yaml,line=2,title=x stated.U::")
    assert "<b> ::error:: 100%25" in lines[0]
    root = ElementTree.parse("j.xml").getroot()
    assert (root.get("tests"), root.get("failures"), root.get("errors")) == ("6", "3", "1")
    assert "<b>" in root.find(".//failure").text


def test_junit_never_overwrites_a_budget(folder):
    assert "will not overwrite" in run("check", folder, "--junit", "lab/good.yaml", status=2).stderr


def test_monte_carlo_runs_only_where_it_is_needed(monkeypatch):
    runs, simulate = [], evaluate.simulate
    monkeypatch.setattr(
        evaluate,
        "simulate",
        lambda state, *more: runs.append(state.model.file) or simulate(state, *more),
    )
    write(GOOD, "a.yaml")
    write(GOOD + "method: mcm", "b.yaml")
    write(GOOD.replace("max_U: 1", "validated: true") + "method: gum", "c.yaml")
    run("check", ".")
    assert runs == ["b.yaml", "c.yaml"]


def test_many_files_give_the_same_report_on_several_processes():
    for number in range(120):
        write([GOOD, FAILING, WARNING, BROKEN][number % 4], f"{number:03}.yaml")
    one, two = (spawn("check", ".", "--jobs", jobs) for jobs in (1, 2))
    assert (one.returncode, one.stdout, one.stderr) == (2, two.stdout, two.stderr)
    assert b"60 passed, 30 failed, 30 with errors" in one.stdout
