"""From what a set of readings comes to, to its row. Each figure may differ from point to point."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from uncbudget.arrays import Array
from uncbudget.compiler.amounts.reader import sign_of
from uncbudget.compiler.components.component import WrittenComponent
from uncbudget.compiler.components.given import source_of, times_sensitivity
from uncbudget.graph.nodes import Node, apply, as_node, if_less
from uncbudget.model.sources import ONE, Row, Source, Worked
from uncbudget.reading.text import Text
from uncbudget.records import frozen
from uncbudget.stats.type_a import Scatter

if TYPE_CHECKING:
    from uncbudget.stats.series_by_point import SeriesByPoint


@frozen
class ReducedReadings:
    mean: Node
    s: Node  # of one reading
    dof: Node
    averaged: Node  # how many readings the reported result is the mean of
    origin: Worked  # of s, as in `s of 5 readings`


def reduced(scatter: Scatter, averaged: int, mean: float, origin: str) -> ReducedReadings:
    """For data that are the same at every point."""
    return ReducedReadings(
        as_node(mean), as_node(scatter.s), as_node(scatter.dof), as_node(averaged), (origin,)
    )


def row_of_readings(
    component: WrittenComponent,
    data: ReducedReadings,
    readings: Array | SeriesByPoint | None = None,
) -> Row:
    """`readings` are kept for `r: readings`, where s is their plain standard deviation."""
    findings = component.context.findings
    if component.is_alone:
        findings.warn_if(
            if_less(0, data.s, 0, 1),
            "zero-scatter",
            lambda _: (
                f"the readings of {component.subject.name} do not scatter, so "
                "its uncertainty is zero"
            ),
            component.spec.where(component.key),
            "add the display's step as a second component, as in "
            f"`components: [{{{component.key}: …}}, {{resolution: 0.1}}]`; "
            "`largest_of` in place of `components` counts only the larger",
        )
    s, sign = data.s, ONE
    origin = (*data.origin, source_of(getattr(component.spec, component.key)))
    if component.spec.relative:
        word, level = ("each", ONE) if component.spec.relative == "each" else ("true", data.mean)
        place = component.spec.where("relative")
        findings.forbid(
            if_less(1e-12 * data.s, abs(level), 0, 1),
            lambda _: "these data have a mean of zero",
            place,
            "remove `relative`",
        )
        s, sign = (
            abs(component.estimate) * (data.s / abs(level)),
            sign_of(component.estimate * level),
        )
        whole = abs(component.estimate), component.subject.unit.text
        origin += (", ", (100.0 * data.s / abs(level), "%"), " of ", whole)
        component.context.amounts.doubts.warn_if_small(
            component.estimate, Text(f"relative: {word}", place), component.subject
        )
    return row_of_mean(
        component, Source(s, dof=data.dof, sign=sign, readings=readings), data.averaged, origin
    )


def row_of_mean(
    component: WrittenComponent, one_reading: Source, averaged: Node, origin: Worked
) -> Row:
    """u = s/√n (JCGM 100 4.2.3), from a source whose u is the s of one reading."""
    s, sign = one_reading.u, one_reading.sign
    if component.spec.sensitivity is not None:
        factor = component.context.amounts.sensitivity(
            component.spec.sensitivity, component.subject
        )
        if factor.unit.text:
            message = "data are in the quantity's own unit, so their sensitivity is a plain number"
            raise component.fault(
                "sensitivity", message, "make them an input of their own in the model"
            )
        s, sign = s * abs(factor.node), sign * sign_of(factor.node)
    root_n = apply("sqrt", averaged)
    source = replace(one_reading, u=s / root_n, sign=sign)
    worked = (*origin, *times_sensitivity(component.spec), ", n = ", (averaged, ""))
    return component.row(source, "A", replace(component.written_size("s", root_n), worked=worked))
