"""Components of uncertainty, and the inputs that hold them."""

from __future__ import annotations

import re
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, ValidationInfo, WithJsonSchema

from uncbudget.errors import BudgetError, error
from uncbudget.reading.text import Empty, Map, Seq, Text, Value
from uncbudget.spec.base import (
    FLAG_WORDS,
    NUMBER_OR_TEXT,
    Dof,
    Figure,
    Flag,
    Fraction,
    Number,
    Positive,
    Probability,
    Required,
    Section,
    Texts,
    Words,
    checked,
    in_any_spelling,
    key,
    keyword,
    read_flag,
    scalar,
    standard_key,
    standard_word,
    whole,
)
from uncbudget.spec.short_forms import in_one_unit, value_and_u
from uncbudget.stats.distributions import ALIASES, DISTRIBUTIONS

_AMOUNTS = ("u", "U", "half_width", "resolution", "s", "bias", "correction")


class DataFile(Section):
    """Data kept in a text table or a workbook."""

    example = "{file: readings.csv, column: Force}"

    file: Words = key(
        "Path of the table, from this file's folder. Without it, `readings` are those of each "
        "point, in the table of points."
    )
    column: Words = key("Header of the column; a unit in the header is converted.")
    columns: Texts = key("Headers of several columns: one group each, or the two of a pair.", ())
    cells: Words = key("A range such as B3:B12, in place of a column; no header is looked for.")
    formula: Words = key("A formula over columns, in place of one; it is applied to each row.")
    by: Words = key("For groups: the column whose labels sort the values into groups.")
    sheet: Words = key("Sheet of a workbook, where more than one has the column.")

    @property
    def path(self) -> Text:
        if self.file is None:
            hint = f"write it like {self.example}; only `readings` can come from the points"
            raise error("`file` is missing here", self.place, hint)
        return self.file


def follows_the_points(readings: object) -> bool:
    """Whether these are `per_point`, or columns of no file, and so of the table of points."""
    if isinstance(readings, DataFile):
        return not readings.broken and readings.file is None
    return isinstance(readings, Text) and standard_word(readings) == "per_point"


def _read_data(value: Value, info: ValidationInfo) -> DataFile | Seq | Text:
    if isinstance(value, Seq | Text):
        return value
    return DataFile.model_validate(value, context=info.context)


_ITEM = {"type": ["number", "string", "array"]}
DATA_SCHEMA = {
    "anyOf": [
        {"type": "array", "items": {"anyOf": [_ITEM, {"$comment": "GroupSummary"}]}},
        NUMBER_OR_TEXT,
        {"$comment": "DataFile"},
    ]
}
Data = Annotated[DataFile | Seq | Text | None, checked(_read_data), WithJsonSchema(DATA_SCHEMA)]


def _read_relative(text: Text) -> bool | Literal["each"]:
    if standard_word(text) == "each":
        return "each"
    try:
        return read_flag(text)
    except BudgetError:
        hint = "write true, false or each; a relative size is written like `u: 1% of value`"
        raise error(f"`{text}` is not true, false or each", text.place, hint) from None


Relative = Annotated[
    bool | Literal["each"],
    scalar(_read_relative),
    WithJsonSchema(in_any_spelling([*FLAG_WORDS, "each"])),
]


class GroupSummary(Section):
    """A group of readings, given by what it comes to."""

    example = "{s: 0.11, n: 180}"

    s: Required = Field(description="Its standard deviation; a percentage is of its mean.")
    n: Annotated[int, *whole(2, 10**9)] = Field(description="How many readings it has.")
    mean: Figure = key("Their mean.")


class Precision(Section):
    """A standard method's precision data (ISO 21748); u is the reproducibility sd."""

    example = "{repeatability_sd: 0.002, reproducibility_sd: 0.005}"

    repeatability_sd: Figure = key("Repeatability standard deviation s_r.")
    repeatability_limit: Figure = key("Repeatability limit r = 2√2·s_r.")
    reproducibility_sd: Figure = key("Reproducibility standard deviation s_R.")
    reproducibility_limit: Figure = key("Reproducibility limit R = 2√2·s_R.")
    between_lab_sd: Figure = key("Between-laboratory standard deviation s_L.")
    allowed_difference: Figure = key("A method's one allowed difference a; s_r = s_R = a/(2√2).")
    results: Data = key("The laboratory's results on a reference material.")
    reference: Figure = key("The certified value of that material.")
    tests: Annotated[str, *keyword("standard", "simplified")] = key(
        "Which bias and repeatability tests to apply to the results.", "standard"
    )


class Control(Section):
    """A control sample, run blind in routine batches."""

    example = "{results: [0.51, 0.50], reference: 0.5, u_reference: 0.002, correct: true}"

    results: Data = key("The control sample's results, one a batch.")
    reference: Required = Field(description="Its reference value.")
    u_reference: Required = Field(description="Standard uncertainty of the reference value.")
    correct: Flag = key("Correct the estimate for the bias (true), or add |bias| as a row.", False)
    relative: Flag = key("The rows are fractions of the level, and scale with the estimate.", False)


class Trueness(Section):
    """Bias, from proficiency tests, reference materials or recoveries (Nordtest TR 537)."""

    example = (
        "{results: [83, 75, 269], reference: [81, 73, 264], u_reference: 1.5%, relative: true}"
    )

    results: Data = key("The laboratory's result in each proficiency test, or on each material.")
    reference: Data = key("The assigned or certified value of each.")
    recoveries: Data = key("Recoveries in per cent, in place of results and references.")
    u_reference: Data = key("Standard uncertainty of the references: one amount, or one for each.")
    s_R: Data = key("The participants' standard deviation: one amount, or one for each test.")
    participants: Data = key("How many took part: one count, or one for each test.")
    robust: Flag = key("The assigned values are medians or robust means.", False)
    relative: Flag = key("Each bias is a fraction of its reference, and scales.", False)


class Component(Section):
    """One source of uncertainty, with exactly one size key."""

    example = "{name: calibration, U: 0.02, k: 2}"

    u: Figure = key("Standard uncertainty.")
    U: Figure = key("Expanded uncertainty, as on a certificate; needs k or p.")
    k: Positive = key("Coverage factor of U.")
    p: Probability = key("Coverage probability of U.")
    half_width: Figure = key("Half-width a of limits ±a; rectangular unless distribution says.")
    limits: Texts = key("[low, high], as values of the quantity.", ())
    mode: Figure = key("Peak of a triangular distribution between limits.")
    resolution: Figure = key("Step of a display or of rounding; u = step/√12.")
    s: Figure = key("A standard deviation known from earlier work; needs dof.")
    readings: Data = key("Repeated readings, or per_point if the points list them.")
    groups: Data = key("Groups of repeated readings, whose scatter is pooled.")
    pairs: Data = key("Duplicate results.")
    nested: Data = key("The duplicate method: targets, each of samples, each of analyses.")
    draws: Data = key("At least 100 values drawn from the distribution, such as a posterior.")
    residual_of: Words = key("Name of a fit whose residual standard deviation applies.")
    largest_of: list[Component] = key("Components of which only the largest counts.", [])
    precision: Precision | None = key("Top-down, from a standard method's precision data.")
    control: Control | None = key("Top-down, from a control sample.")
    trueness: Trueness | None = key("Top-down, from proficiency tests, materials or recoveries.")
    n: Annotated[int | None, *whole(1, 10**9)] = key("Readings averaged in the reported result.")
    n_groups: Annotated[int, *whole(1, 10**9)] = key("Groups averaged in the reported result.", 1)
    estimator: Annotated[
        str | None,
        *keyword("standard", "range", "pooled", "checked", "intermediate", "signed", "absolute"),
    ] = key(
        "How s is found: range for readings; pooled, checked or intermediate for groups; "
        "signed or absolute for pairs."
    )
    safety_factor: Flag = key("Enlarge s of few readings as in ISO 14253-2.", False)
    autocorrelated: Flag = key("The readings are a stationary time series.", False)
    relative: Relative = key(
        "Apply s as a fraction of the data's mean to the estimate; "
        "each takes every pair or group relative to its own mean before pooling.",
        False,
    )
    distribution: Annotated[
        str | None,
        *keyword(*DISTRIBUTIONS, **ALIASES),
    ] = key("Shape of the distribution.")
    beta: Number = key("A trapezoid's top over its base, from 0 to 1.")
    limit_tolerance: Figure = key("How inexact the limits of a curvilinear trapezoid are.")
    bounds: Texts = key("[low, high] of a beta or a truncated normal distribution.", ())
    name: Words = key("Name of the row.")
    description: Words = key("Text for reports.")
    type: Annotated[str | None, *keyword("A", "B")] = key("Type of evaluation.")
    dof: Dof = key("Degrees of freedom; inf is allowed.")
    reliability: Fraction = key("Relative uncertainty of u; 10% gives 50 degrees of freedom.")
    sensitivity: Figure = key("Multiplies the size, which may then be in another unit.")
    category: Words = key("A label; its rows get a subtotal.")
    shared: Words = key("A label; components with the same one are fully correlated.")


class Link(Section):
    """A result of another budget."""

    example = "{file: reference.yaml, output: m}"

    file: Required = Field(description="Path of that budget, from this one's folder.")
    output: Words = key("Which of its outputs; may be left out if it has only one.")

    @classmethod
    def expand_short_form(cls, value: Value) -> Value:
        return mapping(value, file=value) if isinstance(value, Text) else value


def mapping(at: Value, **items: Value) -> Map:
    return Map(((Text(name, at.place), item) for name, item in items.items()), at.place)


def or_short_form(kinds: Any) -> BeforeValidator:
    """Tells the schema of what `expand_short_form` takes."""
    return BeforeValidator(lambda value: value, json_schema_input_type=kinds)


def _refuse_bare_sizes(settings: Value, written: Text) -> None:
    """Beside 15° 30′ 12″, a bare 0.5 could be in any of three units."""
    for item in settings if isinstance(settings, Seq) else ():
        _refuse_bare_sizes(item, written)
    for name, item in settings.pairs() if isinstance(settings, Map) else ():
        if standard_key(name) in ("components", "largest_of"):
            _refuse_bare_sizes(item, written)
        elif (
            standard_key(name) in _AMOUNTS
            and isinstance(item, Text)
            and re.fullmatch(r"[-+±0-9.,eE ]+", item)
        ):
            message = f"`{written}` has several units, so it is unclear which `{item}` is in"
            raise error(message, item.place, "write it with its unit")


class Input(Component):
    """An input quantity: its estimate, and one component inline or several in a list."""

    example = "{value: 20, unit: mm, half_width: 0.5}"

    value: Figure = key("The estimate, with or without its unit.")
    unit: Words = key("Unit of the value and of bare amounts.")
    column: Words = key("Header of the column of the points table that sets this input.")
    bias: Figure = key("A known systematic error; the estimate is value − bias.")
    correction: Figure = key("A known correction; the estimate is value + correction.")
    components: list[Component] = key("The sources of this input's uncertainty.", [])
    instrument: Words = key("Path of the file of the instrument that gave this reading.")
    range: Figure = key("The `to` of that instrument's range, if not the lowest that fits.")
    link: Annotated[Link | None, or_short_form(Link | str)] = key(
        "Take the estimate from another budget.", alias="from"
    )

    @classmethod
    def expand_short_form(cls, value: Value) -> Value:
        if isinstance(value, Empty):
            return Map((), value.place)
        if isinstance(value, Text):
            value = mapping(value, value=value)
        if not isinstance(value, Map):
            return value
        given = {standard_key(name): item for name, item in value.items()}
        written, unit = given.get("value"), given.get("unit")
        if not isinstance(written, Text):
            return value
        if whole := in_one_unit(written):
            if unit is None:
                _refuse_bare_sizes(value, written)
            pairs = [(name, whole if item is written else item) for name, item in value.pairs()]
            return Map(pairs, value.place)
        figures = value_and_u(written, unit if isinstance(unit, Text) else None)
        if figures is None:
            return value
        if "u" in given:
            hint = f"write `value: {figures[0]}` beside `u`, or remove `u`"
            raise error(f"`{written}` already gives a `u`", written.place, hint)
        pairs = [
            (name, figures[0] if standard_key(name) == "value" else item)
            for name, item in value.pairs()
        ]
        return Map((*pairs, (Text("u", written.place), figures[1])), value.place)


InputOrShortForm = Annotated[Input, or_short_form(Input | float | str | None)]
