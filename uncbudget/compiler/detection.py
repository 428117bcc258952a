"""An output's `detection`: which input moves when the true value is taken to be another."""

from __future__ import annotations

from dataclasses import replace

from uncbudget.compiler.budget_file import BudgetFile
from uncbudget.compiler.context import Residuals
from uncbudget.errors import Place, error, suggestion
from uncbudget.formula.parser import standard_name
from uncbudget.graph.derivatives import along
from uncbudget.graph.nodes import Node, as_node, if_less, in_order
from uncbudget.model.measurand import DetectionRule
from uncbudget.model.sources import Source
from uncbudget.spec.budget import Detection
from uncbudget.stats.distributions import POISSON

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
    _warn_of_its_scatter(budget, gross, name, spec.gross.place)
    rule = DetectionRule(str(budget.inputs.specs[gross][0]), shift, risks[0], risks[1], spec.place)
    budget.outputs[name] = replace(output, measurand=replace(output.measurand, detection=rule))


def _warn_of_its_scatter(budget: BudgetFile, gross: str, name: str, place: Place) -> None:
    """The limits rest on how the gross input would scatter in a blank."""
    shift, findings = budget.inputs.shifts[gross], budget.context.findings
    sources = [source for row in budget.rows_of[gross] or () for source in row.sources]

    def follows(*nodes: Node) -> bool:
        return shift in in_order(nodes, lambda node: node.value is None)

    def vanishes(source: Source) -> bool:
        """Only a share of the value takes that value's sign."""
        is_weighted = isinstance(source.sample, Residuals) and source.sample.factor_at is not None
        return is_weighted or follows(source.sign)

    if not follows(*(source.u for source in sources)):
        findings.warn(
            "gross-fixed",
            f"no uncertainty of {gross} follows its value, so the limits of {name} take it to "
            "scatter as much in a blank as in this sample",
            place,
            "for a count, write `distribution: poisson`; if the scatter is the same at every "
            "level, add `allow: [gross-fixed]`",
        )
    elif all(map(vanishes, sources)):
        findings.warn(
            "gross-doubtful",
            f"the u of {gross} shrinks with its value and vanishes at zero, "
            f"so the limits of {name} are probably too low",
            place,
            f"give {gross} a component for the scatter of a blank; "
            'for a count rate over the time t, write `u: "= sqrt(value / t)"`',
        )
    if any(source.distribution is POISSON for source in sources):
        node = budget.outputs[name].measurand.node
        leaf = next(source.leaf for source in sources if source.distribution is POISSON)
        findings.warn_if(
            if_less(along(node, {leaf: as_node(1)}) or 0.0, 0),
            "gross-doubtful",
            lambda _: f"{name} falls as the count {gross} rises, so that seems to be a background",
            place,
            "`gross` names the count of the sample",
        )
