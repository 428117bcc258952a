"""The output formats of `eval`. Each is a module with a `render` function, loaded when used."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from importlib import import_module
from typing import TYPE_CHECKING

from uncbudget.records import frozen

if TYPE_CHECKING:
    from uncbudget.result import Result


@frozen
class Options:
    summary: bool = False
    decimal_comma: bool = False
    keep_going: bool = False
    rounded: bool = False
    tell: Callable[[str], None] = lambda warning: None  # about the report itself
    # These three describe the terminal, for the table.
    width: int = 100
    colour: bool = False
    encoding: str = "utf-8"


@frozen
class Format:
    module: str
    extensions: tuple[str, ...]
    is_binary: bool = False
    is_report: bool = True  # to be filed, and not for this run's terminal or pipeline

    def render(self, results: Sequence[Result], options: Options) -> Iterable[str | bytes]:
        if self.is_report:
            from uncbudget.report.relative_paths import with_relative_paths

            results = list(map(with_relative_paths, results))
        pieces: Iterable[str | bytes] = import_module(
            f"uncbudget.report.formats.{self.module}"
        ).render(results, options)
        return pieces


FORMATS = {
    "table": Format("terminal", (".txt",), is_report=False),
    "csv": Format("csv", (".csv",), is_report=False),
    "json": Format("json", (".json", ".jsonl", ".ndjson"), is_report=False),
    "md": Format("markdown", (".md", ".markdown")),
    "html": Format("html", (".html", ".htm")),
    "pdf": Format("pdf", (".pdf",), is_binary=True),
    "latex": Format("latex", (".tex",)),
    "xlsx": Format("xlsx", (".xlsx",), is_binary=True),
}
PLOT_EXTENSIONS = (".svg", ".png", ".pdf")
