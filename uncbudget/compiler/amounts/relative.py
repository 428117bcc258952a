"""Amounts that are read as a fraction of the value, where something else may be meant."""

from __future__ import annotations

import math
from collections.abc import Callable
from decimal import Decimal

from uncbudget.compiler.amounts.coefficients import (
    Sensitivity,
)
from uncbudget.compiler.amounts.terms import (
    PARTS,
    Share,
    like_units,
)
from uncbudget.compiler.slips.plain_numbers import is_scaled
from uncbudget.compiler.subject import Subject
from uncbudget.errors import error
from uncbudget.graph.findings import Findings
from uncbudget.graph.nodes import Node, if_less
from uncbudget.reading.text import Text, plain
from uncbudget.units.parser import UnitSystem
from uncbudget.units.unit import LOGARITHMIC, Kind, Unit, tidy_factor

_SMALL_PLAIN_VALUE = 0.01
# Ratios of these state a content, so on another kind of quantity they may be a slip of the unit.
_CONTENTS = ((("mass", 1.0),), (("length", 3.0),), (("substance", 1.0),))


class RelativeAmounts:
    def __init__(
        self, units: UnitSystem, findings: Findings, is_name: Callable[[str], bool]
    ) -> None:
        """`is_name` says whether an input or an equation has that name."""
        self.units, self.findings, self.is_name = units, findings, is_name

    def check(self, share: Share, text: Text, subject: Subject) -> None:
        """Whether a term that is read as a fraction of the value could mean something else."""
        if share.of:
            self.warn_of_namesake(share.of, text, subject)
        elif share.sign not in PARTS:
            self.warn_of_content(share, text, subject)
        elif self.is_unclear(share.sign, subject.unit):
            raise error(
                f"{subject.name} is in {subject.unit.text}, "
                f"so `{share.written}` could be absolute or relative",
                text.place,
                _both_readings(share, subject.unit),
            )

    def is_unclear(self, sign: str, unit: Unit) -> bool:
        spelling = plain(unit.text)
        if unit.kind in LOGARITHMIC:
            return True
        if sign == "%":
            return "%" in spelling or "percent" in spelling
        if self.units.labels_only and like_units(spelling):
            return True
        is_ratio = bool(unit.powers) and not unit.dimensions and unit.kind is not Kind.ANGLE
        return is_ratio or any(part in spelling for part in PARTS) or Kind.RATIO in unit.kinds

    def for_a_ratio(self, share: Share, subject: Subject) -> str:
        """What comes first in a hint, if the output is in per cent or the like already."""
        if subject.unit.kind in LOGARITHMIC or not self.is_unclear(share.sign, subject.unit):
            return ""
        return f"{as_absolute(share, subject.unit)}, as for a relative error; otherwise, "

    def warn_of_namesake(self, word: str, text: Text, subject: Subject) -> None:
        if self.is_name(word) and word != subject.name:
            self.findings.warn(
                "ambiguous-name",
                f"in `{text}`, `{word}` is read as the value of {subject.name}, "
                f"and not as the quantity that is named {word}",
                text.place,
                f"write `{subject.name}` for its own value; for the other quantity, rename that "
                "and write its new name here",
            )

    def warn_of_content(self, share: Share, text: Text, subject: Subject) -> None:
        ratio = like_units(share.sign)
        top = ratio.powers[0][0].dimensions if ratio else ()
        if top in _CONTENTS and top != subject.unit.dimensions and not self.units.labels_only:
            self.findings.warn(
                "absolute-or-relative",
                f"{subject.name} is in {subject.unit.text}, "
                f"so `{share.number} {share.sign}` is read as a fraction of its value",
                text.place,
                f"write `{share.number} {share.sign} of value` if that is meant, "
                f"or give the amount in {subject.unit.text}",
            )

    def warn_if_small(self, estimate: Node, text: Text, subject: Subject) -> None:
        small = if_less(0, abs(estimate), 0, 1)
        if not subject.unit.text:
            small = if_less(abs(estimate), _SMALL_PLAIN_VALUE)
        absolute = f"for an absolute amount, write a figure in {subject.unit.text}"
        if not subject.unit.text:
            absolute = "for an absolute amount, write the fraction: 1% is 0.01, and 1 ppm is 1e-6"
        self.findings.warn_if(
            small,
            "small-relative",
            lambda show: f"`{text}` is relative to {subject.name}, which is only {show(estimate)}",
            text.place,
            "to take it of a reading, name that after `of`, as in `1% of x`, which may be "
            f"{subject.name} itself; {absolute}",
        )

    def warn_of_unit_taken_twice(self, text: Text, subject: Subject, times: Sensitivity) -> None:
        """A bare size is in the quantity's unit, so 1 times 0.05 mg/kg is 0.00000005 mg/kg."""
        own, per = subject.unit, times.unit
        is_a_share = per.text == "%" and own.factor != per.factor  # such as 50 % of 2 mg/kg
        if not (is_scaled(own) and is_scaled(per)) or is_a_share:
            return
        number = times.node.constant or 1
        self.findings.warn(
            "absolute-or-relative",
            f"`{text}` has no unit, so it is in {own.text}, as {subject.name} is; "
            f"the sensitivity `{times.text}` then makes {per.factor:.6g} times as much of it "
            "as its number alone would",
            times.text.place,
            f"if `{text}` is a count, write `sensitivity: "
            f"{number * per.factor / own.factor:.12g}`, "
            f"without a unit; if it is meant as it is read, write `{number * per.factor:.12g}`",
        )

    def warn_of_coefficient_on_zero(self, times: Sensitivity, subject: Subject) -> None:
        self.findings.warn(
            "small-relative",
            f"`{times.text}` gives a fraction of {subject.name}, which is 0, so it adds nothing",
            times.text.place,
            "to take it of a reading x, write "
            f'`sensitivity: "= {times.node.constant or 1:.12g}[{times.unit.text}] * x"`',
        )


def _both_readings(share: Share, unit: Unit) -> str:
    """How to write a percentage of a quantity that is itself a percentage, a ratio or a level."""
    written = share.written
    if unit.kind in LOGARITHMIC:
        decibels = 10 * math.log10(1 + abs(share.fraction))
        return (
            f"give it in dB: {written} is `{decibels:.3g}` of a power, and `{2 * decibels:.3g}` of "
            f"a voltage; `{written} of value` is a share of the number of decibels"
        )
    return f"{as_absolute(share, unit)}, or `{written} of value`"


def as_absolute(share: Share, unit: Unit) -> str:
    """The hint for a percentage that is meant as it stands, on a quantity that is a ratio."""
    number, system = share.number, UnitSystem()
    if system.is_unit(unit.text) and not (real := system.read(unit.text, None)).dimensions:
        number = (share.fraction / Decimal(repr(tidy_factor(real.factor)))).normalize()
    return f"write `{number:f}` for an amount in {unit.text}"
