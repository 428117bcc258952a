"""What to say of a function that formulas do not have. A similar name may mean something else."""

from __future__ import annotations

from collections.abc import Sequence

from uncbudget.errors import BudgetError, Place, error, listed
from uncbudget.spec.unknown_words import slip_for

_ANGLES = "angles convert by themselves; give the angle the unit deg"
_ADVICE = {
    "log": "write ln(x) for the natural logarithm, or log10(x)",
    "lg": "write log10(x)",
    "sqr": "write x^2 for the square, or sqrt(x) for the root",
    "cbrt": "write x^(1/3)",
    "pow power": "write x^n",
    "avg average": "write mean(a, b); repeated readings go under an input's `readings`",
    "sum": "write a + b",
    "sumsq rss": "write a^2 + b^2, or hypot(a, b) for its root",
    "std sd": "write stdev(a, b, c); repeated readings go under an input's `readings`",
    "cot": "write 1 / tan(x)",
    "sec": "write 1 / cos(x)",
    "csc cosec": "write 1 / sin(x)",
    "tg": "write tan(x)",
    "sind cosd tand": f"write sin(x), cos(x) or tan(x); {_ANGLES}",
    "radians deg2rad degrees rad2deg": f"leave it out: {_ANGLES}",
    "sign sgn": "write if(x < 0, -1, 1)",
    "round floor ceil int trunc": "a model does not round; `report.resolution` rounds the result, "
    "and a `resolution` component carries the effect",
    "pi": "write pi, without parentheses",
}
_BY_NAME = {name: advice for names, advice in _ADVICE.items() for name in names.split()}


def unknown_function(name: str, functions: Sequence[str], place: Place) -> BudgetError:
    word = name.lower().rpartition(".")[2]  # as in math.sqrt
    if word == "log":
        return error("`log` means different things to different people", place, _BY_NAME[word])
    word = word.replace("arc", "a")
    meant = next((each for each in functions if each.lower() == word), None)
    if meant is None and len(word) > 3:
        meant = slip_for(word, functions)
    if word in _BY_NAME:
        hint = _BY_NAME[word]
    elif meant:
        hint = f"did you mean `{meant}`?"
    else:
        hint = f"to multiply, write {name} * (…); the only functions are {listed(functions, 45)}"
    return error(f"`{name}` is not a function, a fit or a table", place, hint)
