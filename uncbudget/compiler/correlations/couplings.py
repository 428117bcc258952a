"""From `shared` labels and `correlations` to couplings between components."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import field
from itertools import combinations

import numpy as np

from uncbudget.arrays import Array
from uncbudget.compiler.context import CompileContext
from uncbudget.errors import BudgetError, Place, Problems, error, listed, suggestion
from uncbudget.formula.parser import standard_name
from uncbudget.graph.findings import Findings
from uncbudget.graph.nodes import Node, if_less
from uncbudget.model.sources import ZERO, LinkRow, Row, Source, whole_input
from uncbudget.reading.numbers import leading_number
from uncbudget.reading.text import Text
from uncbudget.records import frozen
from uncbudget.result import DeclaredCorrelation, Reduction
from uncbudget.spec.base import standard_word
from uncbudget.spec.budget import Correlation
from uncbudget.stats import type_a

_ONE_OF_EACH = "give one reading of each for every observation"


@frozen
class Party:
    """One side of a correlation: a component, or several that act as one."""

    name: str
    sources: tuple[Source, ...]


@frozen
class Coupling:
    """The same r, or a matrix of observed ones, between every two parties."""

    parties: tuple[Party, ...]
    r: float | Array
    place: Place
    label: str | None = None
    # For readings at each point: the r of each pair of parties, which `r` then has as 0.
    r_by_point: Mapping[tuple[int, int], Node] = field(default_factory=dict)

    def summaries(self) -> list[DeclaredCorrelation]:
        names = tuple(party.name for party in self.parties)
        if isinstance(self.r, float):
            return [
                DeclaredCorrelation(
                    names, self.r, f"shared: {self.label}" if self.label else "declared"
                )
            ]
        return [
            DeclaredCorrelation((names[i], names[j]), float(self.r[i, j]), "readings")
            for i in range(len(names))
            for j in range(i + 1, len(names))
            if (i, j) not in self.r_by_point
        ]


def couplings_of(
    specs: Sequence[Correlation],
    rows_of: Mapping[str, list[Row] | None],
    context: CompileContext,
    problems: Problems,
) -> list[Coupling]:
    """`rows_of` has None for a quantity whose error has been reported."""
    complete = None not in rows_of.values()
    couplings = _shared(
        [row for rows in rows_of.values() for row in rows or ()], context.findings, complete
    )
    for spec in specs:
        with problems.gather():
            couplings.append(_declared(spec, rows_of, context))
    return couplings


def _components(rows: Iterable[Row]) -> list[Party]:
    """The candidates of one `largest_of` are one party."""
    together: dict[int, list[Row]] = {}
    for row in rows:
        together.setdefault(row.identity, []).append(row)
    return [
        Party(
            f"{same[0].quantity}.{same[0].component}", tuple(s for row in same for s in row.sources)
        )
        for same in together.values()
    ]


def _shared(rows: list[Row], findings: Findings, complete: bool) -> list[Coupling]:
    by_label: dict[str, list[Row]] = {}
    for row in rows:
        if row.shared:
            by_label.setdefault(standard_name(row.shared), []).append(row)
    couplings = []
    for label, members in by_label.items():
        parties = _components(members)
        if len(parties) > 1:
            couplings.append(Coupling(tuple(parties), 1.0, members[0].place, label))
            warn_of_reversed_gain(couplings[-1], findings)
        elif complete:
            findings.warn(
                "lone-label",
                f"only one component has `shared: {label}`, so it is correlated with nothing",
                members[0].place,
                "check the label's spelling and case on the others; it does not reach other files",
            )
    return couplings


def warn_of_reversed_gain(coupling: Coupling, findings: Findings) -> None:
    """When a reading is reversed, a gain error turns with it and an offset does not."""
    positive = negative = ZERO
    for source in (source for party in coupling.parties for source in party.sources):
        if source.mixed_gain_on is not None:
            positive = positive + if_less(0, source.mixed_gain_on * source.u)
            negative = negative + if_less(source.mixed_gain_on * source.u, 0)
    findings.warn_if(
        positive * negative,
        "correlation-sign",
        lambda _: (
            f"{listed(party.name for party in coupling.parties)} are one error on readings of "
            "both signs, and all of it is taken as an offset, which cancels in their difference"
        ),
        coupling.place,
        "write its relative term and its fixed term as two components, since a gain error "
        "does not cancel",
    )


def _rows_named(text: Text, rows_of: Mapping[str, list[Row] | None]) -> list[Row]:
    name, dot, component = standard_name(text).partition(".")
    if name not in rows_of:
        raise error(f"`{name}` is not an input", text.place, suggestion(name, rows_of, "inputs"))
    rows = rows_of[name]
    if rows is None:
        raise BudgetError()
    if dot:
        names = {standard_name(row.component) for row in rows}
        if component not in names:
            hint = suggestion(component, sorted(names), "components")
            raise error(f"{name} has no component `{component}`", text.place, hint)
        if f"{component} (2)" in names:
            raise error(f"{name} has two components named `{component}`", text.place, "rename one")
        rows = [row for row in rows if standard_name(row.component) == component]
    else:
        rows = whole_input(rows)
    if not rows:
        raise error(
            f"{name} is exact, so it cannot be correlated", text.place, "give it an uncertainty"
        )
    return rows


def _declared(
    spec: Correlation, rows_of: Mapping[str, list[Row] | None], context: CompileContext
) -> Coupling:
    spec.require_intact()
    if len(spec.between) < 2:
        raise error(
            "a correlation needs two or more names",
            spec.where("between"),
            f"write it like {spec.example}",
        )
    named = [(text, _rows_named(text, rows_of)) for text in spec.between]
    if standard_word(spec.r) == "readings":
        return _from_readings(named, spec.place, context)
    number = leading_number(spec.r, spec.r.place)
    if number is None or number[1] or abs(number[0]) > 1:
        hint = "write a number from -1 to 1, or `readings`"
        raise error(f"`{spec.r}` is not a correlation coefficient", spec.r.place, hint)
    parties = []
    for text, rows in named:
        if any(isinstance(row, LinkRow) for row in rows):
            raise error(
                f"{text} comes from another budget, and `r` does not reach across files",
                text.place,
                "let both take what they share `from` one file",
            )
        parties.append(Party(str(text), tuple(source for row in rows for source in row.sources)))
        if "." not in text and number[0]:
            for source in parties[-1].sources:
                _warn_of_sign(text, source, context.findings)
    return Coupling(tuple(parties), float(number[0]), spec.place)


def _warn_of_sign(text: Text, source: Source, findings: Findings) -> None:
    findings.warn_if(
        if_less(source.sign, 0),
        "correlation-sign",
        lambda _: (
            f"{text} has a relative amount on a negative value, or a negative sensitivity, "
            "so that component enters this correlation with the opposite sign"
        ),
        text.place,
        "if r is meant between the values themselves, write that amount as a plain size",
    )


def _from_readings(
    named: list[tuple[Text, list[Row]]], place: Place, context: CompileContext
) -> Coupling:
    rows = [_row_with_readings(text, of_text) for text, of_text in named]
    parties = tuple(
        Party(str(text), row.sources) for (text, _), row in zip(named, rows, strict=True)
    )
    series = [row.sources[0].readings for row in rows]
    fixed = [values for values in series if isinstance(values, np.ndarray)]
    if 0 < len(fixed) < len(series):
        message = "some of these readings follow the points and some do not"
        raise error(message, place, "simultaneous readings must all be given in the same way")
    for number, row in enumerate(rows):
        if fixed and len(fixed[number]) != len(fixed[0]):
            raise error(
                f"simultaneous readings must be equally long, but {rows[0].quantity} has "
                f"{len(fixed[0])} and {parties[number].name} has {len(fixed[number])}",
                row.place,
                _ONE_OF_EACH,
            )
        if _n_and_dof(row) != _n_and_dof(rows[0]):
            message = "simultaneous readings must have the same `n` and `dof`"
            hint = f"make {parties[number].name} agree with {rows[0].quantity}"
            raise error(message, row.place, hint)
    if fixed:
        return Coupling(parties, type_a.correlation(fixed), place)
    pairs = combinations(range(len(rows)), 2)
    r = {(i, j): _r_by_point(rows[i], rows[j], context, place) for i, j in pairs}
    return Coupling(parties, np.zeros((len(rows), len(rows))), place, r_by_point=r)


def _row_with_readings(text: Text, rows: list[Row]) -> Row:
    found = [row for row in rows if any(source.readings is not None for source in row.sources)]
    if len(found) != 1:
        raise error(
            f"`r: readings` needs exactly one plain `readings` component in {text}",
            text.place,
            "name one as INPUT.COMPONENT; it cannot use range, safety_factor or autocorrelated",
        )
    return found[0]


def _r_by_point(first: Row, second: Row, context: CompileContext, place: Place) -> Node:
    from uncbudget.stats.series_by_point import SeriesByPoint

    per_point = context.per_point
    assert per_point is not None
    q, w = first.sources[0].readings, second.sources[0].readings
    assert isinstance(q, SeriesByPoint) and isinstance(w, SeriesByPoint)
    count_q, count_w = (per_point.node(each.counts.astype(np.float64)) for each in (q, w))
    context.findings.forbid(
        abs(count_q - count_w),
        lambda show: (
            f"simultaneous readings must be equally long, but {first.quantity} has "
            f"{show(count_q)} and {second.quantity} has {show(count_w)}"
        ),
        place,
        _ONE_OF_EACH,
    )
    unequal = np.flatnonzero(q.counts != w.counts)
    r = np.nan_to_num(q.without(unequal).correlation(w.without(unequal)))

    def reduction(point: int) -> Reduction:
        summary = f"r = {r[point]:.4g} with the readings of {second.quantity}"
        figures = {"r": float(r[point])}
        return Reduction(first.quantity, first.component, "correlation", "", summary, figures)

    per_point.reductions.append(reduction)
    return per_point.node(r)


def _n_and_dof(row: Row) -> tuple[float | None, float | None]:
    return row.size.divisor.constant, row.sources[0].dof.constant
