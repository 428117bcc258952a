import json
import math
from pathlib import Path

import pytest
from helpers import near, run, run_json, write

OLD = """
model: y = a + b
inputs:
  a: {value: 10 V, components: [{name: meter, u: 0.3}, {name: drift, u: 0.1}]}
  b: {value: 1 V, u: 0.4}
coverage: {k: 2}
"""


def compare(new, *options, status=1, old=OLD):
    return run_json("diff", write(old, "old.yaml"), write(new, "new.yaml"), *options, status=status)


def test_components_are_ranked_and_add_up_to_the_change_in_u():
    output = compare(OLD.replace("drift, u: 0.1", "cable, u: 0.2").replace("0.4", "0.8"))[
        "outputs"
    ]["y"]
    assert [(c["component"], c["change"]) for c in output["components"]] == [
        ("u", "changed"),
        ("cable", "added"),
        ("drift", "removed"),
    ]
    assert sum(c["effect"] for c in output["components"]) == near(math.sqrt(0.77) - math.sqrt(0.26))
    assert (output["old"]["statement"], output["new"]["statement"]) == (
        "y = (11.0 ± 1.0) V, k = 2",
        "y = (11.0 ± 1.8) V, k = 2",
    )


@pytest.mark.parametrize(
    ("was", "now", "options", "status"),
    [
        ("0.4", "400 mV", [], 0),
        ("0.4", "0.401", [], 0),
        ("0.4", "0.401", ["--tolerance", "0.1%"], 1),
        ("0.4", "0.44", [], 1),
        ("0.4", "0.44", ["--tolerance", "10%"], 0),
        ("10 V", "10.1 V", ["--tolerance", "1%"], 1),
        ("k: 2", "k: 2.01", [], 1),
        ("y =", "z =", [], 1),
        ("coverage", "outputs: {y: {unit: mV}}\ncoverage", ["--tolerance", "1%"], 1),
    ],
)
def test_what_counts_as_a_change(was, now, options, status):
    assert compare(OLD.replace(was, now), *options, status=status)["changed"] is bool(status)


def test_correlation_and_estimates_are_named_as_causes():
    found = compare(OLD.replace("10 V", "12 V") + "correlations: [{between: [a, b], r: 0.5}]")
    assert [c["component"] for c in found["outputs"]["y"]["components"]] == ["correlation terms"]
    assert found["estimates"] == {"a": ["10 V", "12 V"]}


def test_saved_results_serve_on_either_side():
    run("eval", write(OLD), "-o", "saved.json", "--summary")
    run("diff", "saved.json", "b.yaml")
    run("diff", "-", "saved.json", stdin=OLD)
    assert (
        "| U |"
        in run("diff", "saved.json", write(OLD.replace("0.4", "0.8")), "-f", "md", status=1).stdout
    )
    run("diff", write('{"inputs": {"x": 1}}', "budget.json"), "budget.json")


@pytest.mark.parametrize(
    "text",
    [
        '{"version": 1, "file": "a", "outputs": {"y": {}}}',
        '{"version": 1, "file": "a", "outp',
        '{"version": 2, "file": "a"}',
        '{"file": "a"}\n{"file": "b"}',
    ],
)
def test_unusable_baselines(text):
    assert (
        "saved.json: error:" in run("diff", write(text, "saved.json"), write(OLD), status=2).stderr
    )


def test_points():
    old = OLD + "points: {b: [1, 2, 3]}"
    assert [
        point["number"] for point in compare(old.replace("2, 3]", "5, 3]"), old=old)["points"]
    ] == [2]
    assert [
        point["number"] for point in compare(old.replace("3]", "3, 4]"), old=old)["points"]
    ] == [4]
    run("eval", "old.yaml", "-o", "saved.json")
    run("diff", "saved.json", "old.yaml")
    assert "y at point 4 (b = 4): added" in run("diff", "saved.json", "new.yaml", status=1).stdout


GAUGE = "instrument: Gauge\nunit: bar\ncertificate: {number: %s, correction: %s, U: %s, k: 2}"
JOB = """
    model: E = ind - ref
    inputs: {ind: {unit: bar}, ref: {value: 10, instrument: equipment/gauge.yaml}}
    outputs: {E: {unit: bar, tolerance: {mpe: 0.1}}}
    points: {ind: [10.02, 10.09]}
"""


def test_a_new_certificate_is_named_with_what_it_moved():
    write(GAUGE % ("C-1", 0, 0.01), "equipment/gauge.yaml")
    run("eval", write(JOB), "-o", "old.json")
    write(GAUGE % ("C-2", -0.02, 0.01), "equipment/gauge.yaml")
    lines = run("diff", "old.json", "b.yaml", status=1, columns=200).stdout.splitlines()
    assert lines[1:3] == [
        "The decision on E at point 2 went from pass to fail.",
        "The certificate of Gauge went from C-1 to C-2.",
    ]
    assert "went from 10 bar to 9.98 bar, and its correction from 0 bar to -0.02 bar." in lines[-3]


def test_a_decision_that_a_limit_turned():
    write(GAUGE % ("C-1", 0, 0.01), "equipment/gauge.yaml")
    text = run("diff", write(JOB), write(JOB.replace("0.1}", "0.05}"), "n.yaml"), status=1).stdout
    assert "upper limit 0.1 bar 0.05 bar" in " ".join(text.split())
    assert "1 result changed" in text


def laboratory(folder, certificate):
    write(GAUGE % certificate, f"{folder}/jobs/equipment/gauge.yaml")
    write(JOB.replace(", tolerance: {mpe: 0.1}", ""), f"{folder}/jobs/a.yaml")
    write(JOB, f"{folder}/jobs/z.yaml")
    write("inputs: {x: 1.0(1)}", f"{folder}/jobs/same.yaml")


@pytest.mark.parametrize("old", ["was", "was/", "old.json", "windows.json"])
def test_folders_with_changed_decisions_first(old):
    laboratory("was", ("C-1", 0, 0.01))
    laboratory("now/lab", ("C-2", -0.02, 0.01))
    write("inputs: {x: 1}", "was/jobs/gone.yaml")
    write("inputs: {x: 1}", "now/lab/new.yaml")
    saved = run("eval", "was", "--method", "gum", "-f", "json").stdout
    write(saved, "old.json")
    write(saved.replace('"was/jobs/', r'"C:\\lab\\jobs\\'), "windows.json")
    lines = run("diff", old, "now/lab", "-f", "json", status=1).stdout.splitlines()
    assert [(each["file"], each["change"]) for each in map(json.loads, lines)] == [
        ("jobs/z.yaml", "changed"),
        ("jobs/a.yaml", "changed"),
        ("new.yaml", "added"),
        ("jobs/gone.yaml", "removed"),
    ]
    lines = run("diff", old, "now/lab", status=1).stdout.splitlines()
    assert lines[1] == "jobs/z.yaml: The decision on E at point 2 went from pass to fail."
    assert lines[-1] == "2 budgets changed, with 1 decision; 1 added; 1 gone; 1 unchanged."
    assert "4 unchanged" in run("diff", old, "was", "-f", "md").stdout


def test_a_folder_with_one_budget_or_a_faulty_one():
    write("inputs: {x: 1.0(1)}", "lab/a.yaml")
    run("eval", "lab", "-o", "old.json")
    assert "1 unchanged" in run("diff", "old.json", "lab").stdout
    assert "is one budget" in run("diff", "lab/a.yaml", "lab", status=2).stderr
    write("inputs: {x: {value: 1, uu: 1}}", "lab/b.yaml")
    result = run("diff", "old.json", "lab", status=2)
    assert "1 with errors; 1 unchanged" in result.stdout
    assert "lab/b.yaml:1" in result.stderr


def test_a_budget_that_moved_and_a_certificate_that_moved_nothing():
    laboratory("lab", ("C-1", 0, 0.01))
    run("eval", "lab", "--method", "gum", "-o", "old.json")
    laboratory("lab", ("C-2", 0, 0.01))
    assert "from C-1 to C-2" in run("diff", "old.json", "lab").stdout
    Path("lab/jobs").rename("moved")
    Path("lab").rmdir()
    Path("moved").rename("lab")
    assert "3 added; 3 gone" in run("diff", "old.json", "lab", status=1).stdout
