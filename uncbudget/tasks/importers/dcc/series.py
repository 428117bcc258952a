"""A quantity in D-SI, in any of its forms, as a series of figures."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal, InvalidOperation
from typing import NamedTuple

from uncbudget.errors import BudgetError, Place, error
from uncbudget.tasks.importers.dcc.document import Part
from uncbudget.units.dsi import from_dsi

BY_HAND = "write the instrument's file yourself, starting from `uncbudget init instrument`"
# D-SI 2.2 has new names beside those of earlier versions.
_EXPANDED = ("valueExpandedMU", "uncertainty")
_STANDARD = ("valueStandardMU", "standardUnc")


class Figure(NamedTuple):
    value: Decimal
    unit: str  # in D-SI
    U: Decimal | None = None
    k: Decimal | None = None
    p: Decimal | None = None
    distribution: str = ""


class Series(NamedTuple):
    figures: Sequence[Figure]
    place: Place

    @property
    def unit(self) -> str | None:
        """As a budget writes it. None if it is not known, or is not the same for all."""
        units = {each.unit for each in self.figures}
        return from_dsi(units.pop()) if len(units) == 1 else None

    @property
    def values(self) -> list[Decimal]:
        return [each.value for each in self.figures]

    @property
    def is_uncertain(self) -> bool:
        return all(each.U is not None for each in self.figures)


def forms_of(quantities: Sequence[Part]) -> list[Series]:
    """The quantities joined, once for each unit in which a `hybrid` gives them."""
    forms = [_forms_of_one(each) for each in quantities]
    return [
        Series([figure for part in parts for figure in part], quantities[0].place)
        for parts in zip(*forms, strict=False)
    ]


def _forms_of_one(quantity: Part) -> list[list[Figure]]:
    holder = next(iter(quantity.all("hybrid")), quantity)
    parts = [
        each
        for each in holder.children
        if each.tag in ("real", "realList", "realListXMLList", "list")
    ]
    forms = list(filter(None, map(_figures, parts)))
    if not forms:
        raise error("this quantity has no real values", quantity.place, BY_HAND)
    return forms


def _figures(part: Part) -> list[Figure]:
    if part.tag == "list":
        return [
            figure
            for child in part.children
            if child.tag.startswith(("real", "list"))
            for figure in _figures(child)
        ]
    if part.tag == "realList":
        common = _fields(*(each for each in part.children if each.tag != "real"))
        return [
            figure
            for real in part.all("real")
            for figure in _from_fields(common | _fields(real), real)
        ]
    return _from_fields(_fields(part), part)


def _fields(*parts: Part) -> dict[str, Part]:
    leaves = (each for part in parts for each in (part, *part.within()) if not each.children)
    return {each.tag.removesuffix("XMLList").replace("listUnit", "unit"): each for each in leaves}


def _from_fields(fields: dict[str, Part], part: Part) -> list[Figure]:
    if "value" not in fields or "unit" not in fields:
        raise error("this quantity lacks its value or its unit", part.place, BY_HAND)
    count = len(fields["value"].text.split())

    def texts(name: str) -> list[str]:
        """One entry stands for all."""
        found = fields[name].text.split()
        if len(found) not in (1, count):
            message = f"this list has {len(found)} entries, for {count} values"
            raise error(message, fields[name].place, BY_HAND)
        return found * count if len(found) == 1 else found

    def numbers(*names: str) -> list[Decimal]:
        name = next((each for each in names if each in fields), None)
        if name is None:
            raise error(f"this uncertainty lacks its `{names[0]}`", part.place, BY_HAND)
        return [_number(text, fields[name]) for text in texts(name)]

    figures = list(map(Figure, numbers("value"), texts("unit")))
    if "intervalMin" in fields:
        intervals = zip(
            numbers(*_STANDARD), numbers("intervalMin"), numbers("intervalMax"), strict=True
        )
        return [
            _with_interval(each, *found, part)
            for each, found in zip(figures, intervals, strict=True)
        ]
    if fields.keys() & {*_EXPANDED}:
        shape = fields["distribution"].text.lower() if "distribution" in fields else ""
        stated = zip(
            numbers(*_EXPANDED),
            numbers("coverageFactor"),
            numbers("coverageProbability"),
            strict=True,
        )
        return [
            Figure(*each[:2], *found, shape) for each, found in zip(figures, stated, strict=True)
        ]
    if fields.keys() & {*_STANDARD}:
        return [
            each._replace(U=u, k=Decimal(1))
            for each, u in zip(figures, numbers(*_STANDARD), strict=True)
        ]
    return figures


def _with_interval(figure: Figure, u: Decimal, low: Decimal, high: Decimal, part: Part) -> Figure:
    """An instrument's file has no place for an interval, but its u is what a budget needs."""
    if not low <= figure.value <= high:
        raise error("this interval does not hold its value", part.place, BY_HAND)
    return figure._replace(U=u, k=Decimal(1), distribution="interval")


def _number(text: str, part: Part) -> Decimal:
    try:
        number = Decimal(text)
    except InvalidOperation:
        raise _not_a_figure(text, part) from None
    if not number.is_finite() or abs(number.adjusted()) > 100:
        raise _not_a_figure(text, part)
    return number


def _not_a_figure(text: str, part: Part) -> BudgetError:
    return error(f"`{text}` stands where a figure is needed", part.place, BY_HAND)
