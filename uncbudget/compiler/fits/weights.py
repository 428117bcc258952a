"""Weights that are known only up to a scale, which the residuals then give."""

from __future__ import annotations

import re
from typing import NamedTuple

from uncbudget.arrays import Array
from uncbudget.compiler.context import CompileContext
from uncbudget.compiler.data.series import Series, require_same_length
from uncbudget.errors import error
from uncbudget.reading.text import FROM_SUPERSCRIPT, Text, plain
from uncbudget.spec.budget import Fit
from uncbudget.units.unit import PLAIN

_RULE = re.compile(r"1/\(?([xy])(?:(?:\^|\*\*)?(2))?\)?")


class Weights(NamedTuple):
    name: str  # as in 1/x², or `as given`
    relative_u: Array  # 1/√weight
    axis: str | None = None  # of a rule
    power: int = 0


def weights_of(spec: Fit, x: Series, y: Series, context: CompileContext) -> Weights | None:
    data = spec.weights
    if data is None:
        return None
    for key in ("u_y", "u_x"):
        if spec.has(key):
            hint = (
                "keep `u_y` if the uncertainties are known, or `weights` if only their ratios are"
            )
            raise error(f"`weights` and `{key}` both weight the points", spec.where(key), hint)
    if isinstance(data, Text) and re.search("[/xyXY]", data):
        return _by_rule(data, x, y)
    found = context.data.series(data, PLAIN, are_repeats=False)
    require_same_length(x, found, "`weights` and the points")
    if (found.values <= 0).any():
        place = found.place_of(int(found.values.argmin()))
        raise error("a weight must be above zero", place, "to leave a point out, remove it")
    return Weights("as given", found.values**-0.5)


def _by_rule(text: Text, x: Series, y: Series) -> Weights:
    rule = _RULE.fullmatch(plain(text).translate(FROM_SUPERSCRIPT).replace(" ", "").lower())
    if rule is None:
        hint = "write 1/x, 1/x^2, 1/y or 1/y^2, or list a weight for each point"
        raise error(f"`{text}` is not a rule for weights", text.place, hint)
    axis, power = rule[1], 2 if rule[2] else 1
    series, name = x if axis == "x" else y, f"1/{axis}²" if power == 2 else f"1/{axis}"
    if not (series.values > 0).all():
        raise error(
            f"weights of {name} need every {axis} above zero",
            series.place_of(int(series.values.argmin())),
            "leave the blank out of the fit, or list the weights as data",
        )
    return Weights(name, series.values ** (power / 2), axis, power)
