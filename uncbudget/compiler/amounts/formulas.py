"""An amount that is a formula on the estimates: `= 10[µm] + 1e-5 * L`."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from uncbudget.compiler.formulas.curves import Curve
from uncbudget.compiler.formulas.lowering import OwnFunction, Scope, is_one_unit, lower
from uncbudget.compiler.slips.plain_numbers import is_scaled
from uncbudget.compiler.slips.review import Conversions, Setting, of_name, reviewed
from uncbudget.compiler.subject import Subject
from uncbudget.errors import Place
from uncbudget.formula import syntax
from uncbudget.formula.parser import parse_formula
from uncbudget.graph.findings import Findings
from uncbudget.graph.nodes import Node, apply, estimate_of
from uncbudget.reading.text import Text, plain
from uncbudget.units.conversion import interval_factor
from uncbudget.units.parser import UnitSystem, same_label
from uncbudget.units.quantity import Quantity, measured
from uncbudget.units.unit import LOGARITHMIC, PLAIN, Unit

AS_NUMBERS = (
    "if its source says which unit each number is in, divide each name by one of its unit and "
    'multiply the whole by one of the result\'s: "= (1.9 + L / 1[mm] / 300) * 1[µm]"'
)


def evaluate_formula(
    text: Text,
    subject: Subject,
    named: Callable[[str, Place], Subject],
    table: Callable[[str], Curve | None],
    functions: Mapping[str, OwnFunction],
    units: UnitSystem,
    findings: Findings,
    is_factor: bool,
    corrections: Sequence[Node],
) -> Quantity:
    expression = parse_formula(text, plain(text).index("=") + 1)
    labels: dict[str, Unit] = {}

    def quantity(name: str, place: Place) -> Quantity:
        found = named(name, place)
        labels[name] = found.unit
        if found.computed is not None:
            return found.computed
        assert found.estimate is not None
        given = measured(found.estimate, PLAIN if units.labels_only else found.unit)
        return replace(given, scale_count=0.0) if found.is_difference else given

    wanted = None if is_factor else subject.unit
    scope = Scope(
        quantity,
        table,
        units,
        findings,
        wanted,
        lambda: AS_NUMBERS,
        functions=functions,
        corrections=corrections,
    )
    if units.labels_only:
        result = lower(expression, text, scope)
        _check_labels(expression, text, subject, [subject.unit, *labels.values()])
        _check_labels_of_tables(expression, text, subject, labels, table)
    else:
        setting = Setting(
            Conversions.MADE, lambda _, where, found: of_name(None, where, found), is_amount=True
        )
        scope, review = reviewed(expression, text, scope, setting)
        result = lower(expression, text, scope)
        if wanted and not has_no_unit(result, subject):
            review.wanted_in(review.result, wanted)
            if result.unit.is_plain and is_scaled(wanted) and _takes_a_number(expression):
                _warn_of_ratio(text, subject, findings)
    node = estimate_of(result.node)
    findings.forbid(
        apply("not_finite", node),
        lambda _: f"`{text}` does not give a finite number",
        text.place,
        "look for a division by zero, or the root or logarithm of a negative number",
    )
    return replace(result, node=node)


def has_no_unit(result: Quantity, subject: Subject) -> bool:
    """mm over m is a ratio to be converted if the subject is in ppm or degrees."""
    is_ratio = result.had_units and not subject.unit.dimensions
    return result.unit.is_plain and not (is_ratio and subject.unit.kind not in LOGARITHMIC)


def _takes_a_number(expression: syntax.Expression) -> bool:
    """Whether it has a name over one unit, as in L / 1[mm]."""
    return any(
        is_one_unit(*divisor) and syntax.symbols_in(factor[1])
        for piece in syntax.walk(expression)
        if isinstance(piece, syntax.Product)
        for factor, divisor in pairwise(piece.factors)
    )


def _warn_of_ratio(text: Text, subject: Subject, findings: Findings) -> None:
    unit = subject.unit
    findings.warn(
        "plain-number",
        f"the units of `{text}` cancel, so it is read as a ratio: "
        f"1 counts as {1 / unit.factor:.6g} {unit.text}",
        text.place,
        f"multiply the whole by 1[{unit.text}] if it gives a number of {unit.text}, "
        f"or by {1 / unit.factor:.12g}[{unit.text}] if it is meant as it is read",
    )


def _check_labels(
    expression: syntax.Expression, text: Text, subject: Subject, named: list[Unit]
) -> None:
    """Nothing converts, so a literal is in the quantity's unit or is compared with an input."""
    compared = {
        side
        for part in syntax.walk(expression)
        if isinstance(part, syntax.Choice)
        for side in (part.left, part.right)
    }
    for part in syntax.walk(expression):
        if isinstance(part, syntax.Number) and part.unit is not None:
            unit = Unit(part.unit)
            if not (part in compared and any(same_label(unit, other) for other in named)):
                interval_factor(unit, subject.unit, text.at(part.start), f"`{part.written}`")


def _check_labels_of_tables(
    expression: syntax.Expression,
    text: Text,
    subject: Subject,
    labels: Mapping[str, Unit],
    table: Callable[[str], Curve | None],
) -> None:
    """Nothing converts, so an entry in % or an argument in another unit would be misread."""
    for part in syntax.walk(expression):
        if isinstance(part, syntax.Call) and (called := table(part.name)):
            place, argument = text.at(part.start), part.arguments[0]
            if called.y_unit.text:
                interval_factor(called.y_unit, subject.unit, place, f"the y of {part.name}")
            if isinstance(argument, syntax.Symbol) and argument.name in labels:
                interval_factor(labels[argument.name], called.x_unit, place, argument.name)
