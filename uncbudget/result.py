"""Frozen results. Their fields, less the ones marked internal, are the JSON output."""

from __future__ import annotations

import copyreg
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import field
from types import MappingProxyType
from typing import Annotated, Any, ClassVar, Literal, NamedTuple, Protocol

from pydantic import ConfigDict, GetCoreSchemaHandler, GetPydanticSchema, WithJsonSchema
from pydantic.json_schema import SkipJsonSchema

from uncbudget.errors import Place, Problem
from uncbudget.records import frozen

# Infinite in Python, null in JSON.
Dof = Annotated[float, WithJsonSchema({"type": ["number", "null"]})]
Verdict = Literal["validated", "not_validated", "undecided"]
Finding = Literal["agrees", "conservative", "few_readings", "differs"]
Decision = Literal["pass", "conditional_pass", "conditional_fail", "fail"]


# For a field that renderers need and that is no part of the JSON.
INTERNAL = {"internal": True}


def _read_only(items: dict[str, Any]) -> MappingProxyType[str, Any]:
    return MappingProxyType(items)


# Results hold their mappings as read-only views, which Python cannot pickle by itself.
copyreg.pickle(MappingProxyType, lambda view: (_read_only, (dict(view),)))


class Documented:
    """Lends each field's docstring to the JSON Schema."""

    __pydantic_config__: ClassVar[ConfigDict] = ConfigDict(use_attribute_docstrings=True)


@frozen
class Reported(Documented):
    """The figures as they go on a certificate, in plain decimals."""

    value: str
    """The rounded value."""
    u: str | None
    """The rounded standard uncertainty; null if the variance does not exist."""
    U: str
    """The rounded expanded uncertainty."""
    dof: str | None = None
    """The effective degrees of freedom as stated; null without `report.dof`."""
    U_rel: str | None = None
    """U in per cent of the value, as stated; null without `notation: relative`, and at zero."""
    less_than: str | None = None
    """The quantification limit, where it is stated in place of the figures; else null."""


@frozen
class GumResult(Documented):
    """The result by the law of propagation of uncertainty."""

    value: float
    """The model at the estimates."""
    u: float
    """Combined standard uncertainty."""
    dof: Dof
    """Effective degrees of freedom, untruncated; null is infinite."""
    k: float
    """Coverage factor."""
    p: float | None
    """Coverage probability; null if k is fixed."""
    U: float
    """Expanded uncertainty."""


@frozen
class Histogram:
    low: float
    width: float  # of one bin
    shares: tuple[float, ...]
    trials: int  # that were counted


@frozen
class MonteCarloResult(Documented):
    """The result by propagation of distributions."""

    value: float
    """Mean of the trials; their median if the variance does not exist."""
    u: float | None
    """Standard deviation of the trials; null if the variance does not exist."""
    low: float
    """Lower end of the coverage interval."""
    high: float
    """Upper end of the coverage interval."""
    p: float
    """Coverage probability."""
    interval: str
    """symmetric or shortest."""
    trials: int
    """Number of trials drawn."""
    seed: int
    """Seed of the random numbers."""
    converged: bool | None
    """Whether an adaptive run met its tolerance; null if the run was not adaptive."""
    histogram: SkipJsonSchema[Any] = field(
        default=None, repr=False, compare=False, metadata=INTERNAL
    )


@frozen
class Validation(Documented):
    """The GUM interval held against Monte Carlo's (JCGM 101 clause 8)."""

    verdict: Verdict
    """undecided means that the scatter of the trials could change it."""
    delta: float
    """The numerical tolerance δ."""
    d_low: float | None
    """Distance between the lower ends; null if there is no interval to compare."""
    d_high: float | None
    """Distance between the upper ends."""
    standard_error: float | None
    """The larger standard error of Monte Carlo's two ends."""
    explanation: str
    """The finding in words, with any cause that was established and what to report."""
    finding: Finding = "differs"
    """Whether the difference matters, at a margin of 5 % of U."""
    coverage: float | None = None
    """The share of the trials within the GUM's y ± U; null if there is no such comparison."""


@frozen
class Conformity(Documented):
    """The decision against a tolerance."""

    decision: Decision
    """The outcome under the rule."""
    probability: float
    """Probability that the true value is within the tolerance."""
    tur: float | None
    """Test uncertainty ratio; null with one limit, or if U is zero."""
    accept_lower: float | None
    """Lower acceptance limit."""
    accept_upper: float | None
    """Upper acceptance limit."""
    false_accept: float | None
    """Global probability that an item is out of tolerance and accepted."""
    false_reject: float | None
    """Global probability that an item is in tolerance and rejected."""
    rule: str
    """simple, guarded or four_way."""
    guard: float
    """Guard band in multiples of U."""
    lower: float | None
    """Lower tolerance limit."""
    upper: float | None
    """Upper tolerance limit."""


@frozen
class Detection(Documented):
    """The characteristic limits of ISO 11929-1."""

    threshold: float
    """The decision threshold."""
    limit: float | None
    """The detection limit; null where none exists."""
    detected: bool
    """Whether the value is above the threshold."""
    best_estimate: float | None
    """The mean of the normal distribution that is cut off at zero; null if u is zero."""
    u_best: float | None
    """Its standard deviation."""
    low: float | None
    """Lower end of its symmetric 95 % interval."""
    high: float | None
    """Upper end of that interval."""
    alpha: float
    """Probability of a false detection."""
    beta: float
    """Probability of missing a sample at the detection limit."""


@frozen
class Origin(Documented):
    """A component in another file, behind a linked row."""

    file: str
    """That file, from this budget's folder."""
    input: str
    """Its input."""
    component: str
    """Its component."""
    contribution: float
    """What it contributes to this output through this row."""


@frozen
class BudgetRow(Documented):
    """One row of a budget table."""

    input: str
    """The input, fit or output that the component belongs to."""
    component: str
    """Its name, or else its size key."""
    type: str
    """A or B; empty for the higher-order row."""
    distribution: str
    """Its distribution."""
    value: float | None
    """The estimate of the input; null for a fit and for the higher-order row."""
    unit: str
    """Unit of value and u."""
    u: float
    """Standard uncertainty."""
    dof: Dof
    """Degrees of freedom; null is infinite."""
    sensitivity: float | None
    """Output units per input unit; null if u is zero and no derivative exists."""
    contribution: float
    """Sensitivity times u, with its sign."""
    share: float
    """Contribution squared over the output's variance, as a fraction."""
    negligible: bool
    """Whether removing the row changes u by no more than report.negligible."""
    category: str | None = None
    """Its category label."""
    description: str = ""
    """The component's description."""
    origins: tuple[Origin, ...] = ()
    """For a linked result, the components behind it."""
    given: str = ""
    """The size as it is written, such as `U = 0.3%, k = 2`."""
    size: float | None = None
    """That as a number in the row's unit, times the component's own sensitivity if it has one."""
    divisor: float | None = None
    """Size over u. Both are null for the higher-order row."""
    u_relative: float | None = None
    """u over the size of the estimate; null if that is zero or null."""
    # `given`, as text and (figure, unit) pairs that say what each relative term is taken of.
    worked: SkipJsonSchema[Any] = field(default=(), repr=False, compare=False, metadata=INTERNAL)


@frozen
class OutputResult(Documented):
    """One output. The figures at this level are the reported method's, unrounded."""

    unit: str
    """Unit of every figure of this output."""
    value: float
    """The estimate."""
    u: float | None
    """Standard uncertainty; null if the variance does not exist."""
    dof: Dof | None
    """Effective degrees of freedom; null if infinite, and for Monte Carlo."""
    k: float | None
    """Coverage factor; for Monte Carlo, U/u."""
    p: float | None
    """Coverage probability; null if k is fixed."""
    U: float
    """Expanded uncertainty; for Monte Carlo, half the interval."""
    bias: float | None
    """The propagated known systematic error, already taken off the value."""
    reported: Reported
    """The rounded figures."""
    statement: str
    """The result in one line."""
    gum: GumResult | None
    """Null if only Monte Carlo is asked for and the GUM has no answer."""
    mcm: MonteCarloResult | None
    """Null if Monte Carlo was not run, or had too many invalid trials."""
    validation: Validation | None
    """Null unless both methods are compared."""
    conformity: Conformity | None
    """Null without a tolerance."""
    categories: Mapping[str, float]
    """Standard uncertainty of each category, with the correlations inside it."""
    budget: tuple[BudgetRow, ...]
    """The rows; empty with --summary."""
    correlation_share: float
    """The covariance terms' share of the variance; with the rows' it sums to 1."""
    method: str
    """The reported method: gum or mcm."""
    description: str
    """The output's description."""
    floored: bool = False
    """Whether U is the CMC, and u that over k; `gum` then has the smaller, computed figures."""
    cmc: float | None = None
    """The CMC here; null without `report.cmc`."""
    below_limit: bool = False
    """Whether the value is below `report.quantification_limit`, and is stated as less than it."""
    detection: Detection | None = None
    """Null unless the output asks for it."""
    is_relative: SkipJsonSchema[bool] = field(default=False, repr=False, metadata=INTERNAL)
    negligible_change: SkipJsonSchema[float] = field(default=0.05, repr=False, metadata=INTERNAL)


@frozen
class RegionFactors(Documented):
    """The coverage factors of a region's two shapes."""

    ellipse: float | None
    """The k for which (y − ŷ)ᵀ·V⁻¹·(y − ŷ) ≤ k² holds p; null if the trials' V has no inverse."""
    box: float | None
    """The k for which every |y − ŷ| ≤ k·u together holds p; null if a u is zero or null."""


@frozen
class RegionResult(Documented):
    """A joint coverage region (JCGM 102, 6.5 and 7.7)."""

    outputs: tuple[str, ...]
    """The outputs that it is of."""
    p: float
    """Coverage probability."""
    gum: RegionFactors
    """For outputs that are jointly normal."""
    mcm: RegionFactors | None
    """From the trials; null if Monte Carlo was not run."""
    # Some of the trials, with a row for each output.
    sample: SkipJsonSchema[Any] = field(default=None, repr=False, compare=False, metadata=INTERNAL)


@frozen
class InstrumentResult(Documented):
    """An instrument that the budget uses, itself or through a link."""

    file: str
    """Its file, from this budget's folder."""
    name: str
    """Its name."""
    id: str | None
    """The laboratory's number for it."""
    certificate: str | None
    """The number of its certificate."""
    due: str | None
    """The last day on which that holds, as YYYY-MM-DD."""

    @property
    def label(self) -> str:
        return f"{self.name} ({self.id})" if self.id else self.name


@frozen
class InstrumentReading(Documented):
    """What an instrument's file gave one input."""

    file: str
    """The file, as under `instruments`."""
    unit: str
    """The instrument's unit, which the other figures are in."""
    reading: float
    """The reading, before any correction."""
    correction: float
    """What was added to it."""
    range: float | None
    """The `to` of the range that applies; null without ranges."""


@frozen
class InputResult(Documented):
    """An input with all its components combined."""

    value: float
    """The estimate, after any bias or correction."""
    unit: str
    """Unit of value and u."""
    u: float | None
    """Standard uncertainty; null for a linked result with no derivative."""
    dof: Dof
    """Effective degrees of freedom; null is infinite."""
    description: str
    """The input's description."""
    instrument: InstrumentReading | None = None
    """Null unless the input names an instrument."""
    # The value as the file has it, unless it was corrected or comes from the points.
    written: SkipJsonSchema[str] = field(default="", repr=False, compare=False, metadata=INTERNAL)


@frozen
class IntermediateResult(Documented):
    """An equation that is no output, by the GUM to first order."""

    value: float | None
    """Its value at the estimates; null if it has none, as in a branch that is not taken."""
    unit: str
    """Unit of value and u."""
    u: float | None
    """Standard uncertainty; null without a derivative, and late in a very long model."""


@frozen
class FitCurve:
    x: tuple[float, ...]
    y: tuple[float, ...]
    residuals: tuple[float, ...]
    grid: tuple[float, ...]
    fitted: tuple[float, ...]
    u: tuple[float, ...]


@frozen
class FitResult(Documented):
    """A calibration curve, without the errors common to all its points."""

    coefficients: tuple[float, ...]
    """By rising power of x − origin, from a0; for a formula, in the order of `start`."""
    u: tuple[float, ...]
    """Their standard uncertainties."""
    correlation: tuple[tuple[float, ...], ...]
    """Their correlation matrix."""
    s: float | None
    """Residual standard deviation, with `weights` at a weight of 1; null with `u_y`."""
    dof: Dof
    """Degrees of freedom of the coefficients; null is infinite."""
    chi2: float | None
    """Sum of squared weighted residuals; null without `u_y`."""
    method: str
    """ordinary, weighted or errors_in_both."""
    count: int
    """Number of points."""
    residual_dof: int
    """Points less parameters."""
    range: tuple[float, float]
    """The calibrated range of x."""
    origin: float
    """The x from which powers are taken."""
    x_unit: str
    """Unit of x."""
    y_unit: str
    """Unit of y."""
    weights: str | None = None
    """The rule of `weights`, or `as given`; null without them."""
    names: tuple[str, ...] = ()
    """The name of each coefficient."""
    formula: str | None = None
    """The curve as it is written; null for a polynomial."""
    curve: SkipJsonSchema[Any] = field(default=None, repr=False, compare=False, metadata=INTERNAL)


@frozen
class Reduction(Documented):
    """What was done with raw data."""

    input: str
    """The quantity that the data belong to."""
    component: str
    """Its component."""
    method: str
    """The estimator."""
    unit: str
    """Unit of the means, standard deviations and limits."""
    summary: str
    """The reduction in words."""
    figures: Mapping[str, Dof | bool]
    """Count, mean, s, test limits and the like; null is infinite."""


@frozen
class DeclaredCorrelation(Documented):
    """A correlation between inputs or components."""

    between: tuple[str, ...]
    """It holds for every pair of these."""
    r: float
    """The coefficient."""
    basis: str
    """declared, readings, or the shared label."""


@frozen
class Check(Documented):
    """One check. With points, it passes if it holds at every point."""

    output: str
    """The quantity that is checked."""
    name: str
    """Such as stated.U, require.max_U or precision.bias."""
    passed: bool
    """Whether it holds."""
    message: str
    """What was required and what was computed."""
    file: str
    """The file that asks for it."""
    line: int | None
    """The line that asks for it."""
    failed_points: tuple[int, ...] = ()
    """The first 1000 points at which it fails, counted from 1."""


@frozen
class Notice(Documented):
    """A warning."""

    code: str
    """The code that `allow` takes."""
    message: str
    """What was noticed."""
    file: str
    """The file that it is about."""
    line: int | None
    """The line that it is about."""
    hint: str
    """What to do."""
    problem: SkipJsonSchema[Any] = field(default=None, repr=False, compare=False, metadata=INTERNAL)

    @classmethod
    def of(cls, code: str, problem: Problem, file: str) -> Notice:
        """`file` serves a problem that has no place."""
        place = problem.place or Place(file)
        return cls(code, problem.message, place.file, place.line, problem.hint, problem)


@frozen
class NotQuantified(Documented):
    """An output at a point whose table has a cell such as `<LOQ`."""

    unit: str
    """The output's unit."""
    statement: Literal["not quantified"] = "not quantified"
    """What is stated in place of a result."""
    below_limit: Literal[True] = True
    """Always true."""
    value: None = None
    """Always null, as are the other figures."""
    u: None = None
    """Null."""
    k: None = None
    """Null."""
    U: None = None
    """Null."""
    conformity: None = None
    """Null: there is no decision."""


@frozen
class PointResult(Documented):
    """The budget at one point."""

    point: Mapping[str, float | str | None]
    """Its columns: inputs as numbers in their own units, other cells as text."""
    outputs: Mapping[str, OutputResult | NotQuantified]
    """Empty if the point could not be evaluated."""
    inputs: Mapping[str, InputResult]
    """The inputs at this point."""
    correlation: Mapping[str, Mapping[str, float | None]]
    """Correlations between the outputs at this point."""
    error: str | None = None
    """Why the point could not be evaluated."""
    reductions: tuple[Reduction, ...] = ()
    """What was done with this point's own readings."""
    intermediates: Mapping[str, IntermediateResult] = field(default_factory=dict)
    """The equations that are no outputs, at this point."""
    regions: tuple[RegionResult, ...] = ()
    """The joint coverage regions at this point."""


def quantified(point: PointResult) -> dict[str, OutputResult]:
    return {name: each for name, each in point.outputs.items() if isinstance(each, OutputResult)}


@frozen
class PointsTable(Documented):
    """How the columns of a table of points were used."""

    file: str
    """The table's file."""
    sets: Mapping[str, str]
    """Each input that the table sets, with the header of its column or its readings."""
    passed_through: tuple[str, ...]
    """The columns that set nothing."""
    not_set: tuple[str, ...]
    """The inputs that keep the budget's value."""


class ShownColumn(NamedTuple):
    """A column of the rounded table of points. An output brings its U, k and decision."""

    name: str
    heading: str
    kind: Literal["number", "input", "text", "output"]
    unit: str = ""
    is_default: bool = False  # the point's number, where no `report.columns` asks for it


class PointTable(Protocol):
    """The results at all points. Indexing gives one in full; `figures` gives all as arrays."""

    @property
    def columns(self) -> Mapping[str, Any]: ...
    @property
    def units(self) -> Mapping[str, str]: ...
    @property
    def figures(self) -> Mapping[str, OutputColumns]: ...
    @property
    def faults(self) -> Mapping[int, Problem]: ...
    @property
    def unquantified(self) -> Mapping[int, Mapping[str, str]]: ...
    @property
    def layout(self) -> Sequence[ShownColumn]: ...
    def __len__(self) -> int: ...
    def __getitem__(self, index: int) -> PointResult: ...
    def __iter__(self) -> Iterator[PointResult]: ...
    def in_columns(self) -> Iterator[tuple[Any, range]]: ...
    def rounded(self, output: str, index: int) -> Reported: ...
    def given(self, column: str, index: int) -> str: ...


@frozen
class OutputColumns:
    """An output at every point, as NumPy arrays. NaN marks a figure that does not exist."""

    unit: str
    value: Any
    u: Any
    k: Any
    U: Any
    decision: Any  # indices into DECISIONS; None without a tolerance
    verdict: Sequence[str] | None
    finding: Sequence[str] | None = None
    states_dof: bool = False
    floored: Any = None  # true where U is the CMC; None without one
    k_is_fixed: bool = False
    below_limit: Any = None  # None without a quantification limit
    detection: Any = None  # rows of the threshold, the limit, and 1 where it is detected
    is_relative: bool = False
    tolerance: str = ""  # as it is written
    limits: Any = None  # a row of lower and a row of upper tolerance limits, infinite where absent
    reach: Any = None  # with Monte Carlo's result, rows of the distances to its interval's ends


class StoredPoints:
    """A PointTable with every point worked out, so that it no longer needs the compiled model."""

    def __init__(self, table: PointTable) -> None:
        self.columns, self.units = table.columns, table.units
        self.figures, self.faults = table.figures, table.faults
        self.unquantified = table.unquantified
        self._points, self.layout = tuple(table), table.layout
        self._given = {
            each.name: [table.given(each.name, index) for index in range(len(table))]
            for each in table.layout
            if each.kind in ("input", "text")
        }

    def __len__(self) -> int:
        return len(self._points)

    def __getitem__(self, index: int) -> PointResult:
        return self._points[index]

    def __iter__(self) -> Iterator[PointResult]:
        return iter(self._points)

    def in_columns(self) -> Iterator[tuple[Any, range]]:
        return ((point, range(1)) for point in self._points)

    def rounded(self, output: str, index: int) -> Reported:
        return quantified(self._points[index])[output].reported

    def given(self, column: str, index: int) -> str:
        return self._given[column][index]


DECISIONS: tuple[Decision, ...] = ("pass", "conditional_pass", "conditional_fail", "fail")


def _as_list_of_points(_: object, handler: GetCoreSchemaHandler) -> Any:
    return handler.generate_schema(list[PointResult])


@frozen
class Result(Documented):
    """An evaluated budget."""

    version: int
    """Version of this result format."""
    file: str
    """The budget's file."""
    title: str | None
    """The budget's title."""
    description: str | None
    """The budget's description."""
    metadata: Mapping[str, Any]
    """The budget's metadata, as text."""
    inputs: Mapping[str, InputResult]
    """The inputs; with points, those that are the same at every point."""
    correlation: Mapping[str, Mapping[str, float | None]]
    """Correlations between outputs, by the reported method; null where a u is zero or null."""
    input_correlations: tuple[DeclaredCorrelation, ...]
    """Correlations between inputs or components."""
    fits: Mapping[str, FitResult]
    """The calibration curves."""
    reductions: tuple[Reduction, ...]
    """What was done with raw data."""
    checks: tuple[Check, ...]
    """Every check, passed or not."""
    warnings: tuple[Notice, ...]
    """The warnings that the budget does not allow."""
    outputs: Mapping[str, OutputResult] = field(default_factory=dict)
    """The outputs by name; absent with points."""
    points: Annotated[PointTable | None, GetPydanticSchema(_as_list_of_points)] = None
    """The results at each point; absent without points."""
    points_table: PointsTable | None = None
    """Which column set which input; null unless the points come from a table."""
    instruments: tuple[InstrumentResult, ...] = ()
    """The instruments that were used, with their certificates."""
    intermediates: Mapping[str, IntermediateResult] = field(default_factory=dict)
    """The equations that are no outputs; with points, each point has its own."""
    regions: tuple[RegionResult, ...] = ()
    """The joint coverage regions; with points, each point has its own."""
    date: str | None = None
    """The budget's `date`, as YYYY-MM-DD."""
    equations: SkipJsonSchema[Any] = field(default=(), repr=False, compare=False, metadata=INTERNAL)
    unknowns: SkipJsonSchema[Any] = field(default=(), repr=False, compare=False, metadata=INTERNAL)
    digests: SkipJsonSchema[Any] = field(default=None, repr=False, compare=False, metadata=INTERNAL)
    seed: SkipJsonSchema[int | None] = field(
        default=None, repr=False, compare=False, metadata=INTERNAL
    )
    overrides: SkipJsonSchema[Any] = field(default=(), repr=False, compare=False, metadata=INTERNAL)

    @property
    def passed(self) -> bool:
        """Whether every check holds."""
        return all(check.passed for check in self.checks)

    def __getstate__(self) -> dict[str, Any]:
        """Points are worked out on demand from the compiled model, which cannot be pickled."""
        return vars(self) | {"points": None if self.points is None else StoredPoints(self.points)}
