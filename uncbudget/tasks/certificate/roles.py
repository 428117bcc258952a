"""The reference, the indication and the error among a budget's quantities."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal

from uncbudget.errors import Problems, error, suggestion
from uncbudget.evaluation.point_results import decades_between
from uncbudget.formula.parser import standard_name
from uncbudget.model.compiled import Model
from uncbudget.numerals import as_written, trimmed
from uncbudget.reading.text import Text
from uncbudget.result import OutputResult, PointResult, PointTable
from uncbudget.rounding import Rounding, beside, last_digit, plain_decimal
from uncbudget.spec.details import Roles
from uncbudget.tasks.certificate.content import CertifiedOutput, Role, Setting

HEADINGS: dict[Role, str] = {
    "reference": "Reference value",
    "indication": "Indication",
    "error": "Error",
    "correction": "Correction",
}


def names_by_role(roles: Roles, model: Model) -> dict[Role, str]:
    outputs = [each.name for each in model.outputs]
    quantities = [each.name for each in model.inputs]
    quantities += [*(each.name for each in model.intermediates), *outputs]
    found: dict[Role, str] = {}
    problems = Problems()
    for role in HEADINGS:
        if (written := getattr(roles, role)) is not None:
            with problems.gather():
                if role in ("error", "correction"):
                    found[role] = _one_of(written, outputs, "outputs")
                else:
                    found[role] = _one_of(written, quantities, "quantities")
    problems.raise_any()
    if len(set(found.values())) < len(found):
        raise error("one quantity has two roles", roles.place, "name three different ones")
    return found


def _one_of(written: Text, names: Sequence[str], kind: str) -> str:
    for name in names:
        if standard_name(name) == standard_name(written):
            return name
    message = f"`{written}` is not one of the budget's {kind}"
    raise error(message, written.place, suggestion(written, dict.fromkeys(names), kind))


def compared_column(
    role: Role,
    name: str,
    model: Model,
    table: PointTable | None,
    points: Sequence[PointResult],
    result: CertifiedOutput,
) -> Setting:
    """An input is stated after its instrument's correction, since that is what the model saw."""
    # An output may have the name of the input that it reports, and so it comes last.
    units = {each.name: each.unit for each in model.inputs}
    is_input = name in units and name not in [each.name for each in model.outputs]
    units |= {each.name: each.unit for each in model.intermediates}
    units |= {each.name: each.unit for each in model.outputs}
    if table is not None and is_input:
        column = f"{name}_corrected" if f"{name}_corrected" in table.units else name
        cells = [table.given(column, index) for index in range(len(points))]
    else:
        cells = [_cell(name, point, result.measurand.name) for point in points]
    return Setting(name, HEADINGS[role], units[name], cells, role)


def _cell(name: str, point: PointResult, result_name: str) -> str:
    result = point.outputs[result_name]
    if not isinstance(result, OutputResult):
        return ""
    if isinstance(output := point.outputs.get(name), OutputResult):
        return output.reported.value
    found = point.inputs.get(name) or point.intermediates[name]
    if found.value is None:
        return ""
    if name in point.inputs and point.inputs[name].written:
        return as_written(found.value, point.inputs[name].written)
    shift = decades_between(result.unit, found.unit)
    if shift is None:
        return trimmed(found.value, 8)
    step = last_digit(Decimal(result.reported.value)).scaleb(shift)
    return plain_decimal(beside(found.value, step, Rounding()))
