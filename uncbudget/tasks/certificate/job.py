"""Evaluating a procedure for one job, and choosing what its certificate shows."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from uncbudget import limits
from uncbudget.api import load_model
from uncbudget.compiler.linking import Overrides
from uncbudget.errors import Place, Problem, error
from uncbudget.evaluation.evaluate import Settings, evaluate_model
from uncbudget.graph.nodes import uncertain_nodes
from uncbudget.model.compiled import Model
from uncbudget.model.measurand import Measurand
from uncbudget.reading.files import Reader
from uncbudget.result import InstrumentResult, Notice, PointResult, PointTable, Result
from uncbudget.spec.details import read_details
from uncbudget.tasks.certificate import roles
from uncbudget.tasks.certificate.comparison import Comparison
from uncbudget.tasks.certificate.content import Basis, Certificate, CertifiedOutput, Role, Setting

_MOST_DIGITS = 2  # ILAC P14, 5.3
_MOST_DAYS = 365


def certificate_of(
    budget: str, details_file: str, points_file: str | None, reader: Reader, settings: Settings
) -> Certificate:
    details, logo = read_details(reader, details_file), None
    if details.laboratory.logo:
        from uncbudget.tasks.certificate.logo import read_logo

        logo = read_logo(details.laboratory.logo, reader)
    overrides = Overrides(
        points_file=points_file, measured_on=details.calibrated, is_for_reading=True
    )
    model = load_model(budget, overrides, reader)
    if not model.outputs:
        raise error("this budget has no output to certify", Place(model.file), "add a `model`")
    if model.points:
        hint = "split the job into several certificates"
        limits.enforce(
            model.points.count, limits.CERTIFICATE_POINTS, "points", Place(model.file), hint
        )
    model = replace(model, outputs=tuple(map(_as_certified, model.outputs)))
    names = roles.names_by_role(details.roles, model) if details.roles else {}
    result = evaluate_model(model, settings)
    alone = PointResult({}, result.outputs, result.inputs, {}, intermediates=result.intermediates)
    points = [alone] if result.points is None else list(result.points)
    outputs = list(_outputs(model, points, names))
    compared: list[Setting] = []
    basis: Basis = "difference"
    if details.roles:
        found = next(each for each in outputs if each.role in ("error", "correction"))
        compared = [
            roles.compared_column(role, name, model, result.points, points, found)
            for role, name in names.items()
            if role in ("reference", "indication")
        ]
        comparison = Comparison(details.roles, compared[0], compared[1], found)
        basis = comparison.basis()
        if "share" in basis and found.heading in roles.HEADINGS.values():
            heading = _heading(f"Relative {found.role}", found.measurand.description)
            outputs[outputs.index(found)] = found._replace(heading=heading)
        if "doubtful-roles" not in model.allowed_warnings:
            doubts = [
                Notice.of("doubtful-roles", each, model.file)
                for each in comparison.doubts(model, result)
            ]
            result = replace(result, warnings=(*result.warnings, *doubts))
    shown = compared if result.points is None else _settings(model, result.points, compared)
    standards = _standards(model, names.get("indication"))
    notes = (
        [] if standards else ["no standard is listed; to list one, give its input an `instrument`"]
    )
    if (days := (details.issued - details.calibrated).days) > _MOST_DAYS and not details.replaces:
        notes.append(f"the certificate is issued {days} days after the calibration")
    for name in _shown_uncorrected(result.points, shown):
        notes.append(
            f"the column {name} is the bare reading; {name}_corrected is what the model used"
        )
        basis = "model" if basis == "difference" else basis
    return Certificate(details, result, shown, outputs, compared, basis, standards, logo, notes)


def _shown_uncorrected(table: PointTable | None, shown: Sequence[Setting]) -> list[str]:
    names = [each.name for each in shown if not each.role]
    corrected = set(table.units if table else ()) - set(names)
    return [name for name in names if f"{name}_corrected" in corrected]


def _as_certified(output: Measurand) -> Measurand:
    """A certificate states U, even where the budget's own notation shows u."""
    notation = "relative" if output.rounding.notation == "relative" else "plus_minus"
    rule = replace(output.rounding, notation=notation, most_digits=_MOST_DIGITS)
    return replace(output, rounding=rule)


def _heading(name: str, description: str) -> str:
    """A capital, unless the first word is a symbol such as pH."""
    words = " ".join(description.split())
    if words and words[0].isascii() and words.split()[0].islower():
        return words[0].upper() + words[1:]
    return words or name


def _outputs(
    model: Model, points: Sequence[PointResult], names: Mapping[Role, str]
) -> Iterator[CertifiedOutput]:
    role_of = {name: role for role, name in names.items()}
    chosen = model.points.chosen if model.points else {}
    for output in model.outputs:
        name, role = output.name, role_of.get(output.name)
        if chosen and name not in chosen and role not in ("error", "correction"):
            continue
        heading = roles.HEADINGS[role] if role else _heading(name, output.description)
        if chosen.get(name, name) != name:
            heading = chosen[name]
        yield CertifiedOutput(output, heading, [point.outputs[name] for point in points], role)


def _settings(model: Model, table: PointTable, compared: Sequence[Setting]) -> list[Setting]:
    """Those of `report.columns`; else what varies, with each reading after its correction."""
    is_chosen = bool(model.points and model.points.chosen)
    descriptions = {each.name: each.description for each in model.inputs}
    left_out = {name.removesuffix("_corrected") for name in table.units if name not in descriptions}
    for each in compared:
        for name in (each.name, *_measured_within(each.name, model)):
            left_out |= {name, f"{name}_corrected"}
    found = []
    for column in table.layout:
        if column.kind not in ("input", "text") or (column.name in left_out and not is_chosen):
            continue
        heading = column.heading
        if heading == column.name and column.kind == "input":
            name = (
                column.name
                if column.name in descriptions
                else column.name.removesuffix("_corrected")
            )
            heading = _heading(column.name if is_chosen else name, descriptions[name])
            if is_chosen and name != column.name and descriptions[name]:
                heading += ", corrected"
        cells = [table.given(column.name, index) for index in range(len(table))]
        found.append(
            Setting(column.name, heading, column.unit if column.kind == "input" else None, cells)
        )
    return found if is_chosen else [*found, *compared]


def _measured_within(name: str, model: Model) -> list[str]:
    """The uncertain inputs that an equation which is no output is made of."""
    parts = set(uncertain_nodes(*(each.node for each in model.intermediates if each.name == name)))
    return [each.name for each in model.inputs if each.node in parts]


def _standards(model: Model, indication: str | None) -> list[InstrumentResult]:
    """The item itself may have an instrument's file, and is no standard."""
    users = [(each.name, each.reading.file) for each in model.inputs if each.reading]
    own = {file for name, file in users if name == indication}
    own -= {file for name, file in users if name != indication}
    return [each for each in model.instruments if each.file not in own]


def failed_checks(result: Result) -> list[Problem]:
    return [
        Problem(f"{check.output} {check.name}: {check.message}", Place(check.file, check.line))
        for check in result.checks
        if not check.passed
    ]
