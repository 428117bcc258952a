"""What top-down components share: figures from one level, applied to a result at another."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

from uncbudget.compiler.amounts.reader import sign_of
from uncbudget.compiler.components.component import WrittenComponent
from uncbudget.compiler.components.relative_scatter import ONE_LEVEL
from uncbudget.errors import Place
from uncbudget.graph.nodes import Node, as_node, if_less
from uncbudget.model.sources import Row, Source, WrittenSize
from uncbudget.reading.text import Text
from uncbudget.units.unit import LOGARITHMIC, SCALES

_WITHOUT_TRUE_ZERO = (*SCALES, *LOGARITHMIC)


def row_at_level(
    component: WrittenComponent,
    name: str,
    u: Node,
    given: str,
    level: float | None,
    type: str = "B",
    dof: float = math.inf,
    sample: object = None,
) -> Row:
    """Given the `level` at which u was found, the row keeps that fraction of the estimate."""
    source = Source(u, dof=as_node(dof), sample=sample)
    size = WrittenSize("u", given=given)
    if level is not None:
        estimate, subject = component.estimate, component.subject
        source = replace(source, u=abs(estimate) * (u / level), sign=sign_of(estimate))
        share, whole = (100.0 * u / level, "%"), (abs(estimate), subject.unit.text)
        size = replace(size, worked=(f"{given}, ", share, " of ", whole))
        written = Text("relative: true", component.spec.where(component.key))
        component.context.amounts.doubts.warn_if_small(estimate, written, subject)
    return replace(component.row(source, type, size), component=name)


def warn_of_other_level(
    component: WrittenComponent,
    level: Node,
    references: Sequence[float],
    scatter: float,
    place: Place,
    hint: str,
) -> None:
    """Absolute rows say little about a result at quite another level than their references."""
    unit = component.subject.unit
    # A value of zero is a term added to the result, and a reference of zero goes with results
    # given as deviations. Neither is a level.
    if 0 in (level.constant, *references) or unit.kind in _WITHOUT_TRUE_ZERO:
        return
    if unit.text in component.context.units.custom:  # a scale, such as pH or HRC
        return
    size, low, high = abs(level), min(map(abs, references)), max(map(abs, references))
    factor = ONE_LEVEL * (1 + 1e-9)
    is_above = if_less(max(high * factor, high + 3 * scatter), size)
    is_below = if_less(size * factor, low) * if_less(size, low - 3 * scatter)
    where = f"its data lie at {low:.10g} to {component.shown(high, 10)}; their errors"
    if len(references) == 1:
        where = (
            f"its control sample is at {component.shown(references[0], 10)}; "
            "the control's scatter and bias"
        )
    component.context.findings.warn_if(
        is_above + is_below,
        "control-level",
        lambda show: (
            f"{component.subject.name} is {f'{show(level)} {unit.text}'.strip()}, but {where} "
            "are applied as they are, not in proportion"
        ),
        place,
        hint,
    )


def warn_of_unlike(
    component: WrittenComponent, found: float, reference: float, place: Place
) -> None:
    if component.subject.unit.kind not in _WITHOUT_TRUE_ZERO:
        component.context.findings.warn(
            "doubtful-reference",
            f"{component.shown(found, 6)} is compared with a reference of "
            f"{component.shown(reference, 6)}, which is more than any usual bias",
            place,
            f"check the unit of each: a bare figure is in {component.subject.unit.shown}",
        )
