"""A certificate's correction and uncertainty, at any reading."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from uncbudget.arrays import Array
from uncbudget.compiler.amounts.reader import Amount, Amounts, sign_of
from uncbudget.compiler.amounts.terms import in_parts
from uncbudget.compiler.context import CompileContext
from uncbudget.compiler.data.relative_columns import fractions_in
from uncbudget.compiler.data.series import Series, numbers_with_units, rising_order
from uncbudget.compiler.subject import Subject
from uncbudget.errors import Place, error, listed
from uncbudget.graph import lookup
from uncbudget.graph.nodes import Node, apply, as_node, if_less
from uncbudget.model.sources import ONE, ZERO, Restatement, Row, Source, Worked, WrittenSize
from uncbudget.reading.numbers import is_infinite, number_and_rest, read_dof
from uncbudget.reading.tables.cells import is_number
from uncbudget.reading.text import Seq, Text
from uncbudget.spec.base import one_value, read_positive
from uncbudget.spec.components import DataFile
from uncbudget.spec.instrument import Certificate
from uncbudget.stats.quantiles import t_factor
from uncbudget.units.unit import PLAIN, Unit

ROW_NAME = "certificate"


class CalibrationCurve:
    """Each array has a figure for each of `at`, in rising order; without `at` it has one."""

    def __init__(self, spec: Certificate, unit: Unit, context: CompileContext) -> None:
        self.spec, self.unit, self.context = spec, unit, context
        self.at: Array | None = None
        self.order = np.zeros(1, dtype=np.intp)
        if spec.at is not None:
            series = context.data.series(spec.at, unit, are_repeats=False)
            self.order = rising_order(series, "`at`", unit)
            self.at = series.values[self.order]
        self._check_keys()
        self.corrections, self.gain = self._corrections()
        self.dof = self._plain_figures("dof", read_dof, math.inf)
        self.k = self._plain_figures("k", read_positive, math.nan)
        if spec.p is not None:  # JCGM 100 4.3.4
            self.k = t_factor(spec.p, self.dof)

    @property
    def is_a_set(self) -> bool:
        """Of weights or gauge blocks, none of which is 0."""
        return self.spec.interpolate == "none" and self.at is not None and bool(self.at.all())

    def _check_keys(self) -> None:
        spec = self.spec
        if spec.has("correction") and spec.has("error"):
            hint = "keep one; an error is a correction with the opposite sign"
            raise error("`correction` and `error` are both given", spec.where("error"), hint)
        if spec.has("U") and spec.has("k") == spec.has("p"):
            hint = "add what the certificate gives, `k: 2` or `p: 95%`"
            raise error("`U` needs exactly one of `k` and `p`", spec.where("U"), hint)
        for key, needed in ("k", "U"), ("p", "U"), ("dof", "U"), ("interpolate", "at"):
            if spec.has(key) and not spec.has(needed):
                hint = f"add `{needed}`, or remove `{key}`"
                raise error(f"`{key}` has no effect without `{needed}`", spec.where(key), hint)

    def _written(self, key: str) -> list[Text] | DataFile:
        """One text for every reading, or one for each of `at` in the file's order."""
        data = getattr(self.spec, key)
        if isinstance(data, DataFile):
            return data
        if isinstance(data, Seq):
            items = list(map(one_value, data))
        elif len(words := data.split()) > 1 and all(is_number(w) or is_infinite(w) for w in words):
            items = [Text(word, data.place) for word in words]
        else:
            return [data]
        self._require_one_each(key, len(items))
        return [items[position] for position in self.order]

    def _require_one_each(self, key: str, count: int) -> None:
        if count == len(self.order):
            return
        message = f"`{key}` has {count} values, and `at` has {len(self.order)}"
        if self.at is None:
            message = f"`{key}` has {count} values, and there is no `at` to say where each holds"
        raise error(message, self.spec.where(key), "give one for each of `at`, or one for all")

    def _column(self, key: str, data: DataFile, unit: Unit) -> tuple[Array, bool]:
        """Its figures, and whether they are fractions of the reading."""
        fractions = None if key in ("k", "dof") else fractions_in(data, unit, self.context.data)
        series = fractions or self.context.data.series(data, unit, True, are_repeats=False)
        self._require_one_each(key, len(series))
        if key not in ("correction", "error"):
            _require_positive(key, series)
        return series.values[self.order], fractions is not None

    def _for_each(self, figures: list[float]) -> Array:
        return np.full(len(self.order), figures, dtype=np.float64)

    def _plain_figures(self, key: str, read: Callable[[Text], float], default: float) -> Array:
        if not self.spec.has(key):
            return self._for_each([default])
        written = self._written(key)
        if isinstance(written, DataFile):
            return self._column(key, written, PLAIN)[0]
        return self._for_each(list(map(read, written)))

    def _corrections(self) -> tuple[Array, float]:
        """One for each of `at`, and a fraction of the reading that holds at all of them."""
        key, sign = ("error", -1) if self.spec.has("error") else ("correction", 1)
        none, at = self._for_each([0.0]), 1.0 if self.at is None else self.at
        if not self.spec.has(key):
            return none, 0.0
        written = self._written(key)
        if isinstance(written, DataFile):
            figures, is_relative = self._column(key, written, self.unit)
            is_relative_at = np.full(len(figures), is_relative)
        else:
            pairs = [self._figure_or_fraction(text) for text in written]
            figures, is_relative_at = (np.array(each) for each in zip(*pairs, strict=True))
        if len(figures) == 1 and is_relative_at[0]:
            return none, sign * float(figures[0])
        return none + sign * np.where(is_relative_at, figures * at, figures), 0.0

    def _figure_or_fraction(self, text: Text) -> tuple[float, bool]:
        number, rest = number_and_rest(text)
        share = in_parts(number, rest)
        if share is None or rest == self.unit.text:  # on an instrument in %, that is its unit
            figures = numbers_with_units([text], self.unit, self.context.units, is_interval=True)
            return float(figures[0]), False
        if not share.is_of_own_value:
            hint = f"write it in {self.unit.shown}, or as `{number}{share.sign} of reading`"
            raise error(f"`{text}` is not a share of the reading", text.place, hint)
        self.context.amounts.doubts.check(share, text, Subject("this instrument", self.unit))
        return float(share.fraction), True

    def check(self, reading: Node, instrument: str, place: Place) -> None:
        """Whether the certificate covers this reading."""
        at, findings, unit = self.at, self.context.findings, f" {self.unit.text}".rstrip()
        if at is None:
            return
        if self.spec.interpolate == "none":
            known = listed((f"{value:.12g}" for value in at), 30)
            findings.forbid(
                apply("not_finite", apply(lookup.exactly(at, at), reading)),
                lambda show: (
                    f"{instrument} is calibrated at {known}{unit}, not at {show(reading)}{unit}"
                ),
                place,
                "give one of those; for several weights together, give each an input of its own",
            )
            return
        findings.warn_if(
            if_less(reading, at[0], 1, if_less(at[-1], reading)),
            "extrapolation",
            lambda show: (
                f"the reading {show(reading)}{unit} is outside the certificate of {instrument}, "
                f"which runs from {at[0]:.12g} to {at[-1]:.12g}{unit}"
            ),
            place,
            "the correction and U of its nearest point are used; "
            "if they hold there too, add `allow: [extrapolation]`",
        )

    def _within(self, reading: Node, at: Array) -> Node:
        return if_less(reading, at[0], at[0], if_less(at[-1], reading, at[-1], reading))

    def correction(self, reading: Node) -> Node:
        if self.gain:
            return reading * self.gain
        if self.at is None or not np.ptp(self.corrections):
            return as_node(float(self.corrections[0]) + 0.0)
        return apply(lookup.linear(self.at, self.corrections), self._within(reading, self.at))

    def rows(self, subject: Subject, amounts: Amounts) -> list[Row]:
        """Between two points, the one with the larger uncertainty holds."""
        if not self.spec.has("U"):
            return []
        assert subject.estimate is not None
        expanded = self._expanded(subject, amounts)
        below, above = self._neighbours(subject.estimate)
        u_below, u_above = (expanded(n).node / lookup.entry(self.k, n) for n in (below, above))
        chosen = if_less(u_below, u_above, above, below)
        amount, k = expanded(chosen), lookup.entry(self.k, chosen)
        source = Source(amount.node / k, dof=lookup.entry(self.dof, chosen), sign=amount.sign)
        size = amount.worked or ((amount.node, self.unit.text),)
        factor: Worked = (
            (", k = ", (k, "")) if self.spec.has("k") else (f", p = {self.spec.given['p']}",)
        )
        worked = ("U = ", *size, *factor)
        row = Row(
            subject.name,
            ROW_NAME,
            self.spec.where("U"),
            (source,),
            description=str(self.spec.number or ""),
            size=WrittenSize("U", k, partial(Restatement, "", 1.0 / k), worked=worked),
        )
        return [row]

    def _neighbours(self, reading: Node) -> tuple[Node, Node]:
        """Their positions in `at`. On a point, both are that point."""
        if self.at is None:
            return ZERO, ZERO
        positions, within = np.arange(float(len(self.at))), self._within(reading, self.at)
        below = lookup.at_and_between(self.at, positions, positions[:-1])
        above = lookup.at_and_between(self.at, positions, positions[1:])
        return apply(below, within), apply(above, within)

    def _expanded(self, subject: Subject, amounts: Amounts) -> Callable[[Node], Amount]:
        """U for a position in `at`. A relative one is of the reading, and not of that point."""
        written = self._written("U")
        if isinstance(written, DataFile):
            column, is_relative = self._column("U", written, self.unit)
            assert subject.estimate is not None
            of = subject.estimate if is_relative else ONE

            def from_column(position: Node) -> Amount:
                figure = lookup.entry(column, position)
                worked = (100.0 * figure, "%"), " of ", (abs(of), self.unit.text)
                return Amount(figure * abs(of), sign_of(of), worked=worked if is_relative else ())

            return from_column
        sizes = [amounts.size(text, subject) for text in written]
        if len(sizes) == 1:
            return lambda _: sizes[0]
        return lambda position: Amount(
            _one_of([amount.node for amount in sizes], position),
            _one_of([amount.sign for amount in sizes], position),
        )


def _one_of(nodes: list[Node], position: Node) -> Node:
    constants = [node.constant for node in nodes]
    if None not in constants:
        return lookup.entry(np.array(constants), position)
    return sum((lookup.is_at(n, len(nodes), position) * each for n, each in enumerate(nodes)), ZERO)


def _require_positive(key: str, series: Series) -> None:
    is_wrong = series.values < 0 if key == "U" else series.values <= 0
    if is_wrong.any():
        index = int(is_wrong.argmax())
        message = f"{series.values[index]:g} cannot be a certificate's `{key}`"
        raise error(message, series.place_of(index), "write a number above zero")
