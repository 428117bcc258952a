"""What changed between two results, and which components caused it."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from uncbudget.errors import Place
from uncbudget.model.compiled import Model
from uncbudget.numerals import significant
from uncbudget.records import frozen
from uncbudget.tasks.baseline import SavedOutput, SavedPoint, Side

_NOTHING = SavedPoint(outputs={})
CORRELATION = "correlation terms"


@frozen
class ComparedComponent:
    """A component's state on one side. A linked row is followed to the components behind it."""

    contribution: float
    variance: float
    u: float | None = None
    dof: float | None = None
    distribution: str | None = None
    sensitivity: float | None = None


@frozen
class ComponentChange:
    file: str | None  # for a component in a linked budget
    input: str
    component: str
    change: str  # added, removed or changed
    old: ComparedComponent | None
    new: ComparedComponent | None
    effect: float  # its part of the change in u; the effects add up to that change


@frozen
class ComparedFigures:
    unit: str
    value: float
    u: float | None
    k: float | None
    U: float
    statement: str
    decision: str | None
    lower: float | None  # the tolerance limits
    upper: float | None
    cmc: float | None
    floored: bool
    threshold: float | None
    detection_limit: float | None


@frozen
class OutputChange:
    changed: bool
    old: ComparedFigures | None
    new: ComparedFigures | None
    components: list[ComponentChange]

    @property
    def turns_the_decision(self) -> bool:
        return (
            self.old is not None and self.new is not None and self.old.decision != self.new.decision
        )


@frozen
class PointChange:
    number: int | None
    point: dict[str, float | str | None]
    outputs: dict[str, OutputChange]
    estimates: dict[str, tuple[str, str]]  # of the inputs whose value changed
    corrections: dict[str, tuple[str, str]]  # of those whose instrument now gives another

    @property
    def changed(self) -> bool:
        return any(output.changed for output in self.outputs.values())


@frozen
class NewCertificate:
    instrument: str
    old: str | None
    new: str | None


@frozen
class Comparison:
    old: str
    new: str
    has_points: bool
    # Without points, one entry; with them, one for each point that changed.
    points: list[PointChange]
    certificates: list[NewCertificate]

    @property
    def changed(self) -> bool:
        return any(point.changed for point in self.points)

    @property
    def decisions(self) -> list[tuple[PointChange, str]]:
        """Each point and output whose decision is another."""
        return [
            (point, name)
            for point in self.points
            for name, output in point.outputs.items()
            if output.turns_the_decision
        ]


def compare(old: Side, new: Side, tolerance: float | None) -> Comparison:
    before = {each.file: each.certificate for each in old.instruments}
    certificates = [
        NewCertificate(each.name, before[each.file], each.certificate)
        for each in new.instruments
        if before.get(each.file, each.certificate) != each.certificate
    ]
    has_points = old.has_points or new.has_points
    return Comparison(old.name, new.name, has_points, _points(old, new, tolerance), certificates)


def _points(old: Side, new: Side, tolerance: float | None) -> list[PointChange]:
    if not (old.has_points or new.has_points):
        return [_compare_point(None, old.at(0), new.at(0), tolerance)]
    changes = (
        _compare_point(
            index + 1,
            _point(old, index),
            _point(new, index),
            tolerance,
        )
        for index in _candidates(old, new)
    )
    return [change for change in changes if change.changed]


def _point(side: Side, index: int) -> SavedPoint:
    return side.at(index) if index < side.count else _NOTHING


def _candidates(old: Side, new: Side) -> Iterable[int]:
    """The points that may differ. Two budgets that report alike are screened as arrays."""
    every = range(max(old.count, new.count))
    if not (old.live and new.live and old.count == new.count):
        return every
    (old_model, old_result), (new_model, new_result) = old.live, new.live
    before, after = old_result.points, new_result.points
    if before is None or after is None:
        return every
    if "mcm" in (old_model.method, new_model.method):
        return every
    outputs = (*old_model.outputs, *new_model.outputs)
    if any(
        each.cmc
        or each.detection
        or each.quantification_limit
        or each.step
        or each.rounding.states_dof
        for each in outputs
    ):
        return every  # equal figures may then be stated differently
    if _reporting_rules(old_model) != _reporting_rules(new_model):
        return every
    differs = np.zeros(old.count, dtype=bool)
    for name, a in before.figures.items():
        b = after.figures[name]
        differs |= (a.value != b.value) | (a.u != b.u) | (a.U != b.U) | (a.decision != b.decision)
    return [int(index) for index in np.flatnonzero(differs)]


def _reporting_rules(model: Model) -> list[tuple[object, ...]]:
    """All but the figures that goes into the statements of the outputs."""
    nowhere = Place("")
    return [
        (
            each.name,
            each.unit,
            each.rounding,
            each.limits is None,
            replace(each.coverage, place=nowhere),
        )
        for each in model.outputs
    ]


def _compare_point(
    number: int | None, old: SavedPoint, new: SavedPoint, tolerance: float | None
) -> PointChange:
    outputs = {}
    for name in dict.fromkeys([*new.outputs, *old.outputs]):
        before, after = old.outputs.get(name), new.outputs.get(name)
        if before and after:
            changed, components = _is_change(before, after, tolerance), _components(before, after)
        else:
            changed, components = True, []
        outputs[name] = OutputChange(changed, _figures(before), _figures(after), components)
    was, now = _estimates(old), _estimates(new)
    corrections = _differences(_corrections(old), _corrections(new))
    return PointChange(number, new.point or old.point, outputs, _differences(was, now), corrections)


def _estimates(point: SavedPoint) -> dict[str, str]:
    return {name: f"{each.value:.14g} {each.unit}".strip() for name, each in point.inputs.items()}


def _corrections(point: SavedPoint) -> dict[str, str]:
    return {
        name: f"{each.instrument.correction:.8g} {each.instrument.unit}".strip()
        for name, each in point.inputs.items()
        if each.instrument
    }


def _differences(was: dict[str, str], now: dict[str, str]) -> dict[str, tuple[str, str]]:
    return {name: (was[name], text) for name, text in now.items() if was.get(name, text) != text}


def _decision(output: SavedOutput) -> str | None:
    decisions = [output.conformity.decision] if output.conformity else []
    if output.detection:
        decisions.append("detected" if output.detection.detected else "not_detected")
    return ", ".join(decisions) or None


def _limits(output: SavedOutput) -> list[float]:
    return [output.detection.threshold, output.detection.limit or 0] if output.detection else []


def _figures(output: SavedOutput | None) -> ComparedFigures | None:
    if output is None:
        return None
    limits = output.conformity
    return ComparedFigures(
        output.unit,
        output.value,
        output.u,
        output.k,
        output.U,
        output.statement,
        _decision(output),
        lower=limits.lower if limits else None,
        upper=limits.upper if limits else None,
        cmc=output.cmc,
        floored=output.floored,
        threshold=output.detection.threshold if output.detection else None,
        detection_limit=output.detection.limit if output.detection else None,
    )


def _is_change(old: SavedOutput, new: SavedOutput, tolerance: float | None) -> bool:
    """Whether the output differs as it is reported or, given a relative tolerance, by more.

    That is |ΔU| > tolerance·U, |Δu| > tolerance·u or |Δy| > tolerance·U, with the old U and u.
    The value y is held against U, as 1 % of 10 MHz would hide any change that matters; only if U
    is 0 is it held against itself. Another unit or decision is always a change.
    """
    if (old.unit, _decision(old)) != (new.unit, _decision(new)):
        return True
    if tolerance is None:
        was, now = ([significant(limit) for limit in _limits(side)] for side in (old, new))
        return (old.reported, old.statement, was) != (new.reported, new.statement, now)
    if (old.u is None) != (new.u is None):
        return True
    pairs = (
        (old.U, new.U, old.U),
        (old.u or 0, new.u or 0, old.u or 0),
        (old.value, new.value, old.U or old.value),
        *zip(_limits(old), _limits(new), _limits(old), strict=True),
    )
    return any(
        abs(after - before) > tolerance * abs(scale) * (1 + 1e-9) for before, after, scale in pairs
    )


def _parts(output: SavedOutput) -> dict[tuple[str | None, str, str], ComparedComponent]:
    """The terms of u², by file, input and component.

    u² = Σ(cᵢ·uᵢ)² + 2·Σᵢ<ⱼ cᵢ·cⱼ·u(xᵢ, xⱼ) (GUM 5.2.2). The second sum is what the rows leave of
    u², and is one term. A source that arrives through several links has its cᵢ·uᵢ added first.
    """
    parts: dict[tuple[str | None, str, str], ComparedComponent] = {}
    for row in output.budget:
        for origin in row.origins:
            key = origin.file, origin.input, origin.component
            total = origin.contribution + (parts[key].contribution if key in parts else 0)
            parts[key] = ComparedComponent(total, total * total)
        if not row.origins:
            # Only the higher-order row has no distribution, and its variance may be negative.
            if row.distribution:
                variance = row.contribution * row.contribution
            else:
                variance = row.contribution * abs(row.contribution)
            parts[None, row.input, row.component] = ComparedComponent(
                row.contribution, variance, row.u, row.dof, row.distribution, row.sensitivity
            )
    variances = [part.variance for part in parts.values()]
    rest = output.gum.u * output.gum.u - math.fsum(variances) if output.gum else 0.0
    if abs(rest) > 1e-12 * max(map(abs, variances), default=0):
        parts[None, "", CORRELATION] = ComparedComponent(
            math.copysign(math.sqrt(abs(rest)), rest), rest
        )
    return parts


def _same(old: ComparedComponent, new: ComparedComponent) -> bool:
    pairs = (old.contribution, new.contribution), (old.u, new.u), (old.dof, new.dof)
    return old.distribution == new.distribution and all(
        math.isclose(a or 0, b or 0, rel_tol=1e-9) for a, b in pairs
    )


def _has_its_rows(output: SavedOutput) -> bool:
    """A result saved with --summary has none, and one with u = 0 needs none."""
    if output.gum is None:
        return False
    return bool(output.budget) or not output.gum.u


def _components(old: SavedOutput, new: SavedOutput) -> list[ComponentChange]:
    """The components that differ, each with its effect on u, the largest first.

    u_new − u_old = (u_new² − u_old²)/(u_new + u_old), and u² is a sum of variances vᵢ. So the
    effects Δvᵢ/(u_new + u_old) add up to the change in u exactly, however large it is.
    """
    if old.unit != new.unit or not _has_its_rows(old) or not _has_its_rows(new):
        return []
    before, after = _parts(old), _parts(new)
    total = sum(output.gum.u for output in (old, new) if output.gum)
    changes = []
    for key in dict.fromkeys([*after, *before]):
        was, now = before.get(key), after.get(key)
        if was is None:
            kind = "added"
        elif now is None:
            kind = "removed"
        elif _same(was, now):
            continue
        else:
            kind = "changed"
        gained = (now.variance if now else 0) - (was.variance if was else 0)
        changes.append(ComponentChange(*key, kind, was, now, gained / total if total else 0.0))
    return sorted(changes, key=lambda change: -abs(change.effect))
