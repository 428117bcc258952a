"""A beta or a truncated normal with the estimate as its mean, u, and two bounds."""

from __future__ import annotations

from uncbudget.compiler.amounts.reader import finite, has_an_open_end
from uncbudget.compiler.components.component import WrittenComponent
from uncbudget.graph.nodes import Node, apply, if_less
from uncbudget.graph.operations import Operation
from uncbudget.stats.distributions import BETA, Distribution
from uncbudget.stats.fitted_shapes import widest_truncated_normal


def distances_to_bounds(
    component: WrittenComponent, distribution: Distribution, u: Node
) -> tuple[Node, Node]:
    """From the mean down to one bound and up to the other, in standard deviations."""
    spec, mean, findings = component.spec, component.estimate, component.context.findings
    place = spec.where("bounds")
    low, high = component.context.amounts.bounds(spec.bounds, place, component.subject)
    if distribution is BETA and has_an_open_end(low, high):
        hint = "for an open end, write `distribution: truncated_normal`"
        raise component.fault("bounds", "a beta distribution needs two finite bounds", hint)
    below, above = mean - finite(low), finite(high) - mean
    findings.forbid(
        1.0 - if_less(0, below) * if_less(0, above),
        lambda show: f"the estimate {show(mean)} is not between {show(low)} and {show(high)}",
        place,
        "the bounds are values of the quantity, and its estimate is the mean between them",
    )
    if distribution is BETA:
        widest, hint = apply("sqrt", below * above), "lower u, or widen the bounds"
    else:
        widest = apply(Operation("widest", widest_truncated_normal), below, above)
        hint = "the estimate and u are those after the cut; for a wider shape, use beta or gamma"
    findings.forbid(
        if_less(u, widest, 0, 1),
        lambda show: (
            f"no {distribution.name} distribution with this mean and these bounds has "
            f"u = {show(u)}; it must be below {show(widest)}"
        ),
        component.spec.where(component.key),
        hint,
    )
    return below / u, above / u
