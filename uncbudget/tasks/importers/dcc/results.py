"""One table of a certificate, as the figures of an instrument's file."""

from __future__ import annotations

import re
from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise
from typing import Any

import numpy as np

from uncbudget.errors import error, listed
from uncbudget.rounding import last_digit, place_of, plain_decimal
from uncbudget.stats.quantiles import normal_factor, t_factor
from uncbudget.tasks.importers.dcc.series import BY_HAND, Figure, Series
from uncbudget.tasks.importers.dcc.tables import ERROR, MEASURED, NOMINAL, REFERENCE, Table
from uncbudget.tasks.importers.draft import ImportedBudget
from uncbudget.units.parser import real_unit
from uncbudget.units.unit import SCALES, Kind

_MOST_DOF = 300


def certificate_from(table: Table, draft: ImportedBudget) -> tuple[str, dict[str, Any]]:
    """The unit, and the keys of `certificate` that hold figures."""
    references, nominal = table.forms(REFERENCE), table.forms(NOMINAL)
    if nominal and not references:
        return _of_a_material_measure(table, _readable(nominal, "nominal values"), draft)
    if not (measured := table.forms(MEASURED)):
        message = "this table has no measured values, so it does not say where its errors apply"
        raise error(message, table.rows[0].place, BY_HAND)
    at = _readable(measured, "measured values")
    reference = _in_unit_of(at, references)
    errors = _errors(table.forms(ERROR), at, reference, draft)
    were_relative = all(_factor(form, at) is None for form in table.forms(ERROR))
    if reference is not None and not were_relative:
        _compare(at, reference, errors, draft)
    _check_points(at, reference, draft)
    _tell_of_shapes(errors, draft)
    return str(at.unit), _keys(at, "error", errors)


def _readable(forms: Sequence[Series], what: str) -> Series:
    """A hybrid has the SI's base units first, and then the unit that the item shows."""
    for form in reversed(forms):
        if form.unit is not None:
            return form
    units = listed(dict.fromkeys(each.unit for form in forms for each in form.figures))
    raise error(f"the {what} are in {units}, which is not one known unit", forms[0].place, BY_HAND)


def _factor(source: Series, target: Series) -> Decimal | None:
    """For a difference, so that kelvins and degrees Celsius are alike."""
    if source.unit is None or target.unit is None:
        return None
    if len(source.figures) != len(target.figures):
        message = (
            f"this quantity has {len(source.figures)} values, and another {len(target.figures)}"
        )
        raise error(message, source.place, BY_HAND)
    given, wanted = real_unit(source.unit, ()), real_unit(target.unit, ())
    if given is None or wanted is None or given.dimensions != wanted.dimensions:
        return None
    if (
        source.unit != target.unit
        and not given.dimensions
        and not given.kind is wanted.kind is Kind.ANGLE
    ):
        return None  # an error in % of a value in ppm may be a difference, or a share of it
    return Decimal(f"{given.factor / wanted.factor:.12g}").normalize()


def _scaled(series: Series, factors: Sequence[Decimal]) -> Series:
    figures = [
        each._replace(value=each.value * factor, U=None if each.U is None else each.U * abs(factor))
        for each, factor in zip(series.figures, factors, strict=True)
    ]
    return Series(figures, series.place)


def _in_unit_of(target: Series, forms: Sequence[Series]) -> Series | None:
    """Values, which unlike differences do not convert between K and °C by a factor."""
    for form in sorted(forms, key=lambda each: each.unit != target.unit):
        factor = _factor(form, target)
        units = [real_unit(each.unit or "", ()) for each in (form, target)]
        has_offset = form.unit != target.unit and any(
            unit and unit.kind in SCALES for unit in units
        )
        if factor is not None and not has_offset:
            return _scaled(form, [factor] * len(form.figures))
    return None


def _errors(
    forms: Sequence[Series], at: Series, reference: Series | None, draft: ImportedBudget
) -> Series:
    uncertain = sorted(
        (each for each in forms if each.is_uncertain), key=lambda each: each.unit != at.unit
    )
    if not uncertain:
        raise error("these errors have no uncertainty of their own", forms[0].place, BY_HAND)
    for form in uncertain:
        if (factor := _factor(form, at)) is not None:
            return _scaled(form, [factor] * len(form.figures))
    form = _readable(uncertain, "errors")
    size = {"%": "1e-2", "ppm": "1e-6", "1": "1"}.get(str(form.unit))
    if size is None or reference is None:
        message = f"the errors are in {form.unit} and the values in {at.unit}, which do not convert"
        raise error(message, form.place, BY_HAND)

    def fits(wholes: Sequence[Decimal]) -> bool:
        factors = [whole * Decimal(size) for whole in wholes]
        steps = [
            abs(factor) * last_digit(x) for factor, x in zip(factors, form.values, strict=True)
        ]
        return _are_differences(at, reference, _scaled(form, factors).values, steps)

    # Relative to what? Only the figures can tell, and they must rule out the full scale.
    could_be_of_the_span = fits([max(map(abs, reference.values))] * len(at.values))
    for kind, wholes in ("reference", reference.values), ("measured", at.values):
        if fits(wholes) and not could_be_of_the_span:
            draft.note(
                f"the errors are relative to the {kind} values, and were multiplied by them",
                form.place,
            )
            return _scaled(form, [whole * Decimal(size) for whole in wholes])
    raise error("the errors are relative, and the figures do not show to what", form.place, BY_HAND)


def _are_differences(
    first: Series, second: Series, errors: Sequence[Decimal], steps: Sequence[Decimal] = ()
) -> bool:
    """Whether each error is the first less the second, within their rounding.

    The one with fewer digits is a setting, such as 20, and is exact.
    """
    steps = steps or list(map(last_digit, errors))
    return all(
        abs(a - b - difference) <= step / 2 + min(last_digit(a), last_digit(b))
        for a, b, difference, step in zip(first.values, second.values, errors, steps, strict=True)
    )


def _compare(at: Series, reference: Series, errors: Series, draft: ImportedBudget) -> None:
    if _are_differences(at, reference, errors.values):
        return
    if _are_differences(reference, at, errors.values):
        message = (
            "these errors are the reference less the measured values, which is a correction's sign"
        )
        hint = "ask the laboratory; if they are corrections, write `correction` in place of `error`"
        draft.note(message, errors.place, "warning", hint)
    else:
        draft.note(
            "the errors are not simply the measured less the reference values; they are taken as "
            "stated",
            errors.place,
        )


def _tell_of_shapes(errors: Series, draft: ImportedBudget) -> None:
    for shape in dict.fromkeys(each.distribution for each in errors.figures):
        if shape == "interval":
            message = (
                "the coverage intervals are not carried over; their u is given, as U with k = 1"
            )
            draft.note(message, errors.place)
        elif not re.search(r"^$|normal|gauss|\bt\b|student", shape):
            draft.note(f"the distribution `{shape}` is not carried over; U/k is", errors.place)
    if set(map(_dof, errors.figures)) != {"inf"}:
        draft.note("`dof` is what a t distribution needs to give the stated k", errors.place)


def _check_points(at: Series, reference: Series | None, draft: ImportedBudget) -> None:
    values = at.values
    if len(set(values)) < len(values):
        message = "a measured value stands twice, and an instrument's file has one error for each"
        raise error(message, at.place, BY_HAND)
    span = max(values) - min(values)
    is_repeated = any(500 * (b - a) < min(abs(b), span) for a, b in pairwise(sorted(values)))
    if is_repeated or (reference is not None and len(set(reference.values)) < len(values)):
        message = (
            "some points were measured more than once, as in several ranges or in both directions, "
            "but the errors are interpolated as one curve"
        )
        draft.note(
            message, at.place, "warning", "keep one series of points in each instrument's file"
        )


def _of_a_material_measure(
    table: Table, at: Series, draft: ImportedBudget
) -> tuple[str, dict[str, Any]]:
    """A weight is read as its nominal value. Laboratories give its error with either sign."""
    measured = _in_unit_of(at, table.forms(MEASURED))
    if measured is None:
        raise error(
            "this table has nominal values, but no measured ones like them", at.place, BY_HAND
        )
    stated = table.forms(ERROR)
    if measured.is_uncertain and not any(each.is_uncertain for each in stated):
        figures = [
            each._replace(value=each.value - x)
            for each, x in zip(measured.figures, at.values, strict=True)
        ]
        key, errors = "correction", Series(figures, at.place)
    else:
        errors = _errors(stated, at, None, draft)
        agreement = sum(
            (y - x) * e for x, y, e in zip(at.values, measured.values, errors.values, strict=True)
        )
        if not agreement and any(errors.values):
            raise error("the measured values do not show these errors' sign", errors.place, BY_HAND)
        key = "correction" if agreement > 0 else "error"
    draft.note(
        "there are no reference values, so the item is taken for a material measure such as a "
        "weight: its nominal value is the reading, and its measured value the estimate",
        at.place,
        "warning",
        "check that it is one",
    )
    _check_points(at, None, draft)
    return str(at.unit), _keys(at, key, errors) | {"interpolate": "none"}


def _keys(at: Series, key: str, errors: Series) -> dict[str, Any]:
    found: dict[str, Any] = {
        "at": list(map(plain_decimal, at.values)),
        key: list(map(plain_decimal, errors.values)),
    }
    columns = {
        "U": [plain_decimal(each.U or Decimal(0)) for each in errors.figures],
        "k": [plain_decimal(each.k or Decimal(0)) for each in errors.figures],
        "dof": list(map(_dof, errors.figures)),
    }
    found |= {name: cells[0] if len(set(cells)) == 1 else cells for name, cells in columns.items()}
    if found["dof"] == "inf":
        del found["dof"]
    return found


def _dof(figure: Figure) -> str:
    """Those for which t gives the stated k (EA-4/02, annex E). A round k is only a convention."""
    if figure.k is None or figure.p is None or not 0.5 < figure.p < 1 or figure.k % 1 == 0:
        return "inf"
    k, p = float(figure.k), float(figure.p)
    rounding = 0.5 * 10.0 ** place_of(figure.k)
    if k - rounding <= normal_factor(p) or not re.search(r"^$|\bt\b|student", figure.distribution):
        return "inf"
    misses = abs(t_factor(p, np.arange(1.0, _MOST_DOF + 1)) - k)
    return str(int(misses.argmin()) + 1)
