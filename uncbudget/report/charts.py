"""What each plot shows. Matplotlib is loaded only when one is drawn."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from rich.cells import cell_len, set_cell_size

from uncbudget.arrays import Array
from uncbudget.errors import printable
from uncbudget.evaluation.statement import percent
from uncbudget.report import figures
from uncbudget.report.blocks import Chart
from uncbudget.report.budget_lines import label_of
from uncbudget.report.smoothing import smoothed
from uncbudget.result import (
    DECISIONS,
    BudgetRow,
    FitResult,
    OutputColumns,
    OutputResult,
    PointTable,
    RegionFactors,
    RegionResult,
    Result,
)

BLUE, PALE, ORANGE, RED, GREY = "#1f5f8b", "#b5d0e4", "#d9731a", "#b3261e", "#55616e"
_MOST_BARS = 15
_MOST_MARKERS = 3000
_LONGEST_LABEL = 42


def label(name: str, unit: str) -> str:
    return printable(figures.labelled(name, unit))


def charts_of(result: Result) -> Iterator[Chart]:
    if result.points is not None:
        yield from charts_of_points(result.points)
    for name, output in result.outputs.items():
        yield from charts_of_output(name, output)
    for name, fit in result.fits.items():
        yield fit_chart(name, fit)
    yield from charts_of_regions(result)


def charts_of_output(name: str, output: OutputResult) -> Iterator[Chart]:
    rows = sorted(
        (row for row in output.budget if row.contribution), key=lambda row: -abs(row.contribution)
    )
    if rows:
        title = f"Contributions to {name}"
        if len(rows) > _MOST_BARS:
            title += f", the largest {_MOST_BARS} of {len(rows)}"
        rows = rows[:_MOST_BARS]
        yield Chart(title, 0.95 + 0.21 * len(rows), partial(_contributions, rows, output))
    if output.conformity:
        yield Chart(f"{name} against its tolerance", 1.4, partial(_against_limits, name, output))
    if output.mcm and output.mcm.histogram:
        yield Chart(f"Distribution of {name}", 2.5, partial(_distribution, name, output))


def _contributions(rows: list[BudgetRow], output: OutputResult, figure: Any) -> None:
    axes = figure.subplots()
    sizes = [abs(row.contribution) for row in rows]
    bars = axes.barh(
        range(len(rows)), sizes, color=[PALE if row.negligible else BLUE for row in rows]
    )
    axes.bar_label(bars, [figures.share(row.share) for row in rows], padding=3, color=GREY)
    axes.set_yticks(range(len(rows)), [_bar_label(row) for row in rows])
    axes.set(xlabel=label("size of contribution", output.unit), xlim=(0, 1.14 * sizes[0]))
    axes.invert_yaxis()


def _bar_label(row: BudgetRow) -> str:
    label = label_of(row.component)
    name = printable(f"{row.input}: {label}" if row.type else label)
    if cell_len(name) <= _LONGEST_LABEL:
        return name
    return set_cell_size(name, _LONGEST_LABEL - 1) + "…"


def _heading(table: PointTable, name: str) -> str:
    return next((each.heading for each in table.layout if each.name == name), name)


def _against_limits(name: str, output: OutputResult, figure: Any) -> None:
    axes, conformity, mcm = figure.subplots(), output.conformity, output.mcm
    assert conformity
    ends, legend = [output.value - output.U, output.value + output.U], "value ± U"
    if output.method == "mcm" and mcm:
        ends, legend = [mcm.low, mcm.high], f"{percent(mcm.p)} interval"
    axes.plot(ends, [0, 0], "|-", color=BLUE, markersize=9, label=legend)
    axes.plot(output.value, 0, "o", color=BLUE, markersize=5)
    _mark(axes, [conformity.lower, conformity.upper], RED, "-", "tolerance")
    if conformity.guard:
        _mark(axes, [conformity.accept_lower, conformity.accept_upper], ORANGE, "--", "acceptance")
    axes.set(xlabel=label(name, output.unit), yticks=[])
    axes.spines["left"].set_visible(False)
    _legend(axes)


def _mark(
    axes: Any, places: list[float | None], colour: str, style: str, legend: str, offset: float = 0
) -> None:
    for number, place in enumerate(each for each in places if each is not None):
        once = legend if number == 0 else None
        axes.axvline(place - offset, color=colour, linestyle=style, linewidth=1.2, label=once)


def _distribution(name: str, output: OutputResult, figure: Any) -> None:
    """The Monte Carlo histogram, with the distribution that the GUM assumes drawn over it."""
    assert output.mcm
    axes, mcm, gum, histogram = figure.subplots(), output.mcm, output.gum, output.mcm.histogram
    # About a round offset where the spread would vanish beside the value.
    offset = float(output.reported.value) if histogram.width < 1e-6 * abs(mcm.value) else 0.0
    edges = histogram.low - offset + histogram.width * np.arange(len(histogram.shares) + 1)
    axes.stairs(
        smoothed(histogram) / histogram.width,
        edges,
        fill=True,
        color=PALE,
        label="Monte Carlo",
    )
    if gum and gum.u:
        z = np.linspace(-1, 1, 201) * max(3.5, 1.1 * gum.k)
        density = _t_density(z, gum.dof) / gum.u
        axes.plot(gum.value - offset + z * gum.u, density, color=ORANGE, label="GUM")

    mark = partial(_mark, axes, offset=offset)
    mark([mcm.low, mcm.high], BLUE, "-", f"{percent(mcm.p)} interval")
    if gum and gum.u:
        mark([gum.value - gum.U, gum.value + gum.U], ORANGE, "--", "GUM value ± U")
    if conformity := output.conformity:
        mark([conformity.lower, conformity.upper], RED, ":", "tolerance")
    shown = f"{name} − {output.reported.value}" if offset else name
    axes.set(
        xlabel=label(shown, output.unit),
        ylabel=label("density", _reciprocal(output.unit)),
        ylim=(0, None),
    )
    _legend(axes)


def _reciprocal(unit: str) -> str:
    if not unit:
        return ""
    return f"1/{unit}" if unit.isalpha() else f"1/({unit})"


def _t_density(z: Any, dof: float) -> Any:
    """Student's density, Γ((ν+1)/2) / (Γ(ν/2) √(νπ)) · (1 + z²/ν)^(−(ν+1)/2) (JCGM 100, C.3.8).

    Above ν = 1000 it is the normal density, from which a plot cannot tell it.
    """
    if dof > 1000:
        return np.exp(-z * z / 2) / math.sqrt(2 * math.pi)
    peak = math.exp(math.lgamma((dof + 1) / 2) - math.lgamma(dof / 2)) / math.sqrt(dof * math.pi)
    return peak * (1 + z * z / dof) ** (-(dof + 1) / 2)


def _legend(axes: Any) -> None:
    axes.legend(loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False)


def fit_chart(name: str, fit: FitResult) -> Chart:
    def draw(figure: Any) -> None:
        above, below = figure.subplots(2, sharex=True, height_ratios=(3, 2))
        curve = fit.curve
        fitted, band = np.array(curve.fitted), 2 * np.array(curve.u)
        above.fill_between(curve.grid, fitted - band, fitted + band, color=PALE, label="curve ± 2u")
        above.plot(curve.grid, fitted, color=BLUE, linewidth=1, label="curve")
        above.plot(curve.x, curve.y, "o", color=ORANGE, markersize=3.5, label="points")
        below.fill_between(curve.grid, -band, band, color=PALE)
        below.axhline(0, color=BLUE, linewidth=1)
        below.plot(curve.x, curve.residuals, "o", color=ORANGE, markersize=3.5)
        if 0 < 100 * fit.range[0] < fit.range[1]:
            below.set_xscale("log")
        above.set(ylabel=label("y", fit.y_unit))
        below.set(xlabel=label("x", fit.x_unit), ylabel=label("residual", fit.y_unit))
        _legend(above)

    return Chart(f"The fit {name}", 3.6, draw)


def charts_of_regions(result: Result) -> Iterator[Chart]:
    for region in result.regions:
        first, second, *others = region.outputs
        if not others and result.correlation[first][second] is not None:
            title = f"{percent(region.p)} region of {first} and {second}"
            yield Chart(title, 3.6, partial(_region, region, result))


def _region(region: RegionResult, result: Result, figure: Any) -> None:
    """Each method's ellipse and box about its own estimates, over some of the trials."""
    axes, (first, second) = figure.subplots(), region.outputs
    outputs = [result.outputs[name] for name in region.outputs]
    r = result.correlation[first][second] or 0.0
    shapes: list[tuple[str, str, RegionFactors, list[Any], float]] = []
    if outputs[0].method == "gum":
        shapes.append(("GUM", ORANGE, region.gum, [each.gum for each in outputs], r))
    if region.mcm:
        axes.plot(*region.sample, ".", color=PALE, markersize=2, label="trials", rasterized=True)
        of_trials = r if outputs[0].method == "mcm" else float(np.corrcoef(region.sample)[0, 1])
        shapes.append(("Monte Carlo", BLUE, region.mcm, [each.mcm for each in outputs], of_trials))
    angle = np.linspace(0, 2 * np.pi, 200)
    for method, colour, factors, figures_of, correlation in shapes:
        ellipse = np.cos([angle, angle + math.acos(correlation)])
        box = np.array([[-1, 1, 1, -1, -1], [-1, -1, 1, 1, -1]])
        for name, k, outline, style in (
            ("ellipse", factors.ellipse, ellipse, "-"),
            ("box", factors.box, box, "--"),
        ):
            if k is not None:
                x, y = (f.value + k * f.u * row for f, row in zip(figures_of, outline, strict=True))
                axes.plot(x, y, style, color=colour, linewidth=1.2, label=f"{method}, {name}")
    axes.set(xlabel=label(first, outputs[0].unit), ylabel=label(second, outputs[1].unit))
    _legend(axes)


def charts_of_points(table: PointTable) -> Iterator[Chart]:
    rising, axis = _rising_input(table), None
    if rising:
        axis = label(_heading(table, rising), table.units[rising]), table.columns[rising]
    over = next(iter(table.units)) if len(table.units) == 1 else rising
    for name, results in table.figures.items():
        if results.limits is not None:
            draw = partial(within_limits, results, _heading(table, name), axis)
            yield Chart(f"{name} against its tolerance", 2.8, draw)
        yield points_chart(table, name, over)


def within_limits(
    results: OutputColumns, shown: str, over: tuple[str, Array] | None, figure: Any
) -> None:
    """`over` is the label and the values of x. Without it, the points are numbered."""
    count = len(results.value)
    axes, many = figure.subplots(), count > _MOST_MARKERS
    x_label, x = over or ("point", np.arange(1, count + 1))
    lower, upper = results.limits
    # About the middle of the limits, where that moves so far that they would look like one line.
    middle = np.zeros(count)
    if np.isfinite(results.limits).all() and np.ptp(lower + upper) > 4 * np.max(upper - lower):
        middle, shown = (lower + upper) / 2, f"{shown} − middle of its limits"
    style = "-" if many or over else "_"
    for limit, legend in (lower, None), (upper, None), (np.full(len(x), np.nan), "tolerance"):
        axes.plot(x, limit - middle, style, color=RED, markersize=14, linewidth=1.2, label=legend)
    reach = np.array([results.U] * 2) if results.reach is None else results.reach
    passes = results.decision == DECISIONS.index("pass")
    for chosen, colour, legend in (passes, BLUE, "pass"), (~passes, ORANGE, "no pass"):
        if (chosen := chosen & np.isfinite(results.value)).any():
            y, bars = (results.value - middle)[chosen], None if many else reach[:, chosen]
            size = {"markersize": 1 if many else 4, "capsize": 3, "rasterized": many}
            axes.errorbar(x[chosen], y, bars, fmt="o", color=colour, label=legend, **size)
    if over is None:
        axes.locator_params(axis="x", integer=True)
    if not many:
        shown += " ± U" if results.reach is None else " with its interval"
    axes.set(xlabel=printable(x_label), ylabel=label(shown, results.unit))
    _legend(axes)


def _rising_input(table: PointTable) -> str | None:
    return next((name for name in table.units if is_rising(table.columns[name])), None)


def is_rising(values: Array) -> bool:
    """Whether they rise from point to point, in steps that a plot can tell apart."""
    steps = np.diff(values)
    return bool(len(steps) and steps.min() > max(0, steps.max() / 30))


def points_chart(
    table: PointTable, name: str, over: str | None, cmc: Callable[[Any], Any] | None = None
) -> Chart:
    """U against an input, or else against the output's own value."""
    results = table.figures[name]
    if over is None:
        x, x_label = results.value, label(name, results.unit)
    else:
        x, x_label = table.columns[over], label(_heading(table, over), table.units[over])

    def draw(figure: Any) -> None:
        axes, many = figure.subplots(), len(table) > _MOST_MARKERS
        axes.plot(
            x,
            results.U,
            "o",
            color=BLUE,
            markersize=1 if many else 4,
            rasterized=many,
            label="U at the points",
        )
        if cmc:
            grid = np.linspace(np.min(x), np.max(x), 200)
            axes.plot(grid, cmc(grid), color=ORANGE, label="CMC")
            _legend(axes)
        axes.set(xlabel=x_label, ylabel=label(f"U({name})", results.unit))

    return Chart(f"Expanded uncertainty of {name} over the points", 2.5, draw)
