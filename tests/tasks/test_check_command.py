import json
import re
from datetime import date, timedelta
from xml.etree import ElementTree

import pytest
from helpers import BUDGETS, run, spawn, write

from uncbudget.methods.montecarlo import simulation
from uncbudget.spec.recognition import is_meant_as_budget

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
    runs, simulate = [], simulation.simulate
    monkeypatch.setattr(
        simulation,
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


OTHER_TOOLS = {
    "compose": 'version: "3.8"\nservices: {db: {image: postgres, ports: ["5432:5432"]}}',
    "dependabot": "version: 2\nupdates: [{package-ecosystem: pip}]",
    "kubernetes": "apiVersion: v1\nkind: Pod\nmetadata: {name: a}\n"
    "spec: {env: [{name: N, value: '3'}], limits: {cpu: 1}}\n---\nkind: Service\nmetadata: {}",
    "openapi": "openapi: 3.0.0\ninfo: {version: 1.0}\ncomponents: {schemas: {A: {value: 1}}}",
    "action": "name: Greet\ndescription: Says hello\n"
    "inputs: {who: {description: x, default: 1}, value: {required: true}}\n"
    "outputs: {time: {value: '${{ steps.a.outputs.t }}'}}\nruns: {using: composite}",
    "conda": "name: lab\nchannels: [conda-forge]\ndependencies: [python=3.11]",
    "recipe": '{% set version = "1.0" %}\npackage:\n  version: {{ version }}\noutputs: [a]',
    "mkdocs": "site_name: Lab\nnav: [index.md]\nx: !!python/name:material.emoji",
    "training": "model: resnet50\nversion: 3\ninputs: {size: 224}\nepochs: 10",
    "network": "model: {name: vit, depth: 12, dropout: 0.1}",
    "prompt": "model: org/name-7b\ndescription: A prompt",
    "sweep": "method: bayes\nparameters: {lr: {value: 0.1, distribution: constant}}",
    "codecov": "coverage: {precision: 2, range: 70..100}",
    "jekyll": "title: The lab\ndescription: Its site",
    "script": "input: data.csv\noutput: result.csv",
    "cwl": "cwlVersion: v1.2\ninputs: {reads: {type: File}}\noutputs: []",
    "constants": "g: {value: 9.81, u: 0.01}",
    "data": "unit: mm\nreadings: [1.0, 1.1]",
    "empty": "",
}
FAULTY_BUDGETS = [
    "imputs: {x: {value: 1, u: 0.1}}",
    "input: {x: 1.0(1)}",
    "inptus: {x: 5 mm}",
    "author: me\ninputs: {x: 5 ± 1}",
    "author: me\ninputs: {x: {valeu: 1, u: 0.1}}",
    "author: me\ninputs: {x: {value: 1, sigma: 0.1}}",
    "author: me\ninputs: {x: {readings: {file: a.csv, column: A}}}",
    "author: me\ninputs: {x: {from: other.yaml}}",
    "author: me\ninputs: {x: {from: {file: other.yaml}}}",
    "author: me\ninputs: [{name: x, value: 1, sd: 0.1}]",
    "author: me\nfit: {cal: {x: [1, 2, 3], y: [1, 2, 3]}}",
    "name: a\nmodle: y = 2 * x\nvariables: {x: 1}",
    "model: [y = 2 * x]",
    "model: 2 * x",
    "title: a\nquantities: {x: {value: 1, half-width: 0.1}}",
    "equation: y = 2 * x\nvariables: {x: {value: 1, u: 0.1}}",
    "inputs:\nx: {value: 1, u: 0.1}",
    "inputs:\nx: 1.0(1)",
    "inputs: {x: {valeu: 1}}",
    "version: 2\nservices: []\ninputs: {x: 1.0(1)}",
    "title: a\n---\ninputs: {x: 1.0(1)}",
    "inputs: {x: !custom {value: 1, u: 0.1}}",
    "inputs:\n  x: {{ value }}: 1",
    "title: [a",
]


@pytest.mark.parametrize("tool", OTHER_TOOLS)
def test_yaml_of_other_tools_is_skipped_unless_it_is_named(tool):
    write(GOOD, "good.yaml")
    write(OTHER_TOOLS[tool], "other.yml")
    assert "1 other YAML file skipped" in run("check", ".").stdout
    run("check", "other.yml", status=2)


@pytest.mark.parametrize("text", FAULTY_BUDGETS)
def test_a_faulty_budget_is_never_skipped(text):
    write(text)
    assert "1 with errors" in run("check", ".", status=2).stdout


@pytest.mark.parametrize("path", sorted(BUDGETS.glob("*.yaml")), ids=lambda path: path.stem)
def test_no_slip_in_a_top_level_key_hides_an_example(path):
    text = path.read_text(encoding="utf-8")
    for key in re.findall(r"(?m)^\w+(?=:)", text):
        for slip in (key[1:], key[:-2] + key[-1] + key[-2], "whatever"):
            assert is_meant_as_budget(re.sub(f"(?m)^{key}:", f"{slip}:", text), "b"), slip


def test_junit_names_each_case_once():
    good, bad = (
        f"{{precision: {{allowed_difference: 1, results: {results}, reference: 1}}}}"
        for results in ([1, 1.1], [5, 5.1])
    )
    write(f"inputs: {{x: {{value: 1, components: [{good}, {bad}]}}}}")
    run("check", "b.yaml", "--junit", "j.xml", status=1)
    cases = ElementTree.parse("j.xml").iterfind(".//testcase")
    assert [(case.get("name"), len(case)) for case in cases] == [
        ("x precision.bias", 0),
        ("x precision.repeatability", 0),
        ("x precision.bias (2)", 1),
        ("x precision.repeatability (2)", 0),
    ]


GAUGE = "instrument: Gauge\nid: P-7\nunit: bar\ncertificate: {due: %s, at: [0, 5], U: 1, k: 2}\n"


@pytest.mark.parametrize(("days", "status"), [(0, 0), (-1, 1)])
def test_an_instrument_holds_until_the_end_of_today(days, status):
    write(GAUGE % (date.today() + timedelta(days)), "lab/equipment/gauge.yaml")
    write("inputs: {p: {value: 1, instrument: equipment/gauge.yaml}}", "lab/b.yaml")
    text = run("check", "lab", status=status).stdout
    assert ("Gauge (P-7) is overdue" in text) == bool(status)
    assert "1 budget: " in text
    assert "1 instrument file; 0 other" in text
    assert len(run("check", "lab", "-f", "json", status=status).stdout.splitlines()) == 1


@pytest.mark.parametrize(
    ("more", "status"),
    [
        ("", 0),
        ("ranges: [{to: 1}, {to: 100, components: [{u: 1% of range}]}]", 0),
        ("ranges: [{to: 1}, {to: 100, components: [{u: 1 V}]}]", 2),
        ("components: [{half_width: -1}]", 2),
        ("componets: [{u: 1}]", 2),
    ],
)
def test_an_instrument_that_no_budget_uses(more, status):
    write(GAUGE % "2000-01-01" + more, "lab/gauge.yaml")
    for path in ("lab", "lab/gauge.yaml"):
        result = run("check", path, "--strict", status=status)
        assert ("gauge.yaml:5" in result.stderr) == bool(status)


def test_a_misspelt_instrument_is_an_error_and_a_file_of_data_is_skipped():
    write("inputs: {x: 1}", "lab/b.yaml")
    write("instrument: DMM\nunit: V\nvalues: [1, 2]\ndate: 2026-01-01", "lab/log.yaml")
    write("instrument: piano", "lab/song.yaml")
    write("date: 2026-01-01\ntitle: Minutes", "lab/minutes.yaml")
    assert "3 other YAML files" in run("check", "lab").stdout
    write((GAUGE % "2027-01-01").replace("instrument", "instrumnet"), "lab/gauge.yaml")
    assert "did you mean `instrument`" in run("check", "lab", status=2).stderr
