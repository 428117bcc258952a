import dataclasses
import json
import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import BUDGETS, COMMAND, TENSILE, near, run, run_csv, run_json, spawn, write
from rich.cells import cell_len

import uncbudget
from uncbudget.cli import main
from uncbudget.report.formats import json as json_format

SIMPLE = "inputs: {x: 10.0(1) mm}\n"
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs signals and terminals")


def modules_loaded(*arguments):
    log = subprocess.run(
        [sys.executable, "-X", "importtime", *COMMAND[1:], *map(str, arguments)],
        capture_output=True,
        text=True,
        check=True,
    )
    return set(re.findall(r"\| +(\w+)", log.stderr))


def test_help_and_a_plain_eval_import_only_what_they_need():
    assert not modules_loaded("--help") & {"numpy", "scipy", "pint", "pydantic"}
    assert "scipy" not in modules_loaded(
        "eval", BUDGETS / "gum-h1-end-gauge.yaml", "--method", "gum"
    )
    assert not modules_loaded("eval", TENSILE) & {
        "scipy",
        "pint",
        "matplotlib",
        "openpyxl",
        "xlsxwriter",
    }


@pytest.mark.parametrize("name", main.commands)
def test_every_commands_help_has_an_example(name):
    assert re.search(rf"Examples?:\n +uncbudget {name}", run(name, "--help").stdout)


def test_version_and_init():
    assert run("--version").stdout == f"uncbudget {uncbudget.__version__}\n"
    assert (
        "Rm = (565 ± 34) MPa, k = 2" in run("eval", "-", stdin=run("init", "tensile").stdout).stdout
    )
    run("check", "-", stdin=run("init").stdout)
    for line in run("init", "--list").stdout.splitlines():
        run("check", "-", stdin=run("init", line.split()[0]).stdout)
    assert "uncbudget init specimens.csv > specimens.csv" in run("init", "tensile-specimens").stderr
    assert "`tensile`" in run("init", "tensil", status=2).stderr


def test_error_shows_the_line_the_place_and_the_fix():
    assert run("eval", write("inputs:\n  x: {value: 1, half_widht: 2}"), status=2).stderr == (
        "b.yaml:2:17: error: `half_widht` is not a key that can stand here\n"
        "  2 |   x: {value: 1, half_widht: 2}\n"
        "    |                 ^\n"
        "  hint: did you mean `half_width`?\n"
    )


@pytest.mark.parametrize(
    "options",
    [
        "-k 2 -p 0.95",
        "-k 0",
        "-p 95",
        "--trials many",
        "--seed -1",
        "--set x",
        "--set z=1",
        "--set x=1kg",
        "--set x=1,000",
        "-o out.doc",
        "--plot p.jpg",
        "--encoding none",
        "--decimal-comma",
        "--point 1",
        "-o gone/out.csv",
        "gone.yaml",
    ],
)
def test_wrong_calls_exit_with_2(options):
    assert (
        "error"
        in run("eval", write(SIMPLE), "--method", "gum", *options.split(), status=2).stderr.lower()
    )


def test_options_override_the_file():
    output = run_json(
        "eval",
        write(SIMPLE),
        "--set",
        "x=2 cm",
        "-p",
        "99%",
        "--trials",
        "1e4",
        "--seed",
        4,
        "--method",
        "mcm",
        "--summary",
    )["outputs"]["x"]
    assert (
        output["gum"]["value"],
        output["p"],
        output["mcm"]["trials"],
        output["mcm"]["seed"],
    ) == (20, 0.99, 10_000, 4)
    assert (output["value"], output["budget"]) == (output["mcm"]["value"], [])


def test_csv_is_one_table_over_several_files():
    write(
        'model: y = -a + b\ninputs: {a: {value: 1, u: 1, name: "=SUM(A1)"}, b: {value: 0, u: 1, '
        'name: "x;\\"y\\""}}\ncorrelations: [{between: [a, b], r: 0.5}]',
        "a.yaml",
    )
    rows = run_csv("eval", "a.yaml", write(SIMPLE), "--trials", 1000)
    assert (
        ",".join(rows[0]) == "file,output,row,input,component,type,distribution,value,unit,"
        "u,dof,sensitivity,contribution,share,k,p,U,low,high,statement,given,size,divisor,u_relative"
    )
    assert [row["row"] for row in rows] == [
        "component",
        "component",
        "correlation",
        "gum",
        "mcm",
        "component",
        "gum",
        "mcm",
    ]
    assert (rows[0]["component"], rows[0]["sensitivity"], rows[0]["dof"], rows[1]["component"]) == (
        "'=SUM(A1)",
        "-1.0",
        "inf",
        'x;"y"',
    )
    assert (rows[2]["share"], rows[3]["low"], rows[3]["high"]) == ("-1.0", "-3.0", "1.0")
    assert ";10,0;mm;0,1;" in run("eval", "b.yaml", "-f", "csv", "--decimal-comma").stdout


def test_one_broken_file_does_not_stop_the_others_or_replace_a_report():
    result = run(
        "eval", "gone.yaml", write(SIMPLE), write(SIMPLE, "c.yaml"), "-f", "json", status=2
    )
    assert [json.loads(line)["file"] for line in result.stdout.splitlines()] == ["b.yaml", "c.yaml"]
    run("eval", "gone.yaml", "b.yaml", "-o", write("old", "out.json"), status=2)
    assert Path("out.json").read_text() == "old"


def test_out_sets_the_format_and_never_replaces_what_was_read():
    write("x\n1\n2\n", "d.csv")
    write("inputs: {x: {readings: {file: d.csv, column: x}}}")
    run("eval", "b.yaml", "--method", "gum", "-o", "out.CSV")
    assert Path("out.CSV").read_bytes().startswith(b"\xef\xbb\xbffile,output")
    os.link("d.csv", "same.csv")
    for target in ("d.csv", "./same.csv", "b.yaml"):
        assert (
            "will not overwrite"
            in run("eval", "b.yaml", "-f", "csv", "-o", target, status=2).stderr
        )
    assert Path("d.csv").read_text() == "x\n1\n2\n"


def test_failed_write_leaves_the_old_file_whole(monkeypatch):
    def fill_the_disk(*_):
        yield "half"
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(json_format, "render", fill_the_disk)
    assert "No space" in run("eval", write(SIMPLE), "-o", write("old", "out.json"), status=2).stderr
    assert (Path("out.json").read_text(), sorted(os.listdir())) == ("old", ["b.yaml", "out.json"])


@pytest.mark.parametrize("path", sorted(BUDGETS.glob("*.yaml")), ids=lambda path: path.stem)
def test_table_fits_80_columns_and_keeps_every_number_whole(path):
    narrow, wide = (
        run("eval", path, "--trials", 20_000, columns=width).stdout for width in (80, 200)
    )
    assert max(map(cell_len, narrow.splitlines())) <= 80
    assert set(re.findall(r"-?\d[\d.e-]*", narrow)) == set(re.findall(r"-?\d[\d.e-]*", wide))
    assert "\x1b" not in narrow


def test_table_shows_rows_and_a_summary_does_not():
    text = " ".join(run("eval", TENSILE, columns=140).stdout.split())
    # u = 0.5/√3, and the sensitivity is −2·Rm/d.
    assert "0.5 B rectangular √3 0.289 -56.48 -16.3 ∞ 94.7 % █" in text
    assert "rectangular" not in run("eval", TENSILE, "--summary").stdout


def test_control_characters_and_markup_never_act_on_the_terminal():
    write(
        'title: "\\e[31m[bold]x[/]\\x9b"\ninputs: {x: {value: 1, u: 1, name: "\\e]0;t\\a", '
        'description: "\\u202e"}, "\\e[2J": 1}'
    )
    assert "\x1b" not in run("eval", "b.yaml", status=2).stderr
    write(Path("b.yaml").read_text().replace(', "\\e[2J": 1', ""))
    for name in ("table", "csv", "json", "md", "latex"):
        assert not set(run("eval", "b.yaml", "-f", name).stdout) & set("\x1b\x07\x9b\u202e")
    assert "[bold]x[/]" in run("eval", "b.yaml").stdout


@pytest.mark.parametrize(
    "environment",
    [{"PYTHONIOENCODING": "ascii"}, {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}],
)
def test_console_without_unicode(environment):
    write("inputs: {δ: {value: 1 µm, half_width: 1}}\ncoverage: {k: 2}")
    table = spawn("eval", "b.yaml", **environment)
    assert b"delta = (1.0 +/- 1.2) um, k = 2" in table.stdout
    assert table.stdout.isascii()
    assert "± 1.2) µm" in spawn("eval", "b.yaml", "-f", "csv", **environment).stdout.decode()


@posix_only
def test_closed_pipe_ends_quietly():
    write(SIMPLE + "points: {x: {from: 0, to: 1, count: 100000}}")
    with subprocess.Popen(
        [*COMMAND, "eval", "b.yaml", "-f", "csv"], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


def on_a_terminal(*arguments, interrupt_at=None, **environment):
    import pty

    screen, device = pty.openpty()
    process = subprocess.Popen(
        [*COMMAND, *arguments],
        stdout=device,
        stderr=device,
        env=os.environ | {"TERM": "xterm"} | environment,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    os.close(device)
    seen = b""
    while True:
        try:
            chunk = os.read(screen, 65536)
        except OSError:
            chunk = b""
        if not chunk:
            os.close(screen)
            return seen, process.wait()
        seen += chunk
        if interrupt_at and interrupt_at in seen:
            process.send_signal(signal.SIGINT)
            interrupt_at = None


@posix_only
def test_colour_only_on_a_terminal_and_no_workbook_there():
    write(SIMPLE)
    assert b"\x1b[" in on_a_terminal("eval", "b.yaml")[0]
    assert b"\x1b[" not in on_a_terminal("eval", "b.yaml", NO_COLOR="1")[0]
    assert on_a_terminal("eval", "b.yaml", "-f", "xlsx")[1] == 2


@posix_only
def test_long_run_shows_progress_and_stops_on_ctrl_c():
    write(SIMPLE + "method: mcm\npoints: {x: {from: 0, to: 1, count: 10000}}")
    seen, status = on_a_terminal("eval", "b.yaml", interrupt_at=b"10000 points")
    assert (status, b"Traceback" in seen) == (130, False)


def test_python_api():
    budget = uncbudget.load(
        {"model": "y = 2 * x", "inputs": {"x": {"value": 1.5, "u": 0.1}}}, values={"x": 2}, k=2
    )
    result = uncbudget.evaluate(budget)
    assert (result.outputs["y"].value, result.outputs["y"].U) == near((4, 0.4))
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.outputs["y"].value = 0
    with pytest.raises(TypeError):
        result.outputs["z"] = None
    assert uncbudget.to_dict(uncbudget.evaluate(TENSILE)) == run_json("eval", TENSILE)
    with pytest.raises(uncbudget.BudgetError, match="not a number"):
        uncbudget.load({"inputs": {"x": "wide"}})
    assert all(hasattr(uncbudget, name) for name in uncbudget.__all__)


def test_eval_takes_a_folder():
    write("instrument: Gauge\nunit: bar\ncomponents: [{u: 0.1}]", "lab/equipment/gauge.yaml")
    write("services: {db: {image: postgres}}", "lab/compose.yaml")
    assert "no budget was found in lab" in run("eval", "lab", status=2).stderr
    assert "describes an instrument" in run("eval", "lab/equipment/gauge.yaml", status=2).stderr
    write("inputs: {p: {value: 1, instrument: ../equipment/gauge.yaml}}", "lab/p/b.yaml")
    write("inputs: {x: 1.0(2)}", "lab/a.yml")
    rows = run_csv("eval", "lab", "--summary", "--method", "gum")
    assert [(row["file"], row["u"]) for row in rows] == [
        ("lab/a.yml", "0.2"),
        ("lab/p/b.yaml", "0.1"),
    ]
    write("inputs: {x: {value: 1, uu: 1}}", "lab/broken.yaml")
    run("eval", "lab", "-o", "all.json", status=2)
    assert not Path("all.json").exists()
