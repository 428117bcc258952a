"""Any input ends in a result or in our own error. `--hypothesis-profile long` fuzzes at length."""

import contextlib
import json
import re
from decimal import Decimal

import pytest
from helpers import BUDGETS, ROOT, write
from hypothesis import given, settings
from hypothesis import strategies as st

import uncbudget
from uncbudget.reading.files import Reader
from uncbudget.reading.numbers import leading_number
from uncbudget.report.registry import FORMATS, Options
from uncbudget.tasks.importers import import_budget
from uncbudget.tasks.importers.draft import Request

NUMBERS = [
    "0",
    "1",
    "-1",
    "2",
    "0.5",
    "1e-200",
    "1e200",
    "1e-20",
    "1e20",
    "1,5",
    "10⁻⁶",
    "1e999",
    "inf",
    "nan",
    "1 000",
]
UNITS = [
    "m",
    "mm",
    "°C",
    "°F",
    "K",
    "%",
    "ppm",
    "dB",
    "dBm",
    "rpm",
    "Hz",
    "rad",
    "deg",
    "kg",
    "delta_degC",
    "furlong",
    *["% w/w", "mg N/L", "barg", "bara", "dB/m", "dBi", "dBµV/m", "sccm", "µV/V", "ppm/K", "rev"],
    *["mg/kg", "/°C", "digits", "%RH"],
]
SIGNS = [
    "+",
    "-",
    "*",
    "/",
    "^",
    "(",
    ")",
    "[",
    "]",
    ",",
    " ",
    "²",
    "⁻¹",
    "·",
    "=",
    "<",
    ".",
    "±",
    " of ",
    "e",
]
FUNCTIONS = [
    "sqrt",
    "ln",
    "exp",
    "abs",
    "sin",
    "tan",
    "asin",
    "kelvin",
    "celsius",
    "cal",
    "cal.inverse",
    "re",
    "arg",
    "conj",
]


def soup(*words):
    return st.lists(
        st.sampled_from([word for group in words for word in group]) | st.text(max_size=2),
        max_size=9,
    ).map("".join)


formulas = st.recursive(
    st.sampled_from(["a", "b", "t", "pi", "cal.a1", *NUMBERS[:9]])
    | st.builds("{}[{}]".format, st.sampled_from(NUMBERS[:9]), st.sampled_from(UNITS)),
    lambda inner: (
        st.builds("({} {} {})".format, inner, st.sampled_from("+-*/^"), inner)
        | st.builds("{}({})".format, st.sampled_from(FUNCTIONS), inner)
        | st.builds(
            "{}({}, {})".format,
            st.sampled_from(["max", "hypot", "atan2", "complex", "polar", "mean", "stdev", "mod"]),
            inner,
            inner,
        )
        | st.builds("if({} < {}, {}, {})".format, inner, inner, inner, inner)
    ),
    max_leaves=6,
)


def assert_result_or_refusal(source, **options):
    try:
        result = uncbudget.evaluate(uncbudget.load(source, trials=200, **options), jobs=1)
    except uncbudget.BudgetError as refusal:
        assert refusal.problems
        assert "\x1b" not in str(refusal)
        return
    texts = {
        name: "".join(FORMATS[name].render([result], Options()))
        for name in ("json", "csv", "table", "latex")
    }
    document = json.loads(texts["json"], parse_constant=pytest.fail)
    for output in document.get("outputs", {}).values():
        assert None not in (output["value"], output["U"])
        assert Decimal(output["reported"]["value"]).is_finite()
    assert (
        "nan" in repr(source).lower()
        or not isinstance(source, dict)
        or not re.search(r"\bnan\b", texts["table"] + texts["csv"], re.IGNORECASE)
    )


@given(
    formulas | soup(NUMBERS, SIGNS, FUNCTIONS, ["a", "b", "if("]),
    st.sampled_from([None, *UNITS]),
    st.sampled_from([1, 2]),
    st.sampled_from(["both", "mcm"]),
)
def test_formulas(formula, unit, order, method):
    inputs = {"a": "0.0(1)", "b": {"value": "2 mm", "half_width": 1, "dof": 2}, "t": "20(1) °C"}
    fits = {"cal": {"x": [0, 1, 2, 3], "y": [0, 1.1, 3.9, 9], "degree": 2}}
    budget = {
        "model": f"y = {formula}",
        "inputs": inputs,
        "fits": fits,
        "order": order,
        "outputs": {"y": {"unit": unit}},
    }
    assert_result_or_refusal(budget, method=method)


@given(
    formulas,
    formulas,
    st.sampled_from([{"start": 1}, {"start": "20 °C"}, {"bounds": ["0 mm", "9 mm"]}, {"start": 0}]),
    st.sampled_from([None, {"f": "mm", "a": "1", "b": "mm", "t": "°C"}]),
    st.sampled_from([1, 2]),
)
def test_unknowns_and_functions(left, body, unknown, units, order):
    budget = {
        "functions": [{"equation": f"f(a, b, t) = {body}", "units": units}],
        "model": [f"{left} = y", "y = f(a, b, t)"],
        "unknowns": {"a": unknown},
        "inputs": {"b": {"value": "2 mm", "half_width": 1}, "t": "20(1) °C"},
        "fits": {"cal": {"x": [0, 1, 2, 3], "y": [0, 1.1, 3.9, 9], "degree": 2}},
        "outputs": ["a", "y"],
        "regions": ["a", "y"],
        "order": order,
    }
    assert_result_or_refusal(budget)


@settings(max_examples=settings().max_examples // 3)
@given(formulas, st.sampled_from(NUMBERS[:9]), st.sampled_from(["f(w)", "f.inverse(w)", "f.a"]))
def test_fitted_formulas(formula, start, use):
    formula = re.sub(r"\[[^]]*\]|cal\.inverse|cal(?=\()|cal\.", "", formula).replace("a1", "x")
    fit = {"x": [1, 2, 3, 4, 5], "y": [1, 2.1, 2.9, 4.2, 5], "start": {"a": start, "b": 1}}
    fit["formula"] = re.sub(r"\bt\b", "x", f"a * x + b * ({formula})")
    assert_result_or_refusal({"fits": {"f": fit}, "model": f"y = {use}", "inputs": {"w": "3.0(1)"}})


@given(
    st.sampled_from(["beta", "truncated_normal", "weibull", "poisson"]),
    st.lists(st.sampled_from([*NUMBERS[:12], "inf", "-inf"]), min_size=4, max_size=4),
)
def test_distributions(name, figures):
    value, u, *bounds = figures
    written = {"poisson": {}, "weibull": {"u": u}}.get(name, {"u": u, "bounds": bounds})
    assert_result_or_refusal({"inputs": {"x": {"value": value, "distribution": name, **written}}})


amounts = (
    soup(NUMBERS, UNITS, SIGNS, ["value"]) | st.sampled_from(NUMBERS) | formulas.map("= {}".format)
)


@given(
    amounts,
    st.sampled_from(["u", "half_width", "bias", "sensitivity", "value", "dof", "resolution"]),
    st.sampled_from(["", *UNITS]),
    st.sampled_from(["check", "labels"]),
)
def test_amounts(amount, key, unit, units):
    written = {
        "value": 3,
        "unit": unit or None,
        **({} if key in ("half_width", "resolution") else {"u": 1}),
        key: amount,
    }
    assert_result_or_refusal(
        {"units": units, "inputs": {"x": written, "a": 1, "b": "2 mm", "t": "20 °C"}}
    )


@given(
    formulas,
    formulas,
    st.lists(st.sampled_from(UNITS), min_size=4, max_size=4)
    | st.lists(st.sampled_from(["%", "1", "deg", "mg/kg"]), min_size=4, max_size=4),
    st.sampled_from(["1% of y", "0.01% rdg + 1", "= z / 2", "1 ppm of z", "2 µV/V"]),
    st.sampled_from(["check", "labels", "listed"]),
)
def test_quantities_in_any_units(first, second, units, amount, mode):
    y = f"y = z + {second}"
    if mode == "listed":
        y = {"equation": y, "units": {"y": units[0], "z": units[1]}}
    inputs = {
        name: {"value": value, "unit": unit, "u": size}
        for name, value, unit, size in zip("abt", (0, 2, 300), units, (amount, 1, 0), strict=False)
    }
    budget = {
        "model": [f"z = {first}", y],
        "inputs": inputs,
        "fits": {"cal": {"x": [0, 1, 2], "y": [0, 1.1, 1.9]}},
        "outputs": {"y": {"unit": units[3], "require": {"min_U": "0.1% of reading"}}, "z": {}},
        "units": "labels" if mode == "labels" else "check",
    }
    assert_result_or_refusal(budget, method="gum")


@given(soup(UNITS, SIGNS, NUMBERS), soup(UNITS, SIGNS))
def test_units(unit, other):
    assert_result_or_refusal(
        {"inputs": {"x": {"value": 1, "u": 1, "unit": unit}}, "outputs": {"x": {"unit": other}}},
        method="gum",
    )


@given(
    st.floats(-1e300, 1e300).filter(lambda x: x == 0 or abs(x) > 1e-299),
    soup(NUMBERS, SIGNS, ["×10", "'"]),
)
def test_numbers(number, text):
    for written in (repr(number), f"{number:.17e}".replace(".", ",").replace("e", "×10^")):
        assert (float(leading_number(written, None)[0]), leading_number(written, None)[1]) == (
            number,
            "",
        )
    with contextlib.suppress(uncbudget.BudgetError):
        found = leading_number(text, None)
        assert found is None or found[0].is_finite()


SAMPLES = [
    path.read_text(encoding="utf-8")
    for path in sorted([*BUDGETS.glob("*.yaml"), *(ROOT / "tests/frozen").rglob("*.yaml")])
]
PIECES = [
    *NUMBERS,
    "{",
    "}",
    "[]",
    "{}",
    ": ",
    "\n",
    "  ",
    "- ",
    "&a ",
    "*a",
    '"',
    "~",
    "true",
    "#",
    "|",
    "\t",
    "",
]


def damaged(data, text, pieces):
    """The text with a few of its words replaced."""
    words = re.findall(r"[\w.]+|\s+|.", re.sub(r"(?m)^ *# .*\n", "", text))
    numbers = [index for index, word in enumerate(words) if word[0].isdigit()]
    for _ in range(data.draw(st.integers(1, 3))):
        if data.draw(st.booleans()):
            words[data.draw(st.sampled_from(numbers))] = data.draw(st.sampled_from(NUMBERS[:9]))
        else:
            words[data.draw(st.integers(0, len(words) - 1))] = data.draw(
                st.sampled_from(pieces) | st.sampled_from(words)
            )
    return "".join(words).encode()


@given(st.data(), st.sampled_from(SAMPLES))
def test_damaged_budgets(data, sample):
    assert_result_or_refusal(write(damaged(data, sample, PIECES)))


@given(
    st.binary(max_size=60)
    | soup(PIECES, ["inputs", "x", "model"]).map(lambda text: text.encode(errors="replace"))
)
def test_any_bytes_as_a_budget(content):
    assert_result_or_refusal(write(content))


@given(soup(NUMBERS, [",", ";", "\t", "\n", "\n", '"', "x", "%", "[mm]"]))
def test_any_text_as_a_table(text):
    write(("x\n" + text).encode(errors="replace"), "d.csv")
    assert_result_or_refusal(write("inputs: {x: {readings: {file: d.csv, column: x}}}"))
    assert_result_or_refusal(write("inputs: {x: 1(1)}"), points="d.csv", keep_going=True)


@given(st.data(), st.sampled_from(sorted((ROOT / "tests/foreign").iterdir())))
def test_damaged_files_of_other_tools(data, path):
    write(damaged(data, path.read_text(encoding="utf-8"), [*PIECES, ",", ";"]), "other")
    try:
        text, _ = import_budget(Request("other", Reader()), None)
    except uncbudget.BudgetError as refusal:
        assert refusal.problems
    else:
        assert uncbudget.evaluate(uncbudget.load(write(text.encode()), trials=200)).outputs
