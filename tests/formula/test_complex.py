"""Complex values, against GTC's."""

import GTC
import pytest
from helpers import codes, evaluate, near, one_equation, only_output, refusal
from hypothesis import assume, given
from hypothesis import strategies as st

INPUTS = {"a": (0.8, 0.01), "b": (-0.6, 0.02), "c": (1.3, 0.03), "d": (0.4, 0.01)}
J = GTC.ucomplex(1j, 0)
IN_GTC = {
    "complex": lambda re, im: re + J * im,
    "polar": lambda r, angle: r * GTC.exp(J * angle),
    "conj": lambda z: z.conjugate(),
    "sqrt": GTC.sqrt,
    "exp": GTC.exp,
    "ln": GTC.log,
}
formulas = st.recursive(
    st.sampled_from(["complex(a, b)", "polar(c, d)", "complex(b, c)", "(a * polar(d, b))"]),
    lambda inner: (
        st.builds(
            "({} {} {})".format, inner, st.sampled_from("+-*/"), inner | st.sampled_from("ac")
        )
        | st.builds("{}({})".format, st.sampled_from(["conj", "sqrt", "exp", "ln"]), inner)
        | st.builds("({}**{})".format, inner, st.sampled_from(["2", "-3", "0.7", "complex(d, a)"]))
    ),
    max_leaves=4,
)


@given(formulas)
def test_random_formulas_against_gtc(formula):
    z = f"({formula}) * complex(c, a) + d"
    try:
        expected = eval(z, IN_GTC | {name: GTC.ureal(*each) for name, each in INPUTS.items()})
    except (ArithmeticError, ValueError):
        assume(False)
    # Two equal parts may cancel or lie on a cut, where either sign is right.
    assume(
        abs(expected.x) < 1e6
        and all(formula.count(f"{each})") < 2 for each in ("a, b", "c, d", "b, c", "d, b"))
    )
    inputs = {name: {"value": value, "u": u} for name, (value, u) in INPUTS.items()}
    result = evaluate(f"model: |\n  z = {z}\n  x = re(z)\n  y = im(z)\ninputs: {inputs}")
    for name, part in ("x", expected.real), ("y", expected.imag):
        assert (result.outputs[name].value, result.outputs[name].u) == near((part.x, part.u), 1e-7)
    assert result.correlation["x"]["y"] == pytest.approx(expected.r, abs=1e-7)


def test_units_convert_in_both_parts():
    formula = "abs(sqrt((complex(R, X) + complex(0, 1) * 1[kΩ])^2) * I)"
    found = only_output(one_equation(formula, "V", R="3 kΩ", X="3000(10) Ω", I="2 mA"))
    assert (found.value, found.u) == near((10, 0.016))
    assert only_output(one_equation("arg(polar(1, a))", "deg", a="30(1) deg")).value == near(30)


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("complex(x, 1)", "an output is real"),
        ("sin(complex(x, 1))", "real value is needed"),
        ("if(complex(x, 1) < 1, 1, 2)", "real value is needed"),
        ("max(complex(x, 1), 2)", "real value is needed"),
        ("re(complex(complex(x, 1), 1))", "real value is needed"),
        ("re(polar(3[dB], x))", "linear quantity"),
        ("re(x + j * x)", "complex(0, 1)"),
    ],
)
def test_refusals(formula, words):
    assert words in refusal(one_equation(formula, x="1.0(1)"))


def test_a_complex_name_enters_no_amount_and_no_equation_between_numbers():
    z = "model:\n- z = complex(x, 1)\n"
    assert "real value" in refusal(z + "- y = re(z)\ninputs: {x: {value: 1, u: 1% of z}}")
    assert "real value" in refusal(z + "- {equation: y = z, units: {y: m}}\ninputs: {x: 1}")


def test_an_angle_in_degrees_needs_its_unit():
    assert codes(one_equation("re(polar(1, a))", a="45(1)")) == {"plain-number"}
