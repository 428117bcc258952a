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
from uncbudget.rounding import Rounding, beside, place_of, plain_decimal
from uncbudget.spec.details import Roles
from uncbudget.tasks.certificate.content import CertifiedOutput, Role, Setting
from uncbudget.units.conversion import are_alike
from uncbudget.units.parser import real_unit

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
    last_digit = Decimal(1).scaleb(place_of(Decimal(result.reported.value)) + shift)
    return plain_decimal(beside(found.value, last_digit, Rounding()))


def check_roles(
    roles: Roles, reference: Setting, indication: Setting, result: CertifiedOutput
) -> bool:
    """Whether the result is just the difference of the two. The wrong sign is an error."""
    sign = 1 if result.role == "error" else -1  # VIM 2.16 and 2.53
    size = (
        _size_in(result.measurand.unit, indication.unit),
        _size_in(result.measurand.unit, reference.unit),
    )
    follows, opposes = True, True
    for shown, applied, found in zip(
        indication.cells, reference.cells, result.at_points, strict=True
    ):
        if None in size or not (shown and applied and isinstance(found, OutputResult)):
            follows = opposes = False
            break
        figures = [Decimal(shown), Decimal(applied), Decimal(found.reported.value)]
        scales = [Decimal(f"{each:.12g}") for each in (*size, 1)]
        slack = sum(scale.scaleb(place_of(x)) for x, scale in zip(figures, scales, strict=True)) / 2
        difference = sign * (figures[0] * scales[0] - figures[1] * scales[1])
        follows &= abs(difference - figures[2]) <= slack
        opposes &= abs(difference + figures[2]) <= slack
    # The slopes also tell where the figures cannot, as when the model has further corrections.
    slopes = [
        sign * row.sensitivity * (1 if row.input == indication.name else -1)
        for found in result.figures
        for row in found.budget
        if row.sensitivity and row.input in (indication.name, reference.name)
    ]
    is_reversed = max(slopes) < 0 if slopes else opposes and not follows
    if is_reversed:
        other = "correction" if result.role == "error" else "error"
        order = (
            "the indication less the reference" if sign > 0 else "the reference less the indication"
        )
        raise error(
            f"the {result.role} is {order}, but {result.measurand.name} has the other sign",
            roles.where(str(result.role)),
            f"write `{other}: {result.measurand.name}`; or check that `reference` and `indication` "
            "are not swapped",
        )
    return follows


def _size_in(target: str, unit: str | None) -> float | None:
    """How many of the target one unit is, as a difference."""
    if unit == target:
        return 1.0
    source, wanted = real_unit(unit or "", ()), real_unit(target, ())
    if source is None or wanted is None or not are_alike(source, wanted):
        return None
    return source.factor / wanted.factor
