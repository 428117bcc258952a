"""One of Suncal's variables as an input with components."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, replace
from typing import Any

from uncbudget.arrays import Array
from uncbudget.errors import Problems, error
from uncbudget.reading.numbers import infinite_end, is_infinite, read_number, read_probability
from uncbudget.reading.text import Seq, Text, Value
from uncbudget.records import frozen
from uncbudget.stats.quantiles import normal_factor
from uncbudget.tasks.importers.draft import ImportedBudget, number_text, without_empty
from uncbudget.tasks.importers.suncal.fields import Fields, unit_of
from uncbudget.tasks.importers.suncal.readings import type_a_of
from uncbudget.units.parser import UnitSystem
from uncbudget.units.unit import Kind, factor_between

_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_TERM = re.compile(rf"({_NUMBER})(?:(%|ppm|ppb)(?:range\(({_NUMBER})\))?)?")
_BOUNDED = {
    "uniform": None,
    "triangular": "triangular",
    "arcsine": "arcsine",
    "curvtrap": "curvilinear_trapezoid",
    "ctrap": "curvilinear_trapezoid",
}
_SKEWED = {"gamma": "gamma", "expon": "exponential", "lognorm": "lognormal", "poisson": "poisson"}
# SciPy's names, each with ours and its shape parameters.
_OF_SCIPY = {
    "beta": ("beta", "ab"),
    "truncnorm": ("truncated_normal", "ab"),
    "weibull_min": ("weibull", "c"),
}
_SKEWED |= {name: ours for name, (ours, _) in _OF_SCIPY.items()}
_PARTS = {"%": 1e-2, "ppm": 1e-6, "ppb": 1e-9}
_NORMAL = ("normal", "norm", "gaussian")


@frozen
class SuncalInput:
    settings: dict[str, Any]
    as_in_suncal: dict[str, Any]  # the same, with the sizes and dof that Suncal finds
    series: Array | None  # its readings, if they are 1-D


def converted_input(
    name: str, variable: Fields, is_correlated: bool, draft: ImportedBudget
) -> SuncalInput:
    unit, testpoint = unit_of(variable.text("units")), variable.text("testpoint")
    ours, theirs, value, series = [], [], None, None
    data: Value | None = variable.given.get("typea")
    if isinstance(data, Seq) and len(data) == 1 and not isinstance(data[0], Seq):
        data = data[0]
    if isinstance(data, Seq) and data:
        readings = type_a_of(name, data, variable, draft)
        ours, theirs = [readings.component], [readings.as_in_suncal]
        mean, series = readings.mean, readings.series
    else:
        value = data if isinstance(data, Text) else testpoint or variable.required("mean")
        mean = read_number(value)
        if (size := variable.text("typea_uncert")) and read_number(size):
            ours.append({"name": "Type A", "type": "A", "u": size})
            theirs.append(ours[0])
    type_b = (*variable.items("uncerts"), *variable.items("typeb"))
    if ours and type_b:
        draft.note(
            "Suncal's Monte Carlo counts the Type B components of an input twice if it has a "
            "Type A one too; here they count once, as in Suncal's GUM result"
        )
    problems = Problems()
    for fields in type_b:
        with problems.gather():
            component = _Component(name, fields, unit, mean, testpoint, is_correlated, draft)
            ours.append(component.converted())
            theirs.append(ours[-1] | component.as_in_suncal(ours[-1]))
    problems.raise_any()
    description = variable.text("desc") or variable.text("description")
    settings = without_empty(
        {"description": description, "value": value, "unit": unit, "components": ours}
    )
    if theirs == ours:
        return SuncalInput(settings, settings, series)
    as_in_suncal = settings | {"components": theirs}
    if "readings" not in theirs[0]:
        as_in_suncal["value"] = number_text(mean)
    return SuncalInput(settings, as_in_suncal, series)


@dataclass
class _Component:
    name: str
    fields: Fields
    unit: str
    mean: float
    testpoint: Text | None  # of a system, which takes its percentages of it
    is_correlated: bool
    draft: ImportedBudget
    # Suncal takes a percentage of the value's bare number, with its sign, in the component's unit.
    is_literal: bool = False

    @property
    def own_unit(self) -> str:
        return unit_of(self.fields.text("units"))

    @property
    def nominal(self) -> float:
        return read_number(self.testpoint) if self.testpoint else self.mean

    def as_in_suncal(self, ours: dict[str, Any]) -> dict[str, Any]:
        """The keys of our component that Suncal's figure replaces."""
        if self._has_older_gamma():
            return {"u": self._size(1.0), "distribution": "normal"}
        if self.nominal < 0 or self._to_input_unit() != 1:
            return replace(self, is_literal=True).converted()
        return ours

    def converted(self) -> dict[str, Any]:
        fields = self.fields
        shape = fields.text("dist") or "normal"
        for key in ("median", "loc", "shift", "mean", "expected"):
            if (offset := fields.text(key)) and read_number(offset) and shape not in _SKEWED:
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
        elif shape in _SKEWED:
            size = self._skewed(shape)
        elif shape in _BOUNDED:
            tolerance = self._amount("d") if shape in ("curvtrap", "ctrap") else None
            size = {
                "half_width": self._amount("a"),
                "distribution": _BOUNDED[shape],
                "limit_tolerance": tolerance,
            }
        else:
            hint = (
                "use normal, t, uniform, triangular, arcsine, resolution, curvtrap, gamma, "
                "expon, lognorm, poisson, beta, truncnorm or weibull_min, or write this input by "
                "hand"
            )
            raise error(
                f"{self.name} has the distribution `{shape}`, which cannot be carried over",
                fields.place,
                hint,
            )
        return without_empty(
            {"name": fields.text("name"), **size, "dof": dof, "description": fields.text("desc")}
        )

    def _has_older_gamma(self) -> bool:
        given = self.fields.given
        return given.get("dist") == "gamma" and "a" in given and "alpha" not in given

    def _parameter(self, key: str, default: float | None = None) -> float:
        if default is not None and not self.fields.text(key):
            return default
        text = self.fields.required(key)
        if not 1e-100 < (number := read_number(text)) < 1e100:
            raise error(f"`{key}` cannot be {text}", text.place, "give a number above zero")
        return number

    def _skewed(self, shape: str) -> dict[str, Any]:
        """By its standard deviation, which is all that Suncal's GUM method takes from it."""
        bounds = None
        if shape in _OF_SCIPY:
            mean, sd, bounds = self._of_scipy(shape)
        elif shape == "poisson":
            mean = self._parameter("v", 1)
            sd = math.sqrt(mean)
        elif self._has_older_gamma():
            self.draft.note(
                f"the gamma of {self.name} has SciPy's shape `a`, which is kept; "
                "Suncal 1.7 ignores it, and takes alpha = beta = 1",
                self.fields.place,
            )
            a, scale = self._parameter("a"), self._parameter("scale", 1)
            mean, sd = a * scale, math.sqrt(a) * scale
        elif shape == "gamma":
            alpha, beta = self._parameter("alpha"), self._parameter("beta", 1)
            mean, sd = alpha / beta, math.sqrt(alpha) / beta
        elif shape == "expon":
            mean = sd = 1 / self._parameter("lambda")
        else:
            mu, sigma = read_number(self.fields.required("mu")), self._parameter("std")
            if abs(mu) > 100 or sigma > 10:
                hint = "give `mu` and `std` of the logarithm"
                raise error(f"the lognormal of {self.name} is too wide", self.fields.place, hint)
            mean = math.exp(mu + sigma**2 / 2)
            sd = mean * math.sqrt(math.expm1(sigma**2))
        # Here the mean of such a distribution is the estimate, which thereby fixes its skew.
        keeps_shape = math.isclose(mean * self._to_input_unit(), self.mean, rel_tol=1e-9)
        keeps_shape |= bounds is not None
        drawn = "about the estimate" if keeps_shape else "as a normal about the estimate"
        self.draft.note(
            f"the {_SKEWED[shape]} component of {self.name} keeps its u; Monte Carlo draws it "
            f"{drawn}, where Suncal adds its skewed draws to the estimate",
            self.fields.place,
            "warning",
        )
        # A gamma is what a count is drawn from, and it takes any unit.
        ours = "gamma" if shape == "poisson" else _SKEWED[shape]
        return {
            "u": self._size(sd),
            "distribution": ours if keeps_shape else None,
            "bounds": bounds,
        }

    def _of_scipy(self, shape: str) -> tuple[float, float, list[str] | None]:
        """Its mean and standard deviation, and any bounds once that mean is on the estimate."""
        from scipy import stats

        texts = (self.fields.text(key) for key in _OF_SCIPY[shape][1])
        shapes = [infinite_end(text) or read_number(text) if text else 1.0 for text in texts]
        found = getattr(stats, shape)(*shapes, scale=self._parameter("scale", 1))
        mean, sd = float(found.mean()), float(found.std())
        if not 0 < sd < math.inf:
            message = f"the parameters of {self.name} give no {shape} distribution"
            raise error(message, self.fields.place, "correct them")
        ends = (self.mean + (end - mean) * self._to_input_unit() for end in found.support())
        return mean, sd, None if shape == "weibull_min" else list(map(number_text, ends))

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
        terms = [(term[1], term[2], term[3]) for term in found if term]
        if self.is_literal:
            signed = sum(self._signed(*term) for term in terms)
            return self._size(max(0.0, signed * times))
        return " + ".join(self._term(*term, times, text) for term in terms)

    def _to_input_unit(self) -> float:
        units, place = UnitSystem(), self.fields.place
        own, whole = units.read(self.own_unit or self.unit, place), units.read(self.unit, place)
        return factor_between(own, whole) if own.dimensions == whole.dimensions else math.nan

    def _size(self, number: float | str) -> str:
        """A number in the component's unit, as an amount."""
        text = number if isinstance(number, str) else number_text(number)
        factor = self._to_input_unit()
        if factor == 1:
            return text
        if math.isnan(factor) or UnitSystem().read(self.unit, None).dimensions:
            return f"{text} {self.own_unit}"
        # After a number, % and ppm would mean a share of the value.
        return number_text(float(text) * factor)

    def _signed(self, number: str, part: str | None, span: str | None) -> float:
        """One term in the component's unit, as Suncal computes it."""
        if not part:
            return float(number)
        return float(number) * _PARTS[part] * (float(span) if span else self.nominal)

    def _term(
        self, number: str, part: str | None, span: str | None, times: float, text: Text
    ) -> str:
        number = number_text(float(number) * times) if times != 1 or number[0] == "." else number
        if not part:
            return self._size(number)
        relative = number + (part if part == "%" else f" {part}")
        if span:
            return f"{relative} of {self._size(span)}"
        if self.nominal < 0:
            self.draft.note(
                f"{self.name} is negative; {relative} is taken of its size, "
                "where Suncal keeps the sign",
                text.place,
            )
        if self._to_input_unit() != 1:
            self.draft.note(
                f"{relative} is taken of {self.nominal:g} {self.unit}, the value of {self.name}; "
                f"Suncal takes it of {self.nominal:g} {self.own_unit}, without converting",
                text.place,
            )
        if self.nominal != self.mean:
            self.draft.note(
                f"as in Suncal, {relative} is taken of {self.nominal:g}, the test point of "
                f"{self.name}, and not of the mean of its readings, {self.mean:.6g}",
                text.place,
                "note" if self.nominal else "warning",
            )
            return f"{relative} of {number_text(abs(self.nominal))}"
        # A relative amount would turn a correlation's sign. A system may compute one.
        if self.mean < 0 and (self.is_correlated or self.testpoint):
            return f"{relative} of {number_text(-self.mean)}"
        unit = UnitSystem().read(self.unit, text.place)
        is_ratio = Kind.RATIO in unit.kinds or (self.unit and not unit.dimensions)
        return f"{relative} of value" if is_ratio else relative
