"""What each plot shows. Matplotlib is loaded only when one is drawn."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

from uncbudget.errors import printable
from uncbudget.evaluation.statement import percent
from uncbudget.report import figures
from uncbudget.report.blocks import Chart
from uncbudget.report.budget_lines import label_of
from uncbudget.report.smoothing import smoothed
from uncbudget.result import BudgetRow, FitResult, OutputResult, PointTable, Result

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
    return name if len(name) <= _LONGEST_LABEL else name[: _LONGEST_LABEL - 1] + "…"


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

    def mark(ends: list[float], colour: str, style: str, legend: str) -> None:
        for number, end in enumerate(ends):
            once = legend if number == 0 else None
            axes.axvline(end - offset, color=colour, linestyle=style, linewidth=1.2, label=once)

    mark([mcm.low, mcm.high], BLUE, "-", f"{percent(mcm.p)} interval")
    if gum and gum.u:
        mark([gum.value - gum.U, gum.value + gum.U], ORANGE, "--", "GUM value ± U")
    if conformity := output.conformity:
        limits = [limit for limit in (conformity.lower, conformity.upper) if limit is not None]
        mark(limits, RED, ":", "tolerance")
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
        above.set(ylabel=label("y", fit.y_unit))
        below.set(xlabel=label("x", fit.x_unit), ylabel=label("residual", fit.y_unit))
        _legend(above)

    return Chart(f"The fit {name}", 3.6, draw)


def charts_of_points(table: PointTable) -> Iterator[Chart]:
    over = next(iter(table.units)) if len(table.units) == 1 else None  # the one input that varies
    for name in table.figures:
        yield points_chart(table, name, over)


def points_chart(
    table: PointTable, name: str, over: str | None, cmc: Callable[[Any], Any] | None = None
) -> Chart:
    """U against an input, or else against the output's own value."""
    results = table.figures[name]
    if over is None:
        x, x_label = results.value, label(name, results.unit)
    else:
        x, x_label = table.columns[over], label(over, table.units[over])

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
