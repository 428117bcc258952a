"""Which of an instrument's ranges a reading is in."""

from __future__ import annotations

import numpy as np

from uncbudget.compiler.amounts.reader import is_formula
from uncbudget.compiler.context import CompileContext
from uncbudget.compiler.instruments.instrument import Instrument
from uncbudget.compiler.subject import Subject
from uncbudget.errors import Place, error, listed
from uncbudget.formula.parser import standard_name
from uncbudget.graph import lookup
from uncbudget.graph.nodes import Node, apply, if_less
from uncbudget.reading.numbers import number_and_rest
from uncbudget.reading.text import Text
from uncbudget.units.conversion import value_conversion

# A meter that is held in its 10 V range goes on reading to about 12 V.
_OVERRANGE = 1.2


def range_in_use(
    instrument: Instrument,
    reading: Node,
    chosen: Text | None,
    subject: Subject,
    place: Place,
    budget: CompileContext,
) -> Node:
    """Its position among the ranges. `subject` is the input, which may have `chosen` one."""
    ends, unit = instrument.ends, f" {instrument.unit.text}".rstrip()
    positions = np.arange(float(len(ends)))
    if chosen is None:
        position = apply(lookup.up_to(ends, positions), abs(reading))
        highest = instrument.shown(ends[-1])
        budget.findings.forbid(
            if_less(ends[-1], abs(reading)),
            lambda show: (
                f"the reading {show(reading)}{unit} is beyond {highest}, "
                f"the highest range of {instrument.label}"
            ),
            place,
            f"check its unit; if the instrument reads a little past that, add `range: {highest}`",
        )
        return position
    if not len(ends):
        raise error(f"{instrument.label} has no `ranges`", chosen.place, "remove `range`")
    end = _chosen_end(instrument, chosen, subject, budget)
    position = apply(lookup.exactly(ends, positions), end)
    budget.findings.forbid(
        apply("not_finite", position),
        lambda show: f"{instrument.label} has no range to {show(end)}{unit}",
        chosen.place,
        f"its ranges are {listed(map(instrument.shown, ends), 20)}; write one with its unit",
    )
    budget.findings.forbid(
        if_less(end * _OVERRANGE, abs(reading)),
        lambda show: f"the reading {show(reading)}{unit} is beyond the range to {show(end)}{unit}",
        chosen.place,
        "choose a higher range, or remove `range` for the lowest that fits",
    )
    return position


def _chosen_end(
    instrument: Instrument, chosen: Text, subject: Subject, budget: CompileContext
) -> Node:
    """In the instrument's unit."""
    if budget.amounts.names.has(standard_name(chosen)):
        hint = f"write `range: = {chosen}`"
        raise error(f"`{chosen}` is a name, and a formula starts with =", chosen.place, hint)
    conversion = value_conversion(subject.unit, instrument.unit, chosen.place, "the range")
    end: Node = conversion(budget.amounts.value(chosen, subject))
    if conversion.factor != 1 and not is_formula(chosen):
        number, unit = number_and_rest(chosen)
        if not unit and float(number) in instrument.ends:
            raise error(
                f"`{chosen}` could be in {subject.unit.text} as {subject.name} is, "
                f"or in {instrument.unit.text} as its instrument is",
                chosen.place,
                "write it with its unit",
            )
    return end
