"""Charts drawn with Matplotlib, as the same bytes on every run."""

from __future__ import annotations

import io
import logging
import re
import warnings
from collections.abc import Sequence
from typing import Any

from uncbudget.errors import printable
from uncbudget.report.blocks import Chart

MOST_CHARTS = 60
_WIDTH = 7.0
CJK_FONTS = ("Noto Sans CJK SC", "Noto Sans CJK JP", "Microsoft YaHei", "PingFang SC", "SimHei")
_STYLE = {
    "font.size": 8.5,
    "text.parse_math": False,  # a $ in a user's text is a dollar sign
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.limits": (-4, 6),
    "svg.fonttype": "none",
    "svg.hashsalt": "uncbudget",
}
_NO_METADATA: dict[str, dict[str, Any]] = {
    "svg": dict.fromkeys(("Date", "Creator", "Format", "Type")),
    "pdf": {"CreationDate": None},
}


def drawn(charts: Sequence[Chart], kind: str) -> bytes:
    """The charts one below the other, as svg, png or pdf."""
    logging.getLogger("matplotlib").setLevel(logging.ERROR)
    from matplotlib import font_manager, style
    from matplotlib.figure import Figure

    installed = set(font_manager.get_font_names())
    # An SVG file keeps its text as text, and the viewer finds the fonts.
    cjk_fonts = [] if kind == "svg" else [name for name in CJK_FONTS if name in installed]
    fonts = ["DejaVu Sans", *cjk_fonts, "sans-serif"]
    charts = charts[:MOST_CHARTS]
    heights, buffer = [chart.height for chart in charts], io.BytesIO()
    with (
        style.context(["default", {**_STYLE, "font.family": fonts}]),
        warnings.catch_warnings(action="ignore"),
    ):
        figure = Figure(figsize=(_WIDTH, sum(heights)), layout="constrained")
        parts = figure.subfigures(len(charts), squeeze=False, height_ratios=heights)
        for chart, part in zip(charts, parts.flat, strict=True):
            part.suptitle(
                printable(chart.title),
                x=0.01,
                horizontalalignment="left",
                fontsize=9.5,
                fontweight="bold",
            )
            chart.draw(part)
        figure.savefig(buffer, format=kind, dpi=150, metadata=_NO_METADATA.get(kind))
    return buffer.getvalue()


def inline_svg(chart: Chart, prefix: str) -> str:
    """An <svg> element whose ids, with this prefix, cannot clash with another's on the page."""
    svg = drawn([chart], "svg").decode()

    def tidy(tag: re.Match[str]) -> str:
        without_namespaces = re.sub(r' xmlns(:\w+)?="[^"]*"', "", tag.group())
        return re.sub(r'( id="|href="#|url\(#)', rf"\g<1>{prefix}", without_namespaces)

    return re.sub("<[^>]*>", tidy, svg[svg.index("<svg") :])
