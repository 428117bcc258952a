"""An output's `detection`: which input moves when the true value is taken to be another."""

from __future__ import annotations

from dataclasses import replace

from uncbudget.compiler.budget_file import BudgetFile
from uncbudget.errors import error, suggestion
from uncbudget.formula.parser import standard_name
from uncbudget.graph.nodes import in_order
from uncbudget.model.measurand import DetectionRule
from uncbudget.spec.budget import Detection

_USUAL_RISK = 0.05


def add_detection(budget: BudgetFile, name: str, spec: Detection) -> None:
    """For a budget that was compiled with a shift on each gross input."""
    gross, output = standard_name(spec.gross), budget.outputs[name]
    if gross not in budget.inputs.specs:
        hint = suggestion(gross, budget.inputs.specs, "inputs")
        raise error(
            f"`gross` must name an input, and `{spec.gross}` is none", spec.gross.place, hint
        )
    shift = budget.inputs.shifts[gross]
    if shift not in in_order([output.measurand.node], lambda node: node.value is None):
        hint = "name the input, in this file, that carries the sample's signal"
        raise error(f"{name} does not follow the value of {gross}", spec.gross.place, hint)
    risks = [_USUAL_RISK if risk is None else risk for risk in (spec.alpha, spec.beta)]
    for key, risk in zip(("alpha", "beta"), risks, strict=True):
        if not 1e-15 < risk <= 0.5:
            hint = "it is the probability of an error: write 5%, and not 95%"
            raise error(f"`{key}` must be above 0 and at most 50%", spec.where(key), hint)
    sizes = [source.u for row in budget.rows_of[gross] or () for source in row.sources]
    if shift not in in_order(sizes, lambda node: node.value is None):
        budget.context.findings.warn(
            "gross-fixed",
            f"no uncertainty of {gross} follows its value, so the limits of {name} take it to "
            "scatter as much in a blank as in this sample",
            spec.gross.place,
            "for a count, write `distribution: poisson`; if the scatter is the same at every "
            "level, add `allow: [gross-fixed]`",
        )
    rule = DetectionRule(str(budget.inputs.specs[gross][0]), shift, risks[0], risks[1], spec.place)
    budget.outputs[name] = replace(output, measurand=replace(output.measurand, detection=rule))
