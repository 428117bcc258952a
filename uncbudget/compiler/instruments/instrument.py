"""One instrument's file, read in the units of the budget that uses it."""

from __future__ import annotations

import os
from dataclasses import replace
from datetime import date

import numpy as np

from uncbudget.compiler.amounts.reader import Amounts
from uncbudget.compiler.components.kinds import flattened, resolutions
from uncbudget.compiler.context import CompileContext
from uncbudget.compiler.data.reader import DataReader
from uncbudget.compiler.data.series import numbers_with_units
from uncbudget.compiler.instruments.certificate import CalibrationCurve
from uncbudget.compiler.subject import Subject
from uncbudget.errors import Place, Problems, error
from uncbudget.reading.files import path_from
from uncbudget.result import Check, InstrumentResult
from uncbudget.spec.instrument import InstrumentComponent, InstrumentSpec
from uncbudget.units.parser import UnitSystem

_NOT_IN_AN_INSTRUMENT = {
    "limits": "use `half_width`, with half the distance between the limits",
    "shared": "write `correlated: true`",
    "control": "put it on the input, in the budget",
    "residual_of": "put it on the input, in the budget that has the fit",
}


class ReadingNames:
    """What a formula in an instrument's file may name. It knows nothing of any budget."""

    def __init__(self, reading: Subject | None = None) -> None:
        self.reading = reading

    def has(self, name: str) -> bool:
        return False

    def subject(self, name: str, place: Place) -> Subject:
        reading = self.reading
        if reading is not None and name == "reading":
            return reading
        if reading is not None and reading.range is not None and name == "range":
            return replace(reading, estimate=reading.range)
        raise error(
            f"an instrument's file cannot name `{name}`",
            place,
            "it may name `reading`, and `range` if it has `ranges`; "
            "what depends on another quantity is a component of the input, in the budget",
        )


class Instrument:
    def __init__(self, file: str, spec: InstrumentSpec, budget: CompileContext) -> None:
        self.file, self.spec, self.name = file, spec, str(spec.instrument)
        self.identity = os.path.realpath(file)
        # Its relative amounts are of the reading by definition, even if that is zero.
        findings = budget.findings.also_allowing((*spec.allow, "small-relative"))
        custom = (*budget.units.custom, *filter(None, map(str.strip, spec.custom_units)))
        units = UnitSystem(budget.units.labels_only, tuple(dict.fromkeys(custom)), findings)
        self.context = CompileContext(
            units,
            findings,
            Amounts(units, findings, ReadingNames(), lambda _: None),
            DataReader(budget.data.reader, file, units, findings),
            reductions=budget.reductions,
            checks=budget.checks,
        )
        self.unit = units.read(spec.unit, spec.unit.place)
        self.certificate: CalibrationCurve | None = None
        problems = Problems()
        with problems.gather():
            self.ends = numbers_with_units([each.to for each in spec.ranges], self.unit, units)
            self._check_ranges()
        for component in (*spec.components, *(c for each in spec.ranges for c in each.components)):
            with problems.gather():
                _check_component(component)
        with problems.gather():
            if spec.certificate:
                self.certificate = CalibrationCurve(spec.certificate, self.unit, self.context)
        problems.raise_any()

    def _check_ranges(self) -> None:
        for number in np.flatnonzero(np.diff(self.ends, prepend=0) <= 0).tolist():
            written = self.spec.ranges[number].to
            raise error(
                f"no reading could fall in the range to {written}",
                written.place,
                "list each range once, from the lowest to the highest; "
                "`to` is a size above zero, and serves readings of either sign",
            )

    @property
    def label(self) -> str:
        return f"{self.name} ({self.spec.id})" if self.spec.id else self.name

    @property
    def has_uncertainty(self) -> bool:
        spec = self.spec
        is_certified = spec.certificate is not None and spec.certificate.has("U")
        return is_certified or bool(spec.components) or any(each.components for each in spec.ranges)

    def shown(self, figure: float) -> str:
        return f"{figure:.12g} {self.unit.text}".strip()

    def summary(self, budget: str) -> InstrumentResult:
        certificate = self.spec.certificate
        return InstrumentResult(
            path_from(budget, self.file),
            self.name,
            str(self.spec.id) if self.spec.id else None,
            str(certificate.number) if certificate and certificate.number else None,
            certificate.due.isoformat() if certificate and certificate.due else None,
        )

    def due_check(self, quantity: str, day: date | None, place: Place) -> Check | None:
        """None if either date is unknown. A calibration holds to the end of its last day."""
        due = self.spec.certificate.due if self.spec.certificate else None
        if due is None or day is None:
            return None
        message = f"{self.label} is due on {due}, and the date is {day}"
        if day > due:
            message = f"{self.label} is overdue on {day}: {self.file} says that it was due on {due}"
        return Check(quantity, "instrument.due", day <= due, message, place.file, place.line)


def _check_component(component: InstrumentComponent) -> None:
    for part in flattened([component]):
        for key, hint in _NOT_IN_AN_INSTRUMENT.items():
            if part.has(key):
                raise error(f"an instrument's component cannot have `{key}`", part.where(key), hint)
    if component.correlated and resolutions([component]):
        raise error(
            "each reading is rounded anew, so a `resolution` cannot be correlated",
            component.where("correlated"),
            "list the `resolution` by itself, without `correlated`; or write `correlated: false`",
        )
