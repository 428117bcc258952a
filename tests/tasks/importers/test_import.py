import math
from pathlib import Path

import GTC
import pytest
import yaml
from books import workbook
from helpers import ROOT, near, run, run_json, write
from scipy import stats

FOREIGN = ROOT / "tests/foreign"
SUNCAL, NIST, SHEET = (
    (FOREIGN / name).read_text(encoding="utf-8")
    for name in ("suncal.yaml", "nist.txt", "sheet.csv")
)
# Nothing is left to fall back on, once that column is not known for the contributions.
WITHOUT_U = SHEET.replace("ui (µm)", "Remark")


def imported(content, *options):
    """The evaluated budget, and what the import said."""
    result = run("import", write(content, "other"), *options)
    return run_json("eval", write(result.stdout_bytes), "--method", "gum"), result.stderr


def refused(content, *options):
    result = run("import", write(content, "other"), *options, "-o", "out.yaml", status=2)
    assert not Path("out.yaml").exists()
    return result.stderr


def test_suncal():
    document, notes = imported(SUNCAL)
    n = GTC.ureal(0.5, stats.sem([0.5, 0.51, 0.49, 0.5])) + GTC.ureal(
        0, 0.0007 / stats.norm.ppf(0.975)
    )
    t = GTC.ureal(25, 0.2) + GTC.ureal(0, 0.1 / math.sqrt(12))
    pressure = n * 8.314 * (t + 273.15) / GTC.ureal(10, 0.03 / math.sqrt(3))
    warm = t + 2 * GTC.ureal(1, math.sqrt(0.03 + 0.0004))
    for name, expected, unit in ("p", pressure, "kPa"), ("T2", warm, "°C"):
        output = document["outputs"][name]
        assert (output["value"], output["u"], output["unit"]) == (
            near(expected.x),
            near(expected.u),
            unit,
        )
    assert document["outputs"]["T2"]["conformity"]["upper"] == 30
    assert document["input_correlations"][0]["r"] == 0.5
    assert document["outputs"]["p"]["budget"][1]["description"] == "balance, “new”"
    assert (document["title"], document["inputs"]["T"]["description"]) == (
        "Gas cell",
        "gas temperature",
    )
    assert "item 1 (risk) is skipped" in notes
    assert yaml.safe_load(Path("b.yaml").read_text(encoding="utf-8"))["mcm"]["seed"] == 3


def test_suncals_t_keeps_its_standard_deviation_in_both_methods():
    imported(
        "functions: [{name: y, expr: x}]\ninputs: [{name: x, mean: 0, uncerts: [{dist: t, std: 1, "
        "degf: 9}]}]"
    )
    output = run_json("eval", "b.yaml")["outputs"]["y"]
    assert (output["gum"]["u"], output["mcm"]["u"]) == (1, near(1, 0.005))
    assert output["mcm"]["high"] == near(stats.t.ppf(0.975, 9) * math.sqrt(7 / 9), 0.01)


def test_suncal_system_and_a_choice_of_items():
    system = (
        "- {mode: system, name: Flow, quantities: [{type: direct, symbol: a, testpoint: 2, typeb: "
        "[{dist: triangular, a: 6}]}, {type: indirect, symbol: y, equation: a**2}]}\n"
    )
    assert "2: Gas cell; 3: Flow" in refused(SUNCAL + system)
    for item in ("3", "flow"):
        assert imported(SUNCAL + system, "--item", item)[0]["outputs"]["y"]["u"] == near(
            4 * math.sqrt(6)
        )


@pytest.mark.parametrize(
    ("groups", "readings"),
    [([[1, 2], [11, 12], [21, 22]], [1.5, 11.5, 21.5]), ([[1, 4], [2, 5]], [1, 4, 2, 5])],
)
def test_suncal_groups_follow_its_f_test(groups, readings):
    document, notes = imported(
        f"functions: [{{name: y, expr: x}}]\ninputs: [{{name: x, typea: {groups}}}]"
    )
    assert document["outputs"]["y"]["u"] == near(stats.sem(readings))
    assert "F test" in notes


def test_nist():
    document, notes = imported(NIST)
    m, c = GTC.ureal(10, 0.1, independent=False), GTC.ureal(2, 1, independent=False)
    GTC.set_correlation(0.3, m, c)
    first = (m * GTC.ureal(7 / 3, stats.triang(1 / 3, 1, 3).std()) + c) / GTC.ureal(3, 0.2)
    for output, expected in zip(
        document["outputs"].values(), (first, GTC.log(m) ** 2), strict=True
    ):
        assert (output["value"], output["u"]) == near((expected.x, expected.u))
    assert "m.1 is named m_1" in notes


@pytest.mark.parametrize(
    ("code", "mean", "sd"),
    [
        ("4;2", 2, 2),
        ("5;2;1", 2, 1),
        ("9;2;1", 2, 1),
        ("17;1;3", 2, 3**-0.5),
        ("12;2;1;5", 2, (5 / 3) ** 0.5),
        ("13;2;1", 2, 1),
        ("14;1;3", 2, 6**-0.5),
        ("20;2", 2, 0),
        ("23;2;0.5", 2, 0.5),
    ],
)
def test_nist_distributions(code, mean, sd):
    imported(f"nbReal=200000\nvariable0=x;{code}\nexpression=x\n")
    mcm = run_json("eval", "b.yaml")["outputs"]["y"]["mcm"]
    assert (mcm["value"], mcm["u"]) == near((mean, sd), 0.02)


def test_model_without_a_derivative_is_imported_for_monte_carlo():
    result = run("import", write("variable0=x;7;0;1\nexpression=abs(x)\n", "other"))
    assert "method: mcm" in result.stdout
    run("eval", "-", stdin=result.stdout)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (SUNCAL.replace("dist: uniform", "dist: weibull"), "`weibull`"),
        (SUNCAL.replace("a: 30,", "b: 30,"), "`a` is missing"),
        (SUNCAL.replace("a: 30,", "a: 30, median: 1,"), "off centre"),
        (SUNCAL.replace("units: liter", "units: rpm"), "rpm"),
        (SUNCAL.replace("log(e**2)", "besselj(2)"), "besselj"),
        (SUNCAL.replace("T + dT*log(e**2)", '"T - [20 degC]"'), "difference"),
        (SUNCAL.replace("mean: 25", "mean: !!python/object/apply:os.getcwd []"), "tag"),
        ("- mode: risk", "item 1 (risk)"),
        (NIST.replace("log(m.1)", "uniroot(function(x) x)"), "`uniroot`, `function`"),
        (NIST.replace("s/d", "s %% d"), "`%%`"),
        (NIST.replace("c;6;", "c;26;"), "code 26"),
        (NIST.replace("copula=0", "copula=1"), "Gaussian copula"),
        (WITHOUT_U.replace("U-shaped,1.414", "Weibull,"), "`Weibull`"),
        (WITHOUT_U.replace("0.12", "about 0.1"), "other:4"),
        (WITHOUT_U.replace("Normal,2,", "Normal,,"), "no divisor"),
        ("a,b\n1,2\n", "--column"),
    ],
    ids=lambda value: value[-20:],
)
def test_what_cannot_be_carried_over_is_named(content, words):
    assert words in refused(content)


SHEET_U = math.hypot(0.06, 0.145 / math.sqrt(3), 12**-0.5, 0.2 / 1.414, 0.3)


@pytest.mark.parametrize("form", ["csv", "semicolons", "xlsx"])
def test_spreadsheet_totals_become_checks(form):
    text = SHEET.replace('"Gauge block, certificate"', "Gauge block")
    content = {
        "csv": SHEET,
        "semicolons": text.replace(",", ";").replace(".", ","),
        "xlsx": workbook([line.split(",") for line in text.splitlines()]),
    }[form]
    document, notes = imported(content)
    output = document["outputs"]["y"]
    assert (output["u"], output["k"], output["unit"]) == (near(SHEET_U), 2, "µm")
    assert output["dof"] == near(SHEET_U**4 / 0.3**4 * 9)
    assert [row["distribution"] for row in output["budget"]] == [
        "normal",
        "rectangular",
        "rectangular",
        "arcsine",
        "normal",
    ]
    assert [(check["name"], check["passed"]) for check in document["checks"]] == [
        ("stated.u", True),
        ("stated.U", True),
    ]
    assert "`Value (±)` as value" in notes
    assert "warning" not in notes


def test_spreadsheet_slips_are_found():
    imported(SHEET.replace("0.90", "0.80"))
    assert "stated.U" in run("check", "b.yaml", status=1).stdout
    document, notes = imported(SHEET.replace("√3", "2"))
    assert "is rectangular, which has the divisor √3, but the sheet divides by 2" in notes
    assert "the contribution 0.084" in notes
    assert document["outputs"]["y"]["budget"][1]["u"] == near(0.0725)


def test_other_headers_and_relative_rows():
    sheet = "Einfluss;Wert;Einheit;Teiler\nWaage;0,3;g;1\nDrift;0,4;%;1\n"
    columns = [
        "--column",
        "source=Einfluss",
        "--column",
        "value=Wert",
        "--column",
        "unit=Einheit",
        "--column",
        "divisor=Teiler",
    ]
    assert "--unit" in refused(sheet, *columns)
    assert "--value" in refused(sheet, *columns, "--unit", "g")
    assert imported(sheet, *columns, "--unit", "g", "--value", "100")[0]["outputs"]["y"][
        "u"
    ] == near(0.5)


def test_symbols_in_headers_and_totals_labelled_in_any_column():
    sheet = (
        "Symbol,Source,Value ±,Units,Distribution,Divisor,ci,ui(W) ± mg,vi or veff\n"
        "W,Standard,0.06,g,Normal,2.0,1000,30,∞\nR,Scatter,40,mg,Normal,1,1,40,9\n"
        ",,,,Combined uncertainty,,,50,>20\nU,Expanded uncertainty,,,Normal (k=3),,,150,\n"
    )
    document = imported(sheet)[0]
    assert document["outputs"]["y"]["statement"] == "y = (0 ± 150) mg, k = 3"
    assert [check["passed"] for check in document["checks"]] == [True, True]


@pytest.mark.parametrize("name", ["Expanded uncertainty of the reference", "Combined drift"])
def test_source_named_like_a_total_stays_a_source(name):
    sheet = (
        f"Source,Value,Distribution,Divisor,Remark\nScatter,4,Normal,1,k=1\n{name},6,Normal,2,\n"
        "Expanded uncertainty,15,Normal,3,\n"
    )
    document = imported(sheet)[0]
    assert (document["outputs"]["y"]["U"], document["checks"][0]["passed"]) == (near(15), True)


def test_table_of_standard_uncertainties():
    sheet = (
        "Quantity,Value,Standard "
        "uncertainty,Sensitivity,Contribution\na,100,0.3,1,0.3\nb,5,0.2,-2,-0.4\nCombined "
        "uncertainty,,,,0.5\nCoverage factor,,,,3\n"
    )
    assert imported(sheet)[0]["outputs"]["y"]["U"] == near(1.5)


def test_nothing_is_overwritten():
    source = write(SHEET, "sheet.csv")
    assert "will not overwrite" in run("import", source, "-o", source, "--force", status=2).stderr
    assert "--force" in run("import", source, "-o", write("edited"), status=2).stderr
    run("import", source, "-o", "b.yaml", "--force", "--from", "spreadsheet")
    run("check", "b.yaml")
