"""An output's tolerance: its limits, and the rule that decides against them."""

from __future__ import annotations

from uncbudget.compiler.context import CompileContext
from uncbudget.compiler.subject import Subject
from uncbudget.errors import error
from uncbudget.graph.nodes import if_less
from uncbudget.model.measurand import Limits
from uncbudget.spec.budget import Tolerance
from uncbudget.stats.quantiles import normal_factor


def limits_of(spec: Tolerance, subject: Subject, context: CompileContext) -> Limits:
    amounts = context.amounts
    lower, upper = (
        None if text is None else amounts.value(text, subject) for text in (spec.lower, spec.upper)
    )
    if lower is None and upper is None:
        raise error(
            "`tolerance` needs `lower`, `upper` or both",
            spec.place,
            f"write it like {spec.example}",
        )
    if spec.guard is not None and spec.rule == "simple":
        raise error(
            "the simple rule has no guard band",
            spec.where("guard"),
            "add `rule: guarded`, or remove `guard`",
        )
    guard = 1.0 if spec.guard is None else spec.guard
    if spec.rule == "simple":
        guard = 0.0
    if guard < 0 and spec.rule == "four_way":
        raise error(
            "the four-way rule has a band on each side of a limit",
            spec.where("guard"),
            "write `guard` without a sign",
        )
    population = [key for key in ("in_tolerance", "process_sd") if spec.has(key)]
    if len(population) > 1:
        raise error(
            "`in_tolerance` and `process_sd` say the same thing",
            spec.where("process_sd"),
            "keep one",
        )
    if lower is None or upper is None:
        if population:
            message = "global risks are for a population centred between two limits"
            raise error(
                message, spec.where(population[0]), f"give both limits, or remove `{population[0]}`"
            )
        return Limits(lower, upper, spec.rule, guard, None)
    context.findings.forbid(
        if_less(lower, upper, 0, 1),
        lambda show: (
            f"the lower tolerance limit, {show(lower)}, is not below the upper, {show(upper)}"
        ),
        spec.place,
        "limits are values of the quantity, with their signs",
    )
    process_sd = None
    if spec.in_tolerance is not None:
        process_sd = (upper - lower) / (2 * normal_factor(spec.in_tolerance))
    elif spec.process_sd is not None:
        process_sd = amounts.size(spec.process_sd, subject).node
    return Limits(lower, upper, spec.rule, guard, process_sd)
