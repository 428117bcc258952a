"""Outputs: their units, their own components, and how they are reported and checked."""

from __future__ import annotations

from dataclasses import replace
from decimal import Decimal

from uncbudget.compiler.components.kinds import build_rows, flattened, resolutions, with_errors
from uncbudget.compiler.context import CompileContext
from uncbudget.compiler.definitions import Definition
from uncbudget.compiler.inputs import control_bias, with_bias
from uncbudget.compiler.reporting import (
    cmc_of,
    coverage_rule,
    quantification_limit_of,
    report_settings,
    rounding_rule,
    step_of,
)
from uncbudget.compiler.subject import Subject
from uncbudget.compiler.tolerance import limits_of
from uncbudget.errors import BudgetError, error
from uncbudget.graph.findings import Findings
from uncbudget.graph.nodes import Node, as_node, estimate_of
from uncbudget.model.compiled import Intermediate
from uncbudget.model.measurand import Limits, Measurand, Requirement, StatedFigure
from uncbudget.model.sources import Row
from uncbudget.reading.numbers import is_infinite, number_and_rest, read_decimal
from uncbudget.reading.text import Map, Text
from uncbudget.records import frozen
from uncbudget.spec.base import Section
from uncbudget.spec.budget import BudgetSpec, Coverage, Output, Require, Stated
from uncbudget.units.arithmetic import natural_unit
from uncbudget.units.conversion import Conversion, convert
from uncbudget.units.quantity import Quantity
from uncbudget.units.unit import PLAIN, SCALES, Kind, Unit, factor_between
from uncbudget.warning_codes import WARNING_CODES


@frozen
class CompiledOutput:
    measurand: Measurand
    reported: Quantity  # in the output's unit
    unit: Unit
    onward: Quantity  # as later equations see it: with the output's components, in its old unit
    rows: list[Row]


def compile_output(
    name: Text,
    spec: Output,
    definition: Definition,
    budget: BudgetSpec,
    coverage_given: Coverage | None,
    context: CompileContext,
    bias_leaf: Node,
) -> CompiledOutput:
    spec.require_intact()
    quantity = definition.quantity
    reported, subject = in_reported_unit(name, spec, definition, context)
    for part in flattened(spec.components):
        if part.has("limits"):
            hint = "use `half_width`, with half the distance between the limits"
            raise error(
                "an output's components are centred on it, so they have no `limits`",
                part.where("limits"),
                hint,
            )
    bias = control_bias(spec.components, subject, context)
    subject = replace(
        subject,
        estimate=estimate_of(reported.node) - bias,
        resolutions=resolutions(spec.components),
    )
    rows = build_rows(spec.components, subject, context, has_own_value=True, on_output=True)
    per_unit = factor_between(quantity.unit, reported.unit)

    def with_own_terms(before: Quantity, factor: float) -> Quantity:
        node = with_errors(before.node - bias / factor, rows, factor)
        literal = before.literal if node is before.node else None
        return replace(before, node=with_bias(node, bias / factor, bias_leaf), literal=literal)

    onward, reported = with_own_terms(quantity, per_unit), with_own_terms(reported, 1.0)
    limits = limits_of(spec.tolerance, subject, context) if spec.tolerance else None
    report = report_settings(budget.report, spec.report)
    measurand = Measurand(
        str(name),
        reported.node,
        subject.unit.text,
        name.place,
        str(spec.description or ""),
        coverage_rule(budget.coverage, spec.coverage, coverage_given, name.place),
        rounding_rule(report),
        lambda text: context.amounts.size(text, replace(subject, unit_in_doubt=None)).node,
        _stated(spec.stated, subject, context) if spec.stated else (),
        _requirements(spec.require, limits, subject, context) if spec.require else (),
        limits,
        cmc_of(report, subject, context.amounts),
        step_of(report, subject, context.amounts),
        quantification_limit_of(report, subject, context.amounts),
    )
    return CompiledOutput(measurand, reported, subject.unit, onward, rows)


def in_reported_unit(
    name: Text, spec: Output, definition: Definition, context: CompileContext
) -> tuple[Quantity, Subject]:
    quantity, own_unit = definition.quantity, definition.own_unit
    if quantity.imaginary:
        hint = f"report its parts, as in `{name}_re = re({name})`; there are also im, abs and arg"
        raise error(f"{name} is complex, and an output is real", name.place, hint)
    findings, written = context.findings, spec.unit
    place = name.place if written is None else written.place
    unit = own_unit if written is None else context.units.read(written, place)
    if context.units.labels_only:
        if written is not None and own_unit is not None and own_unit.text:
            context.amounts.conversion(written, written, Subject(str(name), own_unit))
        return quantity, Subject(str(name), unit or PLAIN, estimate_of(quantity.node))
    in_doubt = None
    if unit is None:
        unit = definition.printed_unit or natural_unit(quantity)
        if unit.text:
            in_doubt = unit
        elif quantity.unit.factor != 1:  # a percentage that comes out as a fraction
            in_doubt = quantity.unit
        # The unit follows from the formula, so there is no factor of 2π to ask about.
        quantity = replace(quantity, has_pi=True)
    if quantity.unit.kind is Kind.LEVEL and quantity.scale_count != 1:
        raise error(
            f"{name} adds or scales levels in {quantity.unit.text}, and the result is not a level",
            name.place,
            "give corrections and gains in dB",
        )
    reported = convert(quantity, unit, place, str(name), findings, definition.unit_hint)
    if quantity.rpm_at:
        findings.warn(
            "rpm",
            "rpm counts turns (1/60 per second), and this product has no `pi`",
            quantity.rpm_at,
            "if it needs the angular velocity, as power does, write 2 * pi * n, "
            "and no constant such as 9550",
        )
    is_difference = unit.kind in SCALES and reported.scale_count == 0
    return reported, Subject(str(name), unit, estimate_of(reported.node), in_doubt, is_difference)


def as_intermediates(
    name: Text, definition: Definition, context: CompileContext
) -> list[Intermediate]:
    quantity = definition.quantity
    if quantity.imaginary is None:
        return [_as_intermediate(name, definition, context)]
    return [
        _as_intermediate(
            Text(f"{part}({name})", name.place),
            replace(definition, quantity=replace(quantity, node=node, imaginary=None)),
            context,
        )
        for part, node in (("re", quantity.node), ("im", quantity.imaginary))
    ]


def _as_intermediate(name: Text, definition: Definition, context: CompileContext) -> Intermediate:
    """In the unit that it would have as an output that names none."""
    silent = replace(context, findings=Findings(WARNING_CODES))
    unnamed = Output.model_construct(given=Map((), name.place))
    try:
        quantity, subject = in_reported_unit(name, unnamed, definition, silent)
    except BudgetError:  # such as a sum of two levels, which only the next step makes sense of
        return Intermediate(str(name), definition.quantity.node, definition.quantity.unit.text)
    return Intermediate(str(name), quantity.node, subject.unit.text)


def _figures(section: Section) -> list[tuple[str, Text]]:
    return [(key, section.given[key]) for key in section.given_keys]


def _stated(spec: Stated, subject: Subject, context: CompileContext) -> tuple[StatedFigure, ...]:
    amounts, found = context.amounts, []
    for key, text in _figures(spec):
        conversion, unit, relative = Conversion(), "", False
        if key in ("k", "dof"):
            number = Decimal("inf") if key == "dof" and is_infinite(text) else read_decimal(text)
        elif key == "value":
            number, unit = number_and_rest(text)
            conversion = amounts.conversion(unit, text, subject)
        else:
            number, unit, factor, relative = amounts.printed(text, subject)
            conversion = Conversion(factor)
        found.append(StatedFigure(key, str(text), text.place, number, conversion, unit, relative))
    return tuple(found)


def _requirements(
    spec: Require, limits: Limits | None, subject: Subject, context: CompileContext
) -> tuple[Requirement, ...]:
    if spec.min_tur is not None and not (limits and limits.lower and limits.upper):
        raise error(
            "`min_tur` needs a `tolerance` with both limits",
            spec.where("min_tur"),
            "add `tolerance: {lower: …, upper: …}`",
        )
    if spec.conforms and not limits:
        raise error(
            "`conforms` needs a `tolerance`", spec.where("conforms"), "add one to this output"
        )
    found = []
    for key, text in _figures(spec):
        setting = getattr(spec, key)
        requirement = Requirement(key, str(text), text.place)
        if isinstance(setting, Text):
            found.append(replace(requirement, limit=context.amounts.size(text, subject).node))
        elif setting is not False:
            found.append(replace(requirement, limit=as_node(setting)))
    return tuple(found)
