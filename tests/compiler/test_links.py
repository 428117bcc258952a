"""Traceability chains through `from`."""

import builtins
import math
import ntpath
from types import SimpleNamespace

import pytest
from helpers import codes, evaluate, near, only_output, refusal, run, run_json, write

from uncbudget.reading import files

REFERENCE = "inputs:\n  m_ref: {value: 100.00002 g, U: %s mg, k: 2}\n"


def chain(expanded=0.05):
    write(REFERENCE % expanded, "lab/standards/reference.yaml")
    write(
        "model: m = ref + d\ninputs: {ref: {from: {file: standards/reference.yaml}}, d: {value: "
        "0.1 mg, u: 0.01}}",
        "lab/working.yaml",
    )
    write(
        """
        model: m = w + d
        inputs: {w: {from: {file: ../working.yaml}, unit: mg}, d: {value: 0.2 mg, u: 0.01}}
        outputs: {m: {unit: g, require: {max_U: 0.06 mg}}}
        """,
        "lab/jobs/customer.yaml",
    )


def test_recalibrated_reference_fails_the_budget_two_links_down_and_diff_names_it():
    chain()
    run("check", "lab")
    run("eval", "lab/jobs/customer.yaml", "-o", "baseline.json")
    run("diff", "baseline.json", "lab/jobs/customer.yaml")
    chain(0.08)
    report = run("check", "lab", status=1).stdout
    assert "FAIL  lab/jobs/customer.yaml" in report
    assert "mostly m_ref in ../standards/reference.yaml" in report
    assert "2 passed, 1 failed" in report
    (cause,) = run_json("diff", "baseline.json", "lab/jobs/customer.yaml", status=1)["outputs"][
        "m"
    ]["components"]
    assert (cause["file"], cause["input"]) == ("../standards/reference.yaml", "m_ref")
    assert cause["effect"] == near(
        (math.hypot(0.04, 0.01, 0.01) - math.hypot(0.025, 0.01, 0.01)) / 1000
    )
    assert (
        "reference.yaml" in run("diff", "baseline.json", "lab/jobs/customer.yaml", status=1).stdout
    )


def test_link_is_one_row_and_shared_ancestors_correlate(monkeypatch):
    chain()
    opened, real_open = [], builtins.open
    monkeypatch.setattr(
        builtins, "open", lambda path, *a, **k: opened.append(str(path)) or real_open(path, *a, **k)
    )
    output = only_output(
        """
        model: y = a - b
        inputs:
          a: {from: {file: lab/working.yaml}, unit: mg, components: [{name: drift, u: 0.02}]}
          b: {from: {file: lab/jobs/../standards/reference.yaml}}
        """,
        method="both",
    )
    assert [(row.input, row.u) for row in output.budget] == [
        ("a", near(math.hypot(0.025, 0.01))),
        ("a", 0.02),
        ("b", near(2.5e-5)),
    ]
    assert (output.u, output.correlation_share) == near(
        (math.hypot(0.01, 0.02), -2 * 0.025**2 / 0.0005)
    )
    assert output.mcm.u == near(output.u, 0.005)
    assert sum(path.endswith("reference.yaml") for path in opened) == 1


def test_labels_and_temperature_history_across_files():
    write(
        "model: [dt = t - t0, t2 = t]\ninputs: {t: {value: 23 °C, u: 1, shared: g}, t0: 20 °C}",
        "t.yaml",
    )
    text = (
        "model: y = 2[1/K] * a + c\ninputs: {a: {from: {file: t.yaml, output: %s}}, c: {value: 0, "
        "u: 1, shared: g}}"
    )
    output = only_output(text % "dt")
    assert (output.value, output.u) == near((6, math.sqrt(5)))
    assert "kelvin(t)" in refusal(text % "t2")


def test_linked_second_order_is_not_dropped_in_silence():
    write("order: 2\nmodel: y = a * b + c\ninputs: {a: 0(1), b: 0(1), c: 0(1)}", "a.yaml")
    assert "linked-method" in codes("inputs: {x: {from: {file: a.yaml}}}")
    assert evaluate("order: 2\ninputs: {x: {from: {file: a.yaml}}}").outputs["x"].u == near(
        math.sqrt(2)
    )


@pytest.mark.parametrize(
    ("other", "settings", "words"),
    [
        ("inputs: {x: {from: {file: gone.yaml}}}", "", "b.yaml -> a.yaml -> gone.yaml"),
        ("inputs: {x: {from: {file: b.yaml}}}", "", "cycle: b.yaml -> a.yaml -> b.yaml"),
        ("inputs: {x: {value: 1, U: 1}}", "", "a.yaml:1:"),
        ("inputs: {p: 1, q: 2}", "", "p and q"),
        ("inputs: {x: 1 kg}", ", unit: m", "(mass)"),
        ("inputs: {x: 1}", ", value: 2", "cannot be given one"),
        ("inputs: {x: 1}\npoints: {x: [1, 2]}", "", "no single result"),
    ],
)
def test_bad_links(other, settings, words):
    write(other, "a.yaml")
    assert words in refusal(f"inputs: {{x: {{from: {{file: a.yaml}}{settings}}}}}")


@pytest.mark.parametrize(
    ("file", "origin"),
    [
        (r"C:\lab\standards\a.yaml", "../standards/a.yaml"),
        (r"D:\standards\a.yaml", "D:/standards/a.yaml"),
        (r"\\server\share\a.yaml", "//server/share/a.yaml"),
    ],
)
def test_origin_on_another_windows_drive(monkeypatch, file, origin):
    monkeypatch.setattr(files, "os", SimpleNamespace(path=ntpath, sep="\\"))
    assert files.path_from(r"C:\lab\jobs\b.yaml", file) == origin


def test_r_does_not_reach_across_files():
    write("inputs: {x: 1(1)}", "a.yaml")
    assert "across files" in refusal(
        "inputs: {x: {from: a.yaml}, z: 1(1)}\ncorrelations: [{between: [x, z], r: 1}]"
    )
