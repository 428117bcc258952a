"""Columns of a table of points that set nothing, but look as if they were meant to."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Mapping

import numpy as np

from uncbudget.arrays import Array, Indices
from uncbudget.compiler.points.targets import InputToSet, Target
from uncbudget.errors import (
    closest,
)
from uncbudget.graph.findings import Findings
from uncbudget.reading.tables.cells import numbers_or_nan
from uncbudget.reading.tables.header_text import (
    names_units,
    split_header,
    suffix_of,
    without_brackets,
)
from uncbudget.reading.tables.summaries import is_counter
from uncbudget.reading.tables.table import Table
from uncbudget.records import frozen
from uncbudget.units.parser import UnitSystem, real_unit
from uncbudget.units.unit import Kind, Unit, factor_between

_ALIKE_IN_SIZE = 3.0


@frozen
class UnusedColumns:
    table: Table
    rows: Indices
    stem: Callable[[str], str]  # a header without its unit
    inputs: Mapping[str, InputToSet]
    targets: Mapping[str, Target]
    setting: Collection[str]  # the inputs that the table sets
    equations: list[str]
    units: UnitSystem
    findings: Findings

    def warn_if_meant(self, index: int, groups_the_rows: bool) -> None:
        """A column that passes through, where an input keeps what may be a placeholder."""
        header, targets = self.table.headers[index], self.targets
        unset = {
            name: target
            for name, target in targets.items()
            if name not in self.setting and not self.inputs[name].is_linked
        }
        if groups_the_rows:  # it has a use, and is hardly a correction of zero
            unset = {name: target for name, target in unset.items() if target.own_value}
        if not header or not unset or names_units(header):
            return
        meant = self._near_in_name(header, list(unset)) or self._near_in_kind(index, unset)
        if meant:
            self.findings.warn(
                "unused-column",
                f"the column `{header}` looks like the input {meant}, but does not set it, so "
                f"{meant} keeps the budget's value",
                self.table.header_place(index),
                f"to set it, give {meant} `column: '{header}'`",
            )

    def warn_if_one_more_reading(self, index: int, readings: Mapping[str, list[int]]) -> None:
        """A column r6 beside the readings r1 to r5. `readings` has each quantity's columns."""
        table = self.table
        for name, columns in readings.items():
            stems = [self.stem(table.headers[column]) for column in (index, *columns)]
            is_numbered = all(re.search("[0-9]", stem) for stem in stems)
            is_one_family = len({re.sub("[0-9]+", "", stem) for stem in stems}) == 1
            if (
                len(columns) > 1
                and is_numbered
                and is_one_family
                and (table.columns[index] != "").any()
            ):
                self.findings.warn(
                    "unused-column",
                    f"the column `{table.headers[index]}` looks like one more reading of {name}, "
                    "but is not among them",
                    table.header_place(index),
                    f"if it is one, add it to the `columns` of {name}",
                )

    def _near_in_name(self, header: str, unset: list[str]) -> str | None:
        stem = self.stem(header)
        first_word = re.split(r"[\s/,_(\[]", stem)[0]
        for name in unset:
            description = self.inputs[name].description.casefold()
            # d0 for d, and d for d0; but not r2 beside r1, or t0 beside t.
            differs_by_index = (
                name.rstrip("0123456789_") == stem or stem.rstrip("0123456789_") == name
            )
            if (
                first_word == name
                or differs_by_index
                or (len(stem) > 3 and stem.casefold() == description)
            ):
                return name
        near = closest(stem, unset)
        return near if near and min(len(near), len(stem)) > 1 else None

    def _near_in_kind(self, index: int, unset: Mapping[str, Target]) -> str | None:
        """By its unit and its size; or by being named as a result, which a table cannot set."""
        table = self.table
        header, stem = table.headers[index], self.stem(table.headers[index])
        values = numbers_or_nan(table.columns[index][self.rows[:100]], table.marks)
        is_result = stem in self.equations and f"{stem}_U" not in table.headers
        if np.isnan(values).all() or (stem in self.equations and not is_result):
            return None
        suffix = suffix_of(header, self.table.words)
        written = split_header(header)[1] or (suffix.unit if suffix and suffix.name == stem else "")
        if not written and table.units and index < len(table.units[1]):
            written = without_brackets(table.units[1][index])
        unit = self._real_unit(written) if self.table.words.is_usual(written) else None
        has_a_column = {self._kind_of(self.targets[name]) for name in self.setting}
        for name, target in unset.items():
            own, described = self._real_unit(target.unit.text), self.inputs[name].description
            is_described = len(stem) > 3 and stem.casefold() in described.casefold()
            # An exact constant, or a correction of zero, is seldom a placeholder.
            is_measured = bool(target.own_value) and self.inputs[name].is_uncertain
            if unit is None:
                # Force or Fmax for F, where the figures are of its size too
                is_spelt_out = len(name) == 1 and stem.isalpha() and stem[0].lower() == name.lower()
                is_near = (
                    is_spelt_out
                    and not is_counter(table.columns[index])
                    and _is_alike(values, target)
                )
                is_meant = is_described or ((is_result or is_near) and is_measured and not written)
            elif own is None or self._kind_of(target) != _kind(unit):
                is_meant = False
            elif _kind(unit) not in has_a_column:
                is_meant = is_measured or is_described or is_result
            else:  # Length beside the d that is set, where L is not
                is_alike = is_measured and _is_alike(values * factor_between(unit, own), target)
                is_meant = is_described or (is_alike and not is_result)
            if is_meant:
                return name
        return None

    def _real_unit(self, text: str) -> Unit | None:
        return real_unit(text, self.units.custom) if text else None

    def _kind_of(self, target: Target) -> object:
        unit = self._real_unit(target.unit.text)
        return unit and _kind(unit)


def _is_alike(values: Array, target: Target) -> bool:
    size = float(np.nanmedian(np.abs(values))) / abs(target.own_value or 1)
    return 1 / _ALIKE_IN_SIZE <= size <= _ALIKE_IN_SIZE


def _kind(unit: Unit) -> object:
    return unit.dimensions, unit.kind is Kind.ANGLE
