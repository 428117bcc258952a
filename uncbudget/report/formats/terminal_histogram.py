"""The Monte Carlo histogram, drawn in characters."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from uncbudget.report.screen import Screen
from uncbudget.report.smoothing import smoothed
from uncbudget.result import OutputResult

_COLUMN_EIGHTHS, _ASCII_COLUMN_EIGHTHS = " ▁▂▃▄▅▆▇█", " ..::::##"
_HISTOGRAM_HEIGHT = 4  # lines
_HISTOGRAM_MARGINS = 16  # cells, for the indent and an interval's label


def histogram_lines(output: OutputResult, screen: Screen) -> Iterator[str]:
    """The Monte Carlo distribution, and beneath it the coverage interval by each method."""
    mcm, gum = output.mcm, output.gum
    if not (mcm and mcm.histogram):
        return
    histogram = mcm.histogram
    bins = len(histogram.shares)
    bins_per_cell = 1 if screen.width >= bins + _HISTOGRAM_MARGINS else 2
    smooth = smoothed(histogram).tolist()
    shares = [sum(smooth[n : n + bins_per_cell]) for n in range(0, bins, bins_per_cell)]
    for line in _columns(shares, screen):
        yield "  " + screen.styled(line, "cyan") + "\n"
    intervals = {"Monte Carlo": (mcm.low, mcm.high)}
    if gum:
        intervals["GUM"] = gum.value - gum.U, gum.value + gum.U
    for method, ends in intervals.items():
        low, high = ((end - histogram.low) / histogram.width / bins_per_cell for end in ends)
        line = _interval(low, high, len(shares), screen)
        yield "  " + screen.styled(f"{line}  {method}", "dim") + "\n"


def _columns(shares: Sequence[float], screen: Screen) -> Iterator[str]:
    """A column for each share, line by line from the top."""
    glyphs = _COLUMN_EIGHTHS if screen.can_show(_COLUMN_EIGHTHS) else _ASCII_COLUMN_EIGHTHS
    heights = [round(share / max(shares) * _HISTOGRAM_HEIGHT * 8) for share in shares]
    for level in reversed(range(_HISTOGRAM_HEIGHT)):
        yield "".join(glyphs[max(0, min(8, height - 8 * level))] for height in heights).rstrip()


def _interval(low: float, high: float, width: int, screen: Screen) -> str:
    """`|───|` between two positions in cells. An end beyond the histogram is an arrow."""
    first, last = (int(max(0, min(width - 1, end))) for end in (low, high))
    line = "<" if low < 0 else "|"
    if last > first:
        line += screen.safe("─") * (last - first - 1)
        line += ">" if high > width + 0.5 else "|"
    return (" " * first + line).ljust(width)
