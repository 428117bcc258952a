"""Which kind each component is, and which keys go with it."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from importlib import import_module

from uncbudget.compiler.components import (
    control,
    draws,
    groups,
    precision,
    readings,
    type_a,
    type_b,
)
from uncbudget.compiler.components.component import WrittenComponent
from uncbudget.compiler.context import CompileContext
from uncbudget.compiler.subject import Subject
from uncbudget.errors import Problems, error, listed
from uncbudget.graph.nodes import Node, if_less
from uncbudget.model.sources import ONE, Candidate, Row
from uncbudget.reading.text import Map, Text
from uncbudget.records import frozen
from uncbudget.spec.base import keys_of
from uncbudget.spec.components import Component
from uncbudget.stats.distributions import DISTRIBUTIONS
from uncbudget.units.unit import PLAIN, Unit

_LABELS = ("name", "description")
_USUAL = (*_LABELS, "type", "category", "shared")
_DOF = ("dof", "reliability")
_SIZED = (*_USUAL, *_DOF, "sensitivity")
_SHAPED = ("distribution", "beta", "limit_tolerance", "bounds")
_DATA = (*_SIZED, "n", "estimator", "relative")


@frozen
class ComponentKind:
    """All that is known of one size key, but for its field in the spec."""

    build: Callable[[WrittenComponent], list[Row]]
    other_keys: tuple[str, ...]
    estimators: tuple[str, ...] = ()  # the choices of `estimator`, with the default first
    is_one_row: bool = True  # so it can be a candidate of `largest_of`
    # For an input that states no unit, or no value: what this component says of it.
    unit: Callable[[Component, CompileContext], Unit | None] | None = None
    estimate: Callable[[Component, Subject, CompileContext], Node] | None = None
    is_observed: bool = False  # its unit and its estimate then go before those of other kinds


def _largest_of(component: WrittenComponent) -> list[Row]:
    """Every candidate becomes a row; at each point all but the largest are switched off."""
    if not component.spec.largest_of:
        raise component.fault(
            "largest_of", "`largest_of` is empty", "list the components to compare"
        )
    rows = []
    for candidate in component.spec.largest_of:
        spec = _with_outer_keys(candidate, component.spec)
        key = size_key(spec)
        if not KINDS[key].is_one_row:
            raise error(
                f"`{key}` cannot stand in `largest_of`", spec.where(key), "list it by itself"
            )
        alone = component.is_alone and len(component.spec.largest_of) == 1
        rows += KINDS[key].build(
            replace(component, spec=spec, key=key, is_alone=alone, estimators=KINDS[key].estimators)
        )
    sizes = [row.sources[0].u for row in rows]
    _record_winner(component, rows, sizes)
    return [
        _as_candidate(row, _is_largest(index, sizes), component.spec)
        for index, row in enumerate(rows)
    ]


def _is_largest(index: int, sizes: list[Node]) -> Node:
    """1 or 0 at each point. The first of equals wins."""
    wins = ONE
    for earlier in sizes[:index]:
        wins = wins * if_less(earlier, sizes[index])
    for later in sizes[index + 1 :]:
        wins = wins * if_less(sizes[index], later, 0, 1)
    return wins


def _as_candidate(row: Row, wins: Node, contest: Component) -> Row:
    (source,) = row.sources
    return replace(
        row,
        component=str(contest.name or row.component),
        sources=(replace(source, u=source.u * wins, offset=source.offset * wins),),
        candidate=Candidate(contest, wins),
    )


def _record_winner(component: WrittenComponent, rows: list[Row], sizes: list[Node]) -> None:
    known = [size.constant for size in sizes if size.constant is not None]
    if len(known) == len(rows):
        compared = ", ".join(
            f"{r.component} {component.shown(u)}" for r, u in zip(rows, known, strict=True)
        )
        winner = rows[known.index(max(known))].component
        component.record("largest_of", f"u of {compared}; {winner} is the largest", u=max(known))


def _with_outer_keys(candidate: Component, outer: Component) -> Component:
    inherited = [key for key in outer.given_keys if key in _SIZED and key != "name"]
    for key in inherited:
        if candidate.has(key) and key != "description":
            hint = "give it on `largest_of` or on its components, not on both"
            raise error(f"`{key}` is given twice", candidate.where(key), hint)
    pairs = {**{key: outer.given[key] for key in inherited}, **candidate.given}
    given = Map(((Text(key, value.place), value) for key, value in pairs.items()), candidate.place)
    return candidate.model_copy(
        update={key: getattr(outer, key) for key in inherited} | {"given": given}
    )


def _late(name: str) -> Callable[[WrittenComponent], list[Row]]:
    """The function of this name in the module of this name, loaded when a budget uses it."""

    def build(component: WrittenComponent) -> list[Row]:
        rows: list[Row] = getattr(import_module(f"{__package__}.{name}"), name)(component)
        return rows

    return build


KINDS = {
    "u": ComponentKind(type_b.standard, (*_SIZED, *_SHAPED)),
    "U": ComponentKind(type_b.expanded, (*_SIZED, *_SHAPED, "k", "p")),
    "half_width": ComponentKind(type_b.half_width, (*_SIZED, *_SHAPED)),
    "limits": ComponentKind(
        type_b.limits,
        (*_USUAL, *_DOF, *_SHAPED, "mode"),
        unit=type_b.unit_of_limits,
        estimate=type_b.centre_of_limits,
    ),
    "resolution": ComponentKind(type_b.resolution, (*_SIZED, "distribution")),
    "s": ComponentKind(type_b.known_deviation, (*_SIZED, "n", "distribution")),
    "readings": ComponentKind(
        readings.readings,
        (*_DATA, "safety_factor", "autocorrelated"),
        estimators=("standard", "range"),
        unit=readings.unit_of_readings,
        estimate=readings.mean_of_readings,
        is_observed=True,
    ),
    "groups": ComponentKind(
        groups.groups,
        (*_DATA, "n_groups"),
        estimators=("pooled", "checked", "intermediate"),
        unit=groups.unit_of_groups,
        estimate=groups.mean_of_groups,
        is_observed=True,
    ),
    "pairs": ComponentKind(type_a.pairs, _DATA, estimators=("standard", "signed", "absolute")),
    "draws": ComponentKind(
        draws.draws, _USUAL, unit=draws.unit_of_draws, estimate=draws.mean_of_draws
    ),
    "nested": ComponentKind(_late("nested"), (*_LABELS, "category", "relative"), is_one_row=False),
    "residual_of": ComponentKind(_late("residual_of"), (*_USUAL, "sensitivity", "n", "readings")),
    "largest_of": ComponentKind(_largest_of, _SIZED, is_one_row=False),
    "precision": ComponentKind(precision.precision, (*_USUAL, *_DOF)),
    "control": ComponentKind(control.control, _LABELS, is_one_row=False),
    "trueness": ComponentKind(_late("trueness"), (*_LABELS, "category"), is_one_row=False),
}


def component_keys(spec: Component) -> list[str]:
    return [key for key in spec.given_keys if key in keys_of(Component)]


def size_key(spec: Component) -> str:
    given = component_keys(spec)
    sizes = [key for key in given if key in KINDS]
    if "residual_of" in sizes and "readings" in sizes:
        sizes.remove("readings")
    if not sizes and spec.distribution and DISTRIBUTIONS[spec.distribution].u_by_mean:
        sizes = ["u"]
    if not sizes:
        hint = f"add one of {listed(KINDS, 20)}"
        raise error("this component has no size", spec.where(given[0] if given else ""), hint)
    if len(sizes) > 1:
        hint = "list each as its own item under `components`"
        if "limits" in sizes and spec.distribution in ("beta", "truncated_normal"):
            hint = "write `bounds` in place of `limits`"
        raise error(f"one component cannot have both {listed(sizes)}", spec.where(sizes[1]), hint)
    for key in given:
        if key != sizes[0] and key not in KINDS[sizes[0]].other_keys:
            owners = listed(name for name, kind in KINDS.items() if key in kind.other_keys)
            hint = f"remove it, or check the size key: `{key}` goes with {owners}"
            raise error(f"`{key}` does not apply to `{sizes[0]}`", spec.where(key), hint)
    return sizes[0]


def flattened(specs: Sequence[Component]) -> Iterator[Component]:
    for spec in specs:
        yield spec
        yield from spec.largest_of


def _observed_first(specs: Sequence[Component]) -> list[tuple[ComponentKind, Component]]:
    found = [
        (kind, spec) for spec in flattened(specs) for key, kind in KINDS.items() if spec.has(key)
    ]
    return sorted(found, key=lambda pair: not pair[0].is_observed)


def unit_from(specs: Sequence[Component], context: CompileContext) -> Unit:
    for kind, spec in _observed_first(specs):
        if kind.unit and (unit := kind.unit(spec, context)):
            return unit
    return PLAIN


def estimate_from(
    specs: Sequence[Component], subject: Subject, context: CompileContext
) -> Node | None:
    for kind, spec in _observed_first(specs):
        if kind.estimate:
            return kind.estimate(spec, subject, context)
    return None


def resolutions(specs: Sequence[Component]) -> tuple[Component, ...]:
    return tuple(spec for spec in flattened(specs) if spec.resolution is not None)


def build_rows(
    specs: Sequence[Component],
    subject: Subject,
    context: CompileContext,
    has_own_value: bool,
    on_output: bool = False,
    has_other_rows: bool = False,
) -> list[Row]:
    rows, problems = [], Problems()
    for spec in specs:
        with problems.gather():
            key = size_key(spec)
            rows += KINDS[key].build(
                WrittenComponent(
                    spec,
                    key,
                    subject,
                    context,
                    has_own_value,
                    len(specs) == 1 and not has_other_rows,
                    on_output,
                    KINDS[key].estimators,
                )
            )
    problems.raise_any()
    return list(with_distinct_names(rows))


def with_distinct_names(rows: list[Row]) -> Iterator[Row]:
    """So that each component can be told apart in a diff, and named in a correlation."""
    owners: dict[str, dict[int, int]] = {}
    for row in rows:
        numbers = owners.setdefault(row.component, {})
        number = numbers.setdefault(row.identity, len(numbers) + 1)
        yield row if number == 1 else replace(row, component=f"{row.component} ({number})")


def with_errors(node: Node, rows: Sequence[Row], per_unit: float = 1.0) -> Node:
    for row in rows:
        node = node + row.sources[0].leaf / per_unit
    return node
