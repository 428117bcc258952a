"""HTML, Markdown, LaTeX, XLSX and plots. Tests that need another program skip without it."""

import hashlib
import html
import json
import math
import os
import re
import shutil
import subprocess
from html.parser import HTMLParser
from pathlib import Path

import openpyxl
import pytest
from helpers import BUDGETS, near, run, spawn, write

HOSTILE = r"<script>alert(1)</script> | *a* [b](c) `d` $e^$ \input{f} 5% & #_~ =1+1"
HOSTILE_BUDGET = {
    "title": HOSTILE,
    "description": f"- {HOSTILE}",
    "metadata": {HOSTILE: [HOSTILE]},
    "units": "labels",
    "model": "y_ü = -δθ^2 / sqrt(abs(长度)) + if(δθ < 1, 1e-3[<b>$], 2)",
    "inputs": {
        "δθ": {
            "value": 2,
            "unit": HOSTILE[:60],
            "u": 0.1,
            "name": "=HYPERLINK(1)",
            "category": HOSTILE,
            "description": HOSTILE,
        },
        "长度": {"value": 3, "half_width": 1, "name": HOSTILE},
    },
    "outputs": {
        "y_ü": {
            "unit": "<i>$x^$",
            "description": HOSTILE,
            "stated": {"U": 9},
            "tolerance": {"upper": 0},
        }
    },
    "mcm": {"trials": 5000},
}
FORTY_ROWS = {
    "title": "拉伸试验 with forty rows",
    "order": 2,
    "model": "y = sin(x0) + " + " + ".join(f"x{n}" for n in range(1, 39)),
    "inputs": {
        f"x{n}": {"value": n, "u": 0.3, "name": f"component number {n} of a long budget"}
        for n in range(39)
    },
    "mcm": {"trials": 5000},
}


def needs(program):
    required = program in os.environ.get("UNCBUDGET_TESTS_REQUIRE", "").split()
    return pytest.mark.skipif(not (shutil.which(program) or required), reason=f"needs {program}")


def samples():
    write(f'specimen,Fm\n"{HOSTILE}",170\n=1+1,180\n', "specimens.csv")
    points = write((BUDGETS / "tensile-specimens.yaml").read_text(encoding="utf-8"), "points.yaml")
    own = [
        write(json.dumps(budget), f"{name}.yaml")
        for name, budget in (("hostile", HOSTILE_BUDGET), ("forty", FORTY_ROWS))
    ]
    return [*own, points, BUDGETS / "gum-h2-impedance.yaml", BUDGETS / "calibration-line.yaml"]


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.attributes, self.text = set(), [], ""
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes += attributes

    def handle_data(self, data):
        self.text += data


def test_html_is_self_contained_and_keeps_text_as_text():
    page = Page(run("eval", *samples(), "-f", "html").stdout)
    assert page.tags >= {"math", "mfrac", "msqrt", "svg", "table"}
    assert not page.tags & {"script", "link", "img", "b", "i"}
    assert page.text.count(HOSTILE) >= 7
    assert all(
        value.startswith("#") for name, value in page.attributes if name.endswith(("href", "src"))
    )
    ids = [value for name, value in page.attributes if name == "id"]
    assert len(ids) == len(set(ids))


@pytest.mark.parametrize("name", ["html", "md", "latex"])
def test_reports_are_traceable_and_the_same_on_every_run(name):
    budget = BUDGETS / "tensile-from-readings.yaml"
    arguments = "eval", budget, "-f", name, "--trials", 5000, "--seed", 42
    text = run(*arguments).stdout
    assert spawn(*arguments, PYTHONHASHSEED="7").stdout.decode() == text
    for path in (budget, BUDGETS / "tensile-readings.csv"):
        assert hashlib.sha256(path.read_bytes()).hexdigest() in text
    assert "Rm = (565 ± 34) MPa, k = 2" in text.replace(r"$\pm{}$", "±")
    assert "seed: 42" in text
    assert "pooling is rejected" in text
    assert text.index("565") < text.index("Model")


@pytest.mark.parametrize("name", ["html", "md", "latex"])
def test_a_report_is_the_same_wherever_it_is_run_from(name):
    write("x\n1\n2\n3\n", "lab/data/r.csv")
    write("inputs: {x: {readings: {file: data/r.csv, column: x}}}\ncoverage: {k: 2}", "lab/b.yaml")
    near_by, afar = (
        run("eval", path, "--method", "gum", "-f", name).stdout
        for path in ("lab/b.yaml", Path("lab/b.yaml").resolve())
    )
    assert near_by == afar
    assert "lab/" not in afar


@needs("chromium")
def test_html_in_a_browser():
    run("eval", *samples(), "-o", "report.html")
    probe = """<script>
        const all = selector => [...document.querySelectorAll(selector)];
        onload = () => document.title = JSON.stringify({
        overflow: all('html, .table').filter(e => e.scrollWidth > e.clientWidth).length,
        fraction: [...all('mfrac')[0].children].map(e => e.getBoundingClientRect().top),
        plots: all('figure > svg').map(e => e.getBoundingClientRect().height),
        fetched: performance.getEntriesByType('resource').length,
        heading: document.querySelector('h1').textContent})</script>"""
    write(Path("report.html").read_bytes() + probe.encode(), "probed.html")
    quiet = [
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
    ]
    as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    browser = [
        "chromium",
        "--headless",
        f"--user-data-dir={Path('profile').resolve()}",
        *quiet,
        *as_root,
    ]
    dom = subprocess.run(
        [*browser, "--window-size=794,1123", "--dump-dom", Path("probed.html").resolve().as_uri()],
        capture_output=True,
        check=True,
        timeout=120,
    )
    seen = json.loads(html.unescape(re.search("<title>(.*?)</title>", dom.stdout.decode())[1]))
    assert (seen["overflow"], seen["fetched"], seen["heading"]) == (0, 0, HOSTILE)
    assert seen["fraction"][0] < seen["fraction"][1]
    assert len(seen["plots"]) >= 8
    assert min(seen["plots"]) > 80


@needs("pandoc")
@pytest.mark.parametrize("dialect", ["gfm", "markdown-smart"])
def test_markdown_keeps_text_as_text(dialect):
    run("eval", *samples(), "-o", "report.md")
    converted = subprocess.run(
        ["pandoc", "-f", dialect, "--wrap=none", "report.md"], capture_output=True, check=True
    )
    page = Page(converted.stdout.decode())
    assert not page.tags & {"script", "a", "em", "ul", "span", "sup", "sub", "i", "b"}
    assert "table" in page.tags
    assert page.text.count(HOSTILE) >= 7


@pytest.mark.parametrize(
    "engine", [pytest.param(name, marks=needs(name)) for name in ("pdflatex", "xelatex")]
)
def test_latex_compiles(engine):
    run("eval", *samples(), "-o", "report.tex")
    log = subprocess.run(
        [engine, "-interaction=nonstopmode", "-halt-on-error", "report.tex"], capture_output=True
    )
    assert log.returncode == 0, log.stdout.decode(errors="replace")[-1500:]
    assert r"\textbackslash{}input\{f\}" in Path("report.tex").read_text(encoding="utf-8")


def cells(path, cached):
    return [
        cell
        for sheet in openpyxl.load_workbook(path, data_only=cached)
        for row in sheet
        for cell in row
    ]


def expanded_uncertainties(path):
    sheets = openpyxl.load_workbook(path, data_only=True)
    return [
        row[11].value
        for sheet in sheets
        for row in sheet
        if row[0].value == "U, expanded uncertainty"
    ]


def reported(budgets):
    documents = [
        json.loads(line) for line in run("eval", *budgets, "-f", "json").stdout.splitlines()
    ]
    holders = [
        document["points"][1] if "points" in document else document for document in documents
    ]
    return [output["U"] for holder in holders for output in holder["outputs"].values()]


def test_workbook_has_live_formulas_with_cached_values_and_no_others():
    run("eval", *samples(), "-o", "report.xlsx")
    formulas = [cell.value for cell in cells("report.xlsx", False) if cell.data_type == "f"]
    assert {"=F5/I5", "=SQRT(3)", "=J5*K5"} <= set(formulas)
    assert not any("HYPERLINK" in formula or formula == "=1+1" for formula in formulas)
    assert {"=HYPERLINK(1)", "=1+1", HOSTILE} <= {cell.value for cell in cells("report.xlsx", True)}
    assert expanded_uncertainties("report.xlsx") == near(reported(samples()))


@needs("soffice")
def test_workbook_recalculates_to_our_expanded_uncertainty():
    run("eval", *samples(), "-o", "report.xlsx")
    # Saving through openpyxl drops the cached values, so every figure must be computed anew.
    openpyxl.load_workbook("report.xlsx").save("bare.xlsx")
    profile = f"-env:UserInstallation={Path('profile').resolve().as_uri()}"
    subprocess.run(
        ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "new", "bare.xlsx"],
        capture_output=True,
        check=True,
    )
    assert expanded_uncertainties("new/bare.xlsx") == near(reported(samples()))


@pytest.mark.parametrize(
    ("name", "start"), [("p.svg", b"<?xml"), ("p.png", b"\x89PNG"), ("p.PDF", b"%PDF")]
)
def test_plot_files(name, start):
    run("eval", samples()[0], BUDGETS / "wooden-ruler.yaml", "--plot", name)
    assert Path(name).read_bytes().startswith(start)


def test_plots_carry_units_and_limits():
    run(
        "eval",
        BUDGETS / "jcgm106-resistor.yaml",
        BUDGETS / "gum-h3-thermometer.yaml",
        "--method",
        "both",
        "--trials",
        5000,
        "--plot",
        "p.svg",
    )
    text = Path("p.svg").read_text(encoding="utf-8")
    assert all(
        words in text
        for words in (
            "R [Ω]",
            "tolerance",
            "size of contribution [Ω]",
            "residual [°C]",
            "GUM value ± U",
        )
    )


@pytest.mark.parametrize("budget", ["laboratory/pressure-gauge.yaml", "jcgm106-resistor.yaml"])
def test_a_result_is_plotted_against_its_limits(budget):
    run("eval", BUDGETS / budget, "--method", "gum", "--plot", "p.svg")
    text = Path("p.svg").read_text(encoding="utf-8")
    assert "against its tolerance" in text
    assert "± U" in text


def test_monte_carlo_line_keeps_the_digits_of_an_interval_under_a_heavy_tail():
    # The ends are exp(±20); a u of 1e15 or so must not round the upper one to zero.
    printed = run("eval", write("model: y = exp(x)\ninputs: {x: 0(10)}"), columns=200).stdout
    upper = re.search(r"Monte Carlo: .*interval \[.*, (.*)\]", printed)[1]
    assert float(upper) == pytest.approx(math.exp(20), rel=0.2)


def test_guard_band_is_worded_as_monte_carlo_applies_it():
    text = "inputs: {y: 1.0(1)}\noutputs: {y: {tolerance: {upper: 2, rule: guarded}}}"
    assert "guard band 1·U" in run("eval", write(text), "--method", "gum").stdout
    assert "1 × the distance to the" in run("eval", "b.yaml", "--method", "mcm", columns=200).stdout


def test_a_report_points_to_its_warnings_beside_its_results():
    budget = 'model: w = a / b * 100\ninputs: {a: 1.0(1) g, b: 8 g}\noutputs: {w: {unit: "%"}}'
    doubted, sound = (
        run("eval", write(text), "--method", "gum", "-f", "md").stdout.partition("## Model")[0]
        for text in (budget, budget.replace(" * 100", ""))
    )
    assert ("warnings" in doubted, "warnings" in sound) == (True, False)
