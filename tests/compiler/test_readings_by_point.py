"""Readings at each point, in each of their layouts."""

import math
from random import Random
from statistics import mean, stdev

import GTC
import pytest
from helpers import codes, evaluate, near, only_output, refusal, run, run_csv, run_json, write
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import uncbudget

READINGS = {10: [10.01, 10.03, 10.02], 20: [20.05, 20.01], 30: [30.0, 30.04, 30.01]}
WIDE = "ref,r1,r2,r3\n10,10.01,10.03,10.02\n20,20.05,20.01,\n30,30.0,30.04,30.01\n"
LONG = "ref,ind\n" + "".join(f"{ref},{x}\n" for ref, row in READINGS.items() for x in row)
IN_ROWS, IN_COLUMN = "{columns: [r1, r2, r3]}", "{column: ind}"
TABLE, GROUPED = "{file: p.csv}", "{file: p.csv, group_by: ref}"
LISTED = str([{"ref": ref, "ind": row} for ref, row in READINGS.items()])


def job(readings, points, table="", options=""):
    write(table, "p.csv")
    return (
        "model: E = ind - ref\ninputs:\n"
        f"  ind: {{unit: mm, readings: {readings}, {options}}}\n"
        "  ref: {unit: mm, u: 0.002}\n" + (f"points: {points}\n" if points else "")
    )


def assert_agrees_with_gtc(result):
    assert not result.warnings
    for (ref, row), point in zip(READINGS.items(), result.points, strict=True):
        expected, found = GTC.type_a.estimate(row) - GTC.ureal(ref, 0.002), point.outputs["E"]
        assert (found.value, found.u, found.dof) == near((expected.x, expected.u, expected.df))
        assert (point.point["ref"], point.point["ind"]) == near((ref, mean(row)))
        assert point.reductions[0].figures["s"] == near(stdev(row))


@pytest.mark.parametrize(
    "layout",
    [
        (IN_ROWS, TABLE, WIDE),
        (IN_ROWS, TABLE, WIDE.replace(",", ";").replace(".", ",")),
        (IN_ROWS, TABLE, WIDE.replace("20.01,", "20.01")),
        (IN_ROWS, GROUPED, WIDE.replace("10.01,10.03,10.02", "10.01,,\n10,10.03,10.02,")),
        (IN_COLUMN, GROUPED, LONG),
        (
            IN_COLUMN,
            GROUPED,
            LONG.replace("10,10.03", "10.0,10.03").replace("30,30.0\n", "20,\n30,30.0\n"),
        ),
        (
            IN_COLUMN,
            GROUPED,
            "ref,ind\n10,10.01\n,10.03\n,10.02\n20,20.05\n,20.01\n30,30\n,30.04\n,30.01",
        ),
        ("{formula: ind / 2 + ind / 2}", GROUPED, LONG),
        ("per_point", LISTED),
        ("per_point", f"{{ref: {{from: 10, to: 30, count: 3}}, ind: {list(READINGS.values())}}}"),
        (
            "Per-Point",
            "{ref: [10, 20, 30], ind: [10.01 10.03 10.02, [2.005 cm, 20.01], 30 30.04 30.01]}",
        ),
    ],
)
def test_layouts(layout):
    assert_agrees_with_gtc(evaluate(job(*layout)))


@pytest.mark.parametrize("points", ["{group_by: ref}", "{file: gone.csv, group_by: ref}"])
def test_group_by_holds_under_another_table(points):
    assert_agrees_with_gtc(evaluate(job(IN_COLUMN, points, LONG), points="p.csv"))


OPTIONS = ["", "n: 1", "estimator: range", "safety_factor: true", "autocorrelated: true"]
OPTIONS += ["relative: true", "dof: 50", "sensitivity: 2"]


@given(
    st.lists(st.lists(st.integers(1, 999), min_size=2, max_size=10), min_size=1, max_size=3),
    st.sampled_from(["{}e-3", "10000000.000{:03}", "-5{:03}"]),
    st.sampled_from(OPTIONS),
)
def test_each_point_is_as_a_budget_of_its_own(series, form, options):
    lists = [f"[{', '.join(map(form.format, row))}]" for row in series]
    text = "inputs: {x: {readings: %s, %s}}\n"
    result = evaluate(text % ("per_point", options) + f"points: {{x: [{', '.join(lists)}]}}")
    for listed, point in zip(lists, result.points, strict=True):
        alone, found = only_output(text % (listed, options)), point.outputs["x"]
        assert found.value == near(alone.value, 1e-15)
        assert (found.u, found.dof) == near((alone.u, alone.dof))


def test_monte_carlo_draws_each_points_own_t():
    series = [[1, 2, 4, 7], list(range(9))]
    text = f"inputs: {{x: {{readings: per_point}}}}\npoints: {{x: {series}}}\ncoverage: {{p: 95%}}"
    result = evaluate(text, method="mcm", trials=200_000)
    for row, point in zip(series, result.points, strict=True):
        expected = stats.t.ppf(0.975, len(row) - 1) * stdev(row) / math.sqrt(len(row))
        assert point.outputs["x"].mcm.high - mean(row) == near(expected, 0.02)


def test_the_unit_comes_from_the_headers_and_no_other_column_is_needed():
    write("a [kN],b [N]\n1,1002\n", "p.csv")
    (point,) = evaluate(f"inputs: {{F: {{readings: {{columns: [a, b]}}}}}}\npoints: {TABLE}").points
    assert (point.outputs["F"].unit, point.outputs["F"].u) == ("kN", near(0.001))


def test_the_largest_of_scatter_and_resolution_follows_the_point():
    result = evaluate("""
        inputs: {x: {largest_of: [{readings: per_point}, {resolution: 0.1}]}}
        points: {x: [[1, 1], [1, 2]]}
    """)
    assert list(result.points.figures["x"].u) == near([0.1 / math.sqrt(12), 0.5])


def test_scatter_alone_on_an_output():
    write(WIDE, "p.csv")
    result = evaluate(f"""
        model: y = ref
        inputs: {{ref: {{unit: mm}}}}
        outputs: {{y: {{components: [{{readings: {IN_ROWS}, n: 1}}]}}}}
        points: {TABLE}
    """)
    assert list(result.points.figures["y"].u) == near([stdev(row) for row in READINGS.values()])


CYCLE = "ref,way,n,ind\n" + "".join(
    f"{ref},{way},{n},{ref}.0{n}\n"
    for ref, way in ((10, "up"), (20, "up"), (20, "down"), (10, "down"))
    for n in (1, 2, 3)
)


def test_up_and_down_stay_apart():
    result = evaluate(job(IN_COLUMN, GROUPED, CYCLE))
    assert list(result.points.columns["way"]) == ["up", "up, down", "down"]
    assert list(result.points.columns["n"]) == ["1 … 3"] * 3
    (warning,) = result.warnings
    mended = evaluate(job(IN_COLUMN, f"{{file: p.csv, {warning.hint.split('`')[1]}}}", CYCLE))
    assert (warning.code, len(mended.points), mended.warnings) == ("mixed-point", 4, ())


def test_a_remark_does_not_split_a_point():
    table = (
        LONG.replace("ind", "ind,note")
        .replace("10.03", "10.03,door")
        .replace("10.02", "10.02,shut")
    )
    assert codes(job(IN_COLUMN, GROUPED, table)) == set()


def test_a_reading_that_the_budget_does_not_name():
    assert codes(job("{columns: [r1, r2]}", TABLE, WIDE)) == {"unused-column"}


def test_one_point_in_full_and_a_summary():
    write(job(IN_ROWS, TABLE, WIDE))
    assert "2 readings, mean 20.03 mm, s = 0.02828 mm" in run("eval", "b.yaml", "--point", 2).stdout
    assert "2 readings, mean 20.03 mm" in run("eval", "b.yaml", "-f", "md").stdout
    assert run_json("eval", "b.yaml")["points_table"]["sets"] == {"ref": "ref", "ind": "r1, r2, r3"}
    assert [row["ind"] for row in run_csv("eval", "b.yaml")][:2] == ["10.02", "20.03"]


@pytest.mark.parametrize("row", ["20,20.05,,", "20,,20.05,20.01", "20,,,", "20,20.05,x,20"])
def test_a_faulty_row_keeps_its_place(row):
    text = job(IN_ROWS, TABLE, WIDE.replace("20,20.05,20.01,", row))
    assert refusal(text).startswith("p.csv:3:")
    points = uncbudget.evaluate(uncbudget.load("b.yaml", keep_going=True)).points
    assert list(points.faults) == [1]
    assert points[2].outputs["E"].value == near(mean(READINGS[30]) - 30)


@pytest.mark.parametrize(
    ("layout", "words"),
    [
        ((IN_COLUMN, TABLE, LONG), "add `group_by: COLUMN`"),
        (
            (IN_COLUMN, GROUPED, LONG.replace("10,10.03", "10,")),
            "p.csv:3:4: ind: this cell is empty",
        ),
        (
            (IN_COLUMN, GROUPED, LONG.replace("10,10.03", ",10.03")),
            "p.csv:3:1: this row has nothing",
        ),
        (
            (IN_COLUMN, GROUPED, LONG.replace("20,20.01\n", "")),
            "p.csv:5:4: this point has only one",
        ),
        ((IN_COLUMN, "{file: p.csv, group_by: way}", CYCLE), "p.csv:5:1: ref: this differs"),
        ((IN_COLUMN, "{file: p.csv, group_by: load}", LONG), "no column `load`"),
        ((IN_COLUMN, "{group_by: ref}"), "--points FILE"),
        ((IN_ROWS, TABLE, WIDE.replace("r1", "r1 [cm]")), "`r2` states no unit"),
        ((IN_ROWS, TABLE, WIDE.replace("r3", "r4")), "no column `r3`"),
        ((IN_ROWS, TABLE, WIDE, "value: 0"), "give ind no `value`"),
        ((IN_ROWS, TABLE, WIDE.replace("20.01", "9.9e37")), "overload"),
        ((IN_ROWS, "{ref: [1]}"), "`readings: per_point`"),
        (("{cells: B2:D2}", TABLE, WIDE), "`cells` needs a `file`"),
        (("per_point", TABLE, WIDE), "name their columns"),
        (("per_point", "{ref: [1]}"), "list no readings of ind"),
        (
            ("per_point", "[{ref: 1, ind: [1, 2]}, {ref: 2}]"),
            "b.yaml:5:33: this point has no readings",
        ),
        (("per_point", "[{ref: 1, ind: 1 mm}]"), "only one reading"),
        (("per_point", "{ref: [1, 2], ind: [[1, 2]]}"), "one length"),
        (("[1, 2]", "[{ref: [1, 2]}]"), "give ref `readings: per_point`"),
    ],
)
def test_refusals(layout, words):
    assert words in refusal(job(*layout))


def test_readings_that_follow_no_points():
    assert "add the `file`" in refusal("inputs: {x: {readings: {column: x}}}")
    assert "there are none" in refusal("inputs: {x: {readings: per_point}}")
    assert "`file` is missing" in refusal("inputs: {x: {value: 1, pairs: {columns: [a, b]}}}")


TOGETHER = [[[1.0, 1.2, 1.1, 1.5], [2.0, 2.3, 2.1, 2.4], [5, 4, 6, 3]], [[3, 4], [1, 2], [2, 1]]]


def read_together(points, more=""):
    return f"""
        model: [y = a * b / c, z = a + b]
        inputs:
          a: {{readings: per_point}}
          b: {{readings: per_point}}
          c: {{readings: per_point}}
        correlations: [{{between: [a, b, c], r: readings}}]
        points: {[dict(zip("abc", point, strict=True)) for point in points]}
        {more}
    """


def test_simultaneous_readings_have_their_own_r_at_each_point():
    result = evaluate(read_together(TOGETHER))
    for series, point in zip(TOGETHER, result.points, strict=True):
        a, b, c = GTC.type_a.multi_estimate_real(series)
        y, found = a * b / c, point.outputs["y"]
        assert (found.value, found.u, found.dof) == near((y.x, y.u, y.df))
        assert point.correlation["y"]["z"] == near(GTC.get_correlation(y, a + b))
        assert point.reductions[3].figures["r"] == near(GTC.get_correlation(a, b))


def test_monte_carlo_draws_each_points_own_r():
    text = read_together(TOGETHER, "outputs: [z]\n        mcm: {finite_dof: normal}")
    for series, point in zip(TOGETHER, evaluate(text, method="mcm").points, strict=True):
        sums = [a + b for a, b, _ in zip(*series, strict=True)]
        assert point.outputs["z"].u == near(stdev(sums) / math.sqrt(len(sums)), 0.01)


def test_simultaneous_readings_that_do_not_match():
    assert "a has 2 and c has 3" in refusal(read_together([[[3, 4], [1, 2], [2, 1, 3]]]))
    fixed = read_together([[[3, 4], [1, 2], 1]]).replace(
        "c: {readings: per_point", "c: {n: 2, readings: [1, 2]"
    )
    assert "some do not" in refusal(fixed)


LEVELS = (
    "ref,shown,repeat,same\n10,10.1,5.1,2\n20,20.1,5.3,2\n30,30.2,5.0,2\n40,40.1,5.2,2\n50,%s,,2\n"
)


@pytest.mark.parametrize(
    ("readings", "last", "is_warned"),
    [
        ("{file: p.csv, column: shown}", 50.2, True),
        ("{file: ./p.csv, column: shown}", "", True),
        ("{file: p.csv, cells: B2:B6}", 50.2, True),
        ("{file: p.csv, column: repeat}", 50.2, False),
        ("{file: p.csv, column: same}", 50.2, False),
        ("{file: other.csv, column: shown}", 50.2, False),
    ],
)
def test_one_series_down_the_table_of_points(readings, last, is_warned):
    write(LEVELS % last, "other.csv")
    text = job(readings, TABLE, LEVELS % last)
    assert ("readings-across-points" in codes(text)) == is_warned


def test_the_right_form_is_shown():
    table = LONG.replace("ind", "shown")
    (warning,) = evaluate(job("{file: p.csv, column: shown}", GROUPED, table)).warnings
    assert_agrees_with_gtc(evaluate(job(warning.hint.split("readings: ")[1][:-1], GROUPED, table)))
    pooled = job("{file: p.csv, columns: [r1, r2]}", TABLE, WIDE).replace("readings", "groups")
    assert "readings-across-points" in codes(pooled)


@pytest.mark.parametrize(("value", "expected"), [(0, set()), (20, {"unused-column"})])
def test_the_column_that_groups_the_rows_is_no_unused_correction(value, expected):
    write("Bath,t\n20,20.1\n20,20.2\n", "p.csv")
    text = f"""
        model: y = t + d_bath
        inputs: {{t: {{readings: {{column: t}}}}, d_bath: {{value: {value}, u: 0.1}}}}
        points: {{file: p.csv, group_by: Bath}}
    """
    assert codes(text) == expected


@pytest.mark.parametrize("foot", ["{m:.6f}", "{m:.6f}\n,{s:.6f}"])
def test_unlabelled_summaries_under_each_point(foot):
    series = {10: [10.01, 10.02, 10.05], 20: [20.02, 20.04, 20.08]}
    table = "ref,ind\n" + "".join(
        f"{ref},{a}\n,{b}\n,{c}\n,{foot.format(m=mean([a, b, c]), s=stdev([a, b, c]))}\n"
        for ref, (a, b, c) in series.items()
    )
    result = evaluate(job(IN_COLUMN, GROUPED, table))
    assert [warning.code for warning in result.warnings] == ["rows-left-out"]
    assert [point.reductions[0].figures["count"] for point in result.points] == [3, 3]


@pytest.mark.parametrize(
    "layout",
    [
        (IN_ROWS, TABLE, WIDE.replace("10.03", "9999")),
        (IN_ROWS, TABLE, WIDE.replace("20.01", "2.001")),
        (IN_COLUMN, GROUPED, LONG.replace("20,", "10,")),
        (IN_COLUMN, GROUPED, LONG.replace("10,10.02\n", "10,10.02\n10,0.02\n") + "30,0.017\n"),
        ("{columns: [r1, r2, Mean]}", TABLE, WIDE.replace("r3", "Mean")),
    ],
)
def test_a_figure_that_is_hardly_a_reading(layout):
    assert "doubtful-row" in codes(job(*layout))


@given(st.integers(0, 2**32), st.integers(2, 6), st.sampled_from([0, 0.002, 0.1]))
def test_normal_scatter_is_never_doubted(seed, count, relative):
    random = Random(seed)
    rows = [
        f"{ref},{random.gauss(ref, 0.01 + relative * ref):.2f}\n"
        for ref in (0, 0.1, 1, 10, 1000)
        for _ in range(count)
    ]
    assert codes(job(IN_COLUMN, GROUPED, "ref,ind\n" + "".join(rows))) <= {"zero-scatter"}


def test_a_unit_column_that_reaches_only_some_readings():
    table = (
        "ref,r1,r2,r3,Unit\n0,0.01,0.02,0.06,cm\n10,10.02,10.04,10.09,cm\n20,20.02,20.04,20.09,cm"
    )
    assert "give each column of these readings its unit" in refusal(job(IN_ROWS, TABLE, table))
