"""One of Suncal's variables as an input with components."""

from __future__ import annotations

import math
import re
from typing import Any

import numpy as np

from uncbudget.arrays import Array
from uncbudget.errors import Problems, error
from uncbudget.importers.draft import Draft, number_text, without_empty
from uncbudget.importers.suncal_fields import Fields, unit_of
from uncbudget.reading.numbers import is_infinite, read_number, read_probability
from uncbudget.reading.text import Seq, Text, Value
from uncbudget.spec.base import one_value
from uncbudget.stats import type_a
from uncbudget.stats.quantiles import normal_factor
from uncbudget.units.parser import UnitSystem
from uncbudget.units.unit import Kind, factor_between

_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_TERM = re.compile(rf"({_NUMBER})(?:(%|ppm|ppb)(?:range\(({_NUMBER})\))?)?")
_BOUNDED = {
    "uniform": None,
    "triangular": "triangular",
    "arcsine": "arcsine",
    "curvtrap": "curvilinear_trapezoid",
}
_NORMAL = ("normal", "norm", "gaussian")


def converted_input(
    name: str, variable: Fields, is_correlated: bool, draft: Draft
) -> dict[str, Any]:
    unit = unit_of(variable.text("units"))
    components, value = [], None
    data: Value | None = variable.given.get("typea")
    if isinstance(data, Seq) and len(data) == 1:
        data = data[0]
    if isinstance(data, Seq) and data:
        readings, mean = _readings(name, data, variable, draft)
        components.append(readings)
    else:
        value = (
            data
            if isinstance(data, Text)
            else variable.text("testpoint") or variable.required("mean")
        )
        mean = read_number(value)
        if (size := variable.text("typea_uncert")) and read_number(size):
            components.append({"name": "Type A", "type": "A", "u": size})
    problems = Problems()
    for component in (*variable.items("uncerts"), *variable.items("typeb")):
        with problems.gather():
            components.append(
                _Component(name, component, unit, mean, is_correlated, draft).converted()
            )
    problems.raise_any()
    description = variable.text("desc") or variable.text("description")
    return without_empty(
        {"description": description, "value": value, "unit": unit, "components": components}
    )


def _numbers(items: Value) -> Array:
    return np.array(
        [read_number(one_value(item)) for item in (items if isinstance(items, Seq) else [items])]
    )


def _readings(name: str, data: Seq, variable: Fields, draft: Draft) -> tuple[dict[str, Any], float]:
    averaged = variable.text("numnewmeas") or variable.text("num_newmeas")
    component: dict[str, Any] = {"name": "Type A"}
    groups = [_numbers(item) for item in data]
    values = np.concatenate(groups)
    if averaged and read_number(averaged) == len(values):
        averaged = None
    if isinstance(data[0], Seq):
        if len({len(group) for group in groups}) > 1 or len(groups[0]) < 2:
            raise error(
                f"the groups of {name} are unequal or too small",
                data.place,
                "write this input by hand, with `groups`",
            )
        if _groups_differ(groups):
            values = np.array([type_a.mean(group) for group in groups])
            draft.note(
                f"the groups of {name} differ by Suncal's F test, "
                f"so their means are its readings, with {len(groups) - 1} dof",
                data.place,
            )
        else:
            draft.note(
                f"the groups of {name} agree by Suncal's F test, so they are one list of readings",
                data.place,
            )
    elif _is_autocorrelated(values, variable):
        component["autocorrelated"] = True
        draft.note(
            f"the readings of {name} are autocorrelated; "
            "u and dof follow Zhang (2006) and may differ from Suncal's",
            data.place,
            "warning",
        )
    component |= without_empty(
        {"n": averaged, "readings": [repr(value) for value in values.tolist()]}
    )
    return component, type_a.mean(values)


def _is_autocorrelated(values: Array, variable: Fields) -> bool:
    """By Suncal's own thresholds."""
    is_asked = (variable.text("autocorrelate") or "true").lower() == "true"
    return (
        is_asked
        and len(values) > 50
        and type_a.autocorrelation_factor(values, len(values))[0] > 1.3
    )


def _groups_differ(groups: list[Array]) -> bool:
    from scipy.special import fdtri

    within = type_a.pooled(groups)
    between = len(groups[0]) * np.var([type_a.mean(group) for group in groups], ddof=1)
    return bool(between > fdtri(len(groups) - 1, within.dof, 0.95) * within.s**2)


class _Component:
    def __init__(
        self, name: str, fields: Fields, unit: str, mean: float, is_correlated: bool, draft: Draft
    ) -> None:
        self.name, self.fields, self.unit, self.mean = name, fields, unit, mean
        self.is_correlated, self.draft = is_correlated, draft
        self.own_unit = unit_of(fields.text("units"))

    def converted(self) -> dict[str, Any]:
        fields = self.fields
        shape = fields.text("dist") or "normal"
        for key in ("median", "loc", "shift", "mean", "expected"):
            if (offset := fields.text(key)) and read_number(offset):
                raise error(
                    f"a component of {self.name} is off centre (`{key}`), "
                    "which cannot be carried over",
                    offset.place,
                    "move the offset into the value",
                )
        dof = fields.text("degf") or fields.text("df")
        dof = None if dof is None or is_infinite(dof) else dof
        if shape in (*_NORMAL, "t"):
            size = self._bell(dof if shape == "t" else None)
        elif shape == "resolution":
            size = {"resolution": self._amount("a")}
        elif shape in _BOUNDED:
            tolerance = self._amount("d") if shape == "curvtrap" else None
            size = {
                "half_width": self._amount("a"),
                "distribution": _BOUNDED[shape],
                "limit_tolerance": tolerance,
            }
        else:
            hint = (
                "use normal, t, uniform, triangular, arcsine, resolution or curvtrap, "
                "or write this input by hand"
            )
            raise error(
                f"{self.name} has the distribution `{shape}`, which cannot be carried over",
                fields.place,
                hint,
            )
        return without_empty(
            {"name": fields.text("name"), **size, "dof": dof, "description": fields.text("desc")}
        )

    def _bell(self, t_dof: Text | None) -> dict[str, Any]:
        fields = self.fields
        shape = "standardized_t" if t_dof else None
        if t_dof and read_number(t_dof) <= 2:
            message = (
                f"{self.name} has a t distribution with {t_dof} dof, "
                "which has no standard deviation"
            )
            raise error(
                message,
                t_dof.place,
                "write it by hand, with `distribution: t` and its scale as `u`",
            )
        if not fields.text("unc"):
            if not fields.text("std") and fields.text("scale"):
                widening = math.sqrt(read_number(t_dof) / (read_number(t_dof) - 2)) if t_dof else 1
                return {"u": self._amount("scale", widening), "distribution": shape}
            return {"u": self._amount("std"), "distribution": shape}
        size, confidence, k = self._amount("unc"), fields.text("conf"), fields.text("k")
        has_dof = not is_infinite(fields.text("degf") or fields.text("df") or "inf")
        if confidence and has_dof and not t_dof:
            # Suncal takes the normal quantile here, where `p` beside `dof` would take t's.
            return {"U": size, "k": number_text(normal_factor(read_probability(confidence)))}
        if confidence:
            return {"U": size, "p": confidence, "distribution": shape}
        return (
            {"U": size, "k": k, "distribution": shape}
            if k and read_number(k) != 1
            else {"u": size, "distribution": shape}
        )

    def _amount(self, key: str, times: float = 1) -> str:
        text = self.fields.required(key)
        found = [
            _TERM.fullmatch(term) for term in re.split(r"(?<![\d.][eE])\+", text.replace(" ", ""))
        ]
        if not all(found):
            raise error(
                f"the amount `{text}` of {self.name} cannot be carried over",
                text.place,
                "write it as a sum of numbers, 1%, 5ppm and 1%range(10)",
            )
        return " + ".join(self._term(term, times, text) for term in found if term)

    def _term(self, term: re.Match[str], times: float, text: Text) -> str:
        number, part, span = term.groups()
        number = number_text(float(number) * times) if times != 1 or number[0] == "." else number
        units = UnitSystem()
        own, whole = (
            units.read(self.own_unit or self.unit, text.place),
            units.read(self.unit, text.place),
        )
        is_same = own.dimensions == whole.dimensions and factor_between(own, whole) == 1
        suffix = "" if is_same else f" {self.own_unit}"
        if not part:
            # After a number, % and ppm would mean a share of the value.
            return (
                number_text(float(number) * factor_between(own, whole))
                if suffix and not own.dimensions and not whole.dimensions
                else number + suffix
            )
        relative = number + (part if part == "%" else f" {part}")
        if span:
            return f"{relative} of {span}{suffix}"
        if self.mean < 0:
            self.draft.note(
                f"{self.name} is negative; {relative} is taken of its size, "
                "where Suncal keeps the sign, so u may differ",
                text.place,
                "warning",
            )
            if self.is_correlated:  # a relative amount would turn the correlation's sign
                return f"{relative} of {number_text(-self.mean)}"
        is_ratio = Kind.RATIO in whole.kinds or (self.unit and not whole.dimensions)
        return f"{relative} of value" if is_ratio else relative
