"""The top level of a budget, with its outputs and settings."""

from __future__ import annotations

from decimal import Decimal
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, ValidationInfo, WithJsonSchema

from uncbudget import limits
from uncbudget.errors import error, suggestion
from uncbudget.reading import numbers
from uncbudget.reading.text import Empty, Map, Seq, Text, Value, plain
from uncbudget.reading.yaml_tree import given_twice
from uncbudget.spec.base import (
    NUMBER_OR_TEXT,
    Date,
    Dof,
    Figure,
    Flag,
    Fraction,
    Name,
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
    keys_of,
    keyword,
    one_value,
    read_texts,
    scalar,
    standard_key,
    standard_word,
    whole,
)
from uncbudget.spec.components import Component, Data, InputOrShortForm, mapping, or_short_form
from uncbudget.version import FORMAT_VERSION
from uncbudget.warning_codes import WARNING_CODES

FEWEST_TRIALS = 100
METHODS = ("gum", "mcm", "both")


class Coverage(Section):
    """How the expanded uncertainty is found."""

    example = "{k: 2} or {p: 95%}"

    k: Positive = key("A fixed coverage factor.")
    p: Probability = key("A coverage probability; the default is 95.45 %.")
    dof_rounding: Annotated[str, *keyword("truncate", "exact")] = key(
        "Whether the effective dof is truncated before k is looked up.", "truncate"
    )
    distribution: Annotated[
        str, *keyword("t", "rectangular", "trapezoidal", uniform="rectangular")
    ] = key("The distribution that gives k from p.", "t")


def _read_step(text: Text) -> Decimal | Text:
    if plain(text).lstrip().startswith("="):  # a formula is read while compiling
        return text
    step = numbers.read_decimal(text)
    if step <= 0:
        raise error(f"{text} cannot be a rounding step", text.place, "write it like 0.5 or 10")
    return step


class Report(Section):
    """How the result is rounded and written."""

    example = "{digits: 2, rounding: up}"

    digits: Annotated[int, *whole(1, 4)] = key("Significant digits of the uncertainty.", 2)
    rounding: Annotated[str, *keyword("nearest", "up")] = key(
        "How the uncertainty is rounded.", "nearest"
    )
    resolution: Annotated[
        Decimal | Text | None, scalar(_read_step), WithJsonSchema(NUMBER_OR_TEXT)
    ] = key("Round the value to this step, in the output's unit, or a formula; overrides digits.")
    notation: Annotated[str, *keyword("plus_minus", "concise", "parenthesis", "relative")] = key(
        "Form of the result statement.", "plus_minus"
    )
    dof: Flag = key("Add the effective degrees of freedom to the statement.", False)
    cmc: Figure = key("The accredited CMC, as an amount; a smaller U is raised to it.")
    quantification_limit: Figure = key("A result below this amount is stated as less than it.")
    negligible: Fraction = key("Mark rows whose removal changes u by no more than this.", 0.05)


def _read_columns(value: Value, info: ValidationInfo) -> tuple[tuple[Text, Text], ...]:
    """Names with their headings. A list may mix plain names and `name: heading`."""
    chosen = []
    for item in value if isinstance(value, Seq) else [value]:
        for name, heading in item.pairs() if isinstance(item, Map) else [(one_value(item), item)]:
            chosen.append((name, name if isinstance(heading, Empty) else one_value(heading)))
    return tuple(chosen)


_HEADINGS = {"type": "object", "additionalProperties": {"type": ["string", "number", "null"]}}
_COLUMN = [NUMBER_OR_TEXT, _HEADINGS]


class BudgetReport(Report):
    """How results are rounded and written."""

    columns: Annotated[
        tuple[tuple[Text, Text], ...],
        checked(_read_columns),
        WithJsonSchema({"anyOf": [*_COLUMN, {"type": "array", "items": {"anyOf": _COLUMN}}]}),
    ] = key("The columns of the table of points: a list of names, or names with headings.", ())


def read_trials(text: Text) -> int | str:
    if standard_word(text) == "adaptive":
        return "adaptive"
    if (found := numbers.leading_number(text, text.place)) is None:
        hint = "write a count such as 1e6, or adaptive"
        raise error(f"`{text}` is not a number of trials", text.place, hint)
    if found[0] > limits.TRIALS:
        memory = float(found[0]) * limits.MEMORY_PER_TRIAL / 1e9
        message = f"{text} trials would need about {memory:.6g} GB of memory for each output"
        raise error(message, text.place, f"the limit is {limits.TRIALS} trials; try adaptive")
    return numbers.read_whole(text, FEWEST_TRIALS, limits.TRIALS)


def _read_simultaneous_dof(text: Text) -> str:
    choice = {"n-1": "n-1", "n-n": "n-N"}.get(plain(text).replace(" ", "").lower())
    if choice is None:
        raise error(
            f"`{text}` is neither n-1 nor n-N", text.place, "write one of those, as letters"
        )
    return choice


class MonteCarlo(Section):
    """Settings of the Monte Carlo run (JCGM 101)."""

    example = "{trials: 1e6, interval: shortest}"

    trials: Annotated[int | str | None, scalar(read_trials), WithJsonSchema(NUMBER_OR_TEXT)] = key(
        "A count, or adaptive. The default is 10⁶, and more while the verdict is undecided."
    )
    max_trials: Annotated[int, *whole(FEWEST_TRIALS, limits.TRIALS)] = key(
        "Where an adaptive run gives up.", 100_000_000
    )
    seed: Annotated[int, *whole(0, 2**64 - 1)] = key("Seed of the random numbers.", 1)
    interval: Annotated[str, *keyword("symmetric", "shortest")] = key(
        "Kind of coverage interval.", "symmetric"
    )
    digits: Annotated[int, *whole(1, 4)] = key("Digits of u that set the numerical tolerance.", 2)
    finite_dof: Annotated[str, *keyword("t", "normal")] = key(
        "What a normal component with finite dof is drawn from.", "t"
    )
    simultaneous_dof: Annotated[
        str, scalar(_read_simultaneous_dof), WithJsonSchema(in_any_spelling(["n-1", "n-N"]))
    ] = key("The dof of n sets of N simultaneous readings; JCGM 102 takes n-N.", "n-1")


class Stated(Section):
    """Figures printed elsewhere; each is checked to its last written digit."""

    example = "{value: 565, U: 34}"

    value: Figure = key("The printed value.")
    u: Figure = key("The printed standard uncertainty.")
    U: Figure = key("The printed expanded uncertainty.")
    k: Figure = key("The printed coverage factor.")
    dof: Figure = key("The printed effective degrees of freedom.")


class Require(Section):
    """Requirements on the unrounded result; each is a check."""

    example = "{max_U: 7%}"

    max_U: Figure = key("The largest acceptable expanded uncertainty.")
    min_U: Figure = key("The computed U must be at least this, such as the accredited CMC.")
    max_u: Figure = key("The largest acceptable standard uncertainty.")
    min_dof: Dof = key("The fewest acceptable effective degrees of freedom.")
    min_tur: Positive = key("The smallest acceptable test uncertainty ratio.")
    validated: Flag = key("Monte Carlo must validate the GUM result.", False)
    conforms: Flag = key("The conformity decision must be pass.", False)


class Tolerance(Section):
    """Limits for a conformity decision (JCGM 106, ILAC G8)."""

    example = "{mpe: 0.1} or {lower: 9.9, upper: 10.2}"

    lower: Figure = key("Lower tolerance limit.")
    upper: Figure = key("Upper tolerance limit.")
    mpe: Figure = key("Maximum permissible error: the limits are nominal ± this amount.")
    nominal: Figure = key("The value or formula that `mpe` lies about; the default is 0.")
    rule: Annotated[str, *keyword("simple", "guarded", "four_way")] = key(
        "The decision rule.", "simple"
    )
    guard: Number = key("Guard band in multiples of U, inward; the default is 1.")
    in_tolerance: Probability = key("Share of such items that lie within both limits.")
    process_sd: Figure = key("Standard deviation of such items.")

    @classmethod
    def expand_short_form(cls, value: Value) -> Value:
        is_symmetric = isinstance(value, Text) and plain(value).startswith(("±", "+-", "+/-"))
        return mapping(value, mpe=value) if is_symmetric else value


class Detection(Section):
    """The decision threshold and detection limit (ISO 11929-1)."""

    example = "{gross: n_gross}"

    gross: Required = Field(description="The input that carries the sample's signal.")
    alpha: Fraction = key("Probability of a false detection; the default is 5 %.")
    beta: Fraction = key("Probability of missing a sample at the limit; the default is 5 %.")


class Output(Section):
    """Settings of one reported quantity."""

    example = "{unit: MPa}"

    unit: Words = key("Unit of the result.")
    description: Words = key("Text for reports.")
    components: list[Component] = key("Zero-mean terms added to this quantity.", [])
    coverage: Coverage | None = key("Overrides the budget's coverage, key by key.")
    report: Report | None = key("Overrides the budget's report, key by key.")
    stated: Stated | None = key("Printed figures that must follow from this budget.")
    require: Require | None = key("Requirements on the result.")
    tolerance: Annotated[Tolerance | None, or_short_form(Tolerance | str)] = key(
        "Limits for a conformity decision."
    )
    detection: Detection | None = key("Work out the decision threshold and detection limit.")

    @classmethod
    def expand_short_form(cls, value: Value) -> Value:
        return Map((), value.place) if isinstance(value, Empty) else value


class Correlation(Section):
    """A correlation between every pair of the named inputs or components."""

    example = "{between: [a, b], r: 0.8}"

    between: Texts = key("Inputs, or components as INPUT.NAME.", ())
    r: Required = Field(description="A coefficient from -1 to 1, or `readings`.")


class Fit(Section):
    """A least-squares calibration curve."""

    example = "{x: [1, 2, 3], y: [1.1, 2.0, 3.1]}"

    x: Data = key("The stimulus values.")
    y: Data = key("The responses.")
    x_unit: Words = key("Unit of x.")
    y_unit: Words = key("Unit of y.")
    description: Words = key("Text for reports.")
    degree: Annotated[int, *whole(0, limits.FIT_DEGREE)] = key("Degree of the polynomial.", 1)
    formula: Words = key("In place of a polynomial: a formula of x and the parameters.")
    start: dict[Name, Required] = key("A first guess for each of its parameters.", {})
    through_origin: Flag = key("Leave out the constant term.", False)
    origin: Figure = key("Powers are of x − origin; the default is 0.")
    u_x: Data = key("Standard uncertainty of x: one amount, or one for each point.")
    u_y: Data = key("Standard uncertainty of y: one amount, or one for each point.")
    weights: Data = key("1/x, 1/x^2, 1/y, 1/y^2 or data, proportional to 1/u²; s gives the scale.")
    u_x_common: Figure = key("Standard uncertainty of an error common to all x.")
    u_y_common: Figure = key("Standard uncertainty of an error common to all y.")


class Unknown(Section):
    """A quantity that equations are solved for."""

    example = "{start: 20 °C} or {bounds: [0 °C, 100 °C]}"

    start: Figure = key("The first guess, with its unit.")
    bounds: Texts = key("[low, high]: where the solution lies.", ())
    unit: Words = key("Its unit, if `start` and `bounds` give none.")
    description: Words = key("Text for reports.")


class LookUp(Section):
    """A table of exact entries, which formulas call as a function."""

    example = "{x: [20, 21], x_unit: °C, y: [998.207, 997.995], y_unit: kg/m3}"

    x: Data = key("The arguments, in any order.")
    y: Data = key("The entry for each.")
    x_unit: Words = key("Unit of x.")
    y_unit: Words = key("Unit of y.")
    description: Words = key("Text for reports.")
    interpolate: Annotated[str, *keyword("linear", "none", "up_to")] = key(
        "What holds between two x; up_to takes the entry of the higher one.", "linear"
    )


class Sweep(Section):
    """Evenly spaced points."""

    example = "{from: 0, to: 1000, count: 11}"

    start: Required = Field(alias="from", description="The first value.")
    to: Required = Field(description="The last value.")
    count: Required = Field(description="How many points, both ends included.")


class PointsFile(Section):
    """Points from a table; a column named as an input sets it."""

    example = "{file: specimens.csv}"

    file: Words = key("Path of the table, from this budget's folder; --points may give it.")
    group_by: Texts = key("Neighbouring rows that agree in this column are one point.", ())
    sheet: Words = key("Sheet of a workbook, where more than one has such columns.")


def _outputs_by_name(value: Value) -> Value:
    if not isinstance(value, Seq | Text):
        return value
    named = Map((), value.place)
    for item in value if isinstance(value, Seq) else [value]:
        pairs = item.pairs() if isinstance(item, Map) else [(one_value(item), Empty(item.place))]
        for name, settings in pairs:
            if name in named:
                problem = given_twice(name, named[name].place)
                raise error(problem.message, problem.place, problem.hint)
            named[name] = settings
    return named


def _read_allow(value: Value, info: ValidationInfo) -> tuple[str, ...]:
    codes = []
    for text in read_texts(value, info):
        codes.append(standard_word(text).replace("_", "-"))
        if codes[-1] not in WARNING_CODES:
            hint = suggestion(text, WARNING_CODES, "codes")
            raise error(f"`{text}` is not the code of a warning", text.place, hint)
    return tuple(codes)


def _read_metadata(value: Value, info: ValidationInfo) -> Map:
    if not isinstance(value, Map):
        raise error("`metadata` takes keys with values", value.place, "write {method: ISO 6892-1}")
    return value


Metadata = Annotated[Map | None, checked(_read_metadata), WithJsonSchema({"type": "object"})]
_CODE = in_any_spelling(WARNING_CODES)
Allow = Annotated[
    tuple[str, ...],
    checked(_read_allow),
    WithJsonSchema({"anyOf": [_CODE, {"type": "array", "items": _CODE}]}),
]


def _read_listed_units(value: Value, info: ValidationInfo) -> Map:
    if not isinstance(value, Map):
        hint = "write it like {rho: kg/m3, t: °C}"
        raise error("an equation's `units` takes names with their units", value.place, hint)
    for name, unit in value.pairs():
        if not isinstance(unit, Text):
            hint = f"write `{name}: mm`, or `{name}: 1` for a plain number"
            raise error(f"`{name}` needs one unit here", name.place, hint)
    return value


def _read_ranges(value: Value, info: ValidationInfo) -> Map:
    if not isinstance(value, Map) or any(
        not isinstance(ends, Seq) or len(ends) != 2 for ends in value.values()
    ):
        hint = "write it like {t: [0, 40]}"
        raise error("`range` takes arguments, each with its two ends", value.place, hint)
    return value


ListedUnits = Annotated[
    Map | None,
    checked(_read_listed_units),
    WithJsonSchema({"type": "object", "additionalProperties": NUMBER_OR_TEXT}),
]


class NumericalEquation(Section):
    """An equation between numbers, each in a stated unit."""

    example = "{equation: HV = 0.1891 * F / d^2, units: {HV: HV10, F: N, d: mm}}"

    equation: Required = Field(description="`name = formula`.")
    units: ListedUnits = key(
        "The unit in which each name enters the formula, and that of its result."
    )


def _read_model(value: Value, info: ValidationInfo) -> tuple[Text | NumericalEquation, ...]:
    items: list[Text | NumericalEquation] = []
    for item in value if isinstance(value, Seq) else [value]:
        if not isinstance(item, Map):
            items.append(one_value(item))
        elif any(standard_key(key) in keys_of(NumericalEquation) for key in item):
            items.append(NumericalEquation.model_validate(item, context=info.context))
        else:
            hint = "write `model: y = a + b`, or one `- y = a + b` a line"
            raise error("an equation is written with `=`, not with a colon", item.place, hint)
    return tuple(items)


class Function(Section):
    """A function with settings, or a file of functions."""

    example = "{equation: f(t) = 1 + 0.004 * t, units: {t: °C}} or {file: formulas.yaml}"

    equation: Words = key("`name(a, b) = formula`.")
    units: ListedUnits = key("The unit in which each argument enters, and that of the result.")
    range: Annotated[Map | None, checked(_read_ranges), WithJsonSchema({"type": "object"})] = key(
        "For some arguments, the [lowest, highest] at which it holds, in their `units`."
    )
    description: Words = key("Its source, for reports.")
    file: Words = key("Path of a file that holds only `functions`.")


def _read_functions(value: Value, info: ValidationInfo) -> tuple[Text | Function, ...]:
    items: list[Text | Function] = []
    for item in value if isinstance(value, Seq) else [value]:
        if not isinstance(item, Map):
            items.append(one_value(item))
        elif any(standard_key(key) in keys_of(Function) for key in item):
            items.append(Function.model_validate(item, context=info.context))
        else:
            hint = "write one `- f(a, b) = a / b` a line, and put it in quotes within [ ]"
            raise error("a function is written with `=`, not with a colon", item.place, hint)
    return tuple(items)


_FUNCTION = [{"type": "string"}, {"$comment": "Function"}]
Functions = Annotated[
    tuple[Text | Function, ...],
    checked(_read_functions),
    WithJsonSchema({"anyOf": [*_FUNCTION, {"type": "array", "items": {"anyOf": _FUNCTION}}]}),
]


class FunctionsFile(Section):
    """A file of functions, which several budgets can share."""

    example = "functions: [f(a) = 2 * a]"

    functions: Functions = key("The functions.", ())


POINTS_SCHEMA = {
    "anyOf": [
        {"type": "array", "items": {"type": "object"}},
        {"$comment": "PointsFile"},
        {
            "type": "object",
            "additionalProperties": {"anyOf": [{"type": "array"}, {"$comment": "Sweep"}]},
        },
    ]
}
_EQUATION = [{"type": "string"}, {"$comment": "NumericalEquation"}]
_EQUATIONS = {"anyOf": [*_EQUATION, {"type": "array", "items": {"anyOf": _EQUATION}}]}


def _read_regions(value: Value, info: ValidationInfo) -> tuple[tuple[Text, ...], ...]:
    """A plain list of names is one region."""
    is_nested = isinstance(value, Seq) and all(isinstance(item, Seq) for item in value)
    regions = value if is_nested and isinstance(value, Seq) else [value]
    return tuple(read_texts(region, info) for region in regions)


_NAMES = {"type": "array", "items": {"type": "string"}}


class BudgetSpec(Section):
    """A measurement-uncertainty budget."""

    example = "the output of `uncbudget init`"

    version: Annotated[int, *whole(1, FORMAT_VERSION)] = key("Version of the format.", 1)
    title: Words = key("Title for reports.")
    description: Words = key("Text for reports.")
    metadata: Metadata = key("Anything to print in reports: laboratory, method, source.")
    date: Date = key("The day of the measurement, on which no instrument may be overdue.")
    model: Annotated[
        tuple[Text | NumericalEquation, ...], checked(_read_model), WithJsonSchema(_EQUATIONS)
    ] = key("Equations `name = formula`, in any order. With none, every input is reported.", ())
    functions: Functions = key("Functions `name(a, b) = formula`, or files of them.", ())
    unknowns: dict[Name, Unknown] = key("What the equations are solved for, by name.", {})
    inputs: dict[Name, InputOrShortForm] = key("The input quantities, by name.", {})
    outputs: Annotated[
        dict[Name, Output],
        BeforeValidator(
            _outputs_by_name,
            json_schema_input_type=dict[str, Output | None]
            | list[str | dict[str, Output | None]]
            | str,
        ),
    ] = key("What to report. The default is the equations that no other equation uses.", {})
    correlations: list[Correlation] = key("Correlations between inputs or components.", [])
    regions: Annotated[
        tuple[tuple[Text, ...], ...],
        checked(_read_regions),
        WithJsonSchema({"anyOf": [_NAMES, {"type": "array", "items": _NAMES}]}),
    ] = key("Lists of outputs, for each of which a joint coverage region is found.", ())
    fits: dict[Name, Fit] = key("Calibration curves, by name.", {})
    tables: dict[Name, LookUp] = key("Look-up tables, by name.", {})
    points: Annotated[Any, WithJsonSchema(POINTS_SCHEMA)] = key(
        "Other values of inputs at which to evaluate the budget."
    )
    units: Annotated[str, *keyword("check", "labels")] = key(
        "check converts units and checks dimensions; labels only prints them.", "check"
    )
    custom_units: Texts = key("Names that are units of their own dimension, such as HRC.", ())
    method: Annotated[str | None, *keyword(*METHODS)] = key(
        "How to evaluate. The default is both, or gum with points."
    )
    order: Annotated[str, *keyword("1", "2")] = key(
        "2 adds the higher-order terms of JCGM 100 5.1.2.", "1"
    )
    allow: Allow = key("Codes of warnings that have been considered, and are then silent.", ())
    coverage: Coverage | None = key("How the expanded uncertainty is found.")
    report: BudgetReport | None = key("How results are rounded and written.")
    mcm: MonteCarlo | None = key("Settings of the Monte Carlo run.")
