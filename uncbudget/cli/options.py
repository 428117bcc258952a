"""Options that several commands share."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Collection, Sequence
from typing import TYPE_CHECKING, Any, TypeVar

import click

from uncbudget.errors import Place
from uncbudget.report.registry import FORMATS, PLOT_EXTENSIONS

if TYPE_CHECKING:
    from uncbudget.reading.text import Text

_Command = TypeVar("_Command", bound=Callable[..., Any])
# Nothing is checked here, so that a bad path gets our own kind of message; it gives completion.
PATH = click.Path(allow_dash=True, readable=False)


def example(*lines: str) -> str:
    """The end of a command's help. Click does not rewrap a paragraph that starts with \\b."""
    heading = "Examples" if len(lines) > 1 else "Example"
    return f"\b\n{heading}:\n" + "\n".join(f"  uncbudget {line}" for line in lines)


def format_option(*names: str, default: str | None) -> Callable[[_Command], _Command]:
    choices = click.Choice(names, case_sensitive=False)
    return click.option(
        "-f",
        "--format",
        "format_name",
        type=choices,
        default=default,
        help=f"Output format; the default is {names[0]}.",
    )


def _known_encoding(ctx: click.Context, parameter: click.Parameter, name: str | None) -> str | None:
    try:
        b"text".decode(name or "utf-8", "ignore")
    except (LookupError, ValueError):
        raise click.BadParameter(
            f"`{name}` is not an encoding; try gbk, shift_jis or cp1252"
        ) from None
    if name and name.lower().replace("-", "_") in ("shift_jis", "sjis"):
        return "cp932"  # Windows writes this superset of Shift-JIS, with signs such as ㎜
    return name


def _plot_file(ctx: click.Context, parameter: click.Parameter, path: str | None) -> str | None:
    if path is not None and extension_of(path) not in PLOT_EXTENSIONS:
        raise click.BadParameter(f"the file name must end in {', '.join(PLOT_EXTENSIONS)}")
    return path


def _pairs(ctx: click.Context, parameter: click.Parameter, given: Sequence[str]) -> dict[str, str]:
    pairs = {}
    for item in given:
        name, equals, value = (part.strip() for part in item.replace("＝", "=").partition("="))
        if not (name and equals and value):
            raise click.BadParameter(f"write {parameter.metavar}, not `{item}`")
        if name in pairs:
            raise click.BadParameter(f"{name} is given twice")
        pairs[name] = value
    return pairs


def pairs_option(*names: str, metavar: str, help: str) -> Callable[[_Command], _Command]:
    return click.option(*names, metavar=metavar, multiple=True, callback=_pairs, help=help)


def extension_of(path: str) -> str:
    return os.path.splitext(path)[1].lower()


def format_of(out: str | None, names: Collection[str], advice: str = "") -> str:
    """Which of these formats a file's name asks for."""
    if out is None:
        return "table"
    for name in names:
        if extension_of(out) in FORMATS[name].extensions:
            return name
    endings = ", ".join(FORMATS[name].extensions[0] for name in names)
    message = f"cannot tell the format from `{out}`; add -f, or end it in {endings}.{advice}"
    raise click.UsageError(message)


def refuse_binary_on_screen(name: str, out: str | None) -> None:
    if FORMATS[name].is_binary and out is None and sys.stdout.isatty():
        raise click.UsageError(f"{name} cannot be shown in a terminal; add -o FILE.{name}")


def option_text(option: str, value: str, prefix: str = "") -> Text:
    """An option's value, with a place that quotes it in error messages."""
    from uncbudget.reading.text import Text

    return Text(value, Place(option, excerpt=prefix + value))


def values_set(pairs: dict[str, str]) -> dict[str, Text]:
    return {name: option_text("--set", value, f"{name}=") for name, value in pairs.items()}


encoding = click.option(
    "--encoding",
    metavar="NAME",
    callback=_known_encoding,
    help="Encoding of files that are not Unicode, such as gbk or shift_jis.",
)
jobs = click.option(
    "-j",
    "--jobs",
    type=click.IntRange(1, 256),
    metavar="N",
    help="Processors to use; results do not depend on it.",
)
set_values = pairs_option(
    "--set",
    "values",
    metavar="NAME=VALUE",
    help="Give an input another value, with or without a unit. Repeatable.",
)
points = click.option(
    "--points",
    type=PATH,
    metavar="FILE",
    help="Evaluate at each row of this table; - is standard input.",
)
plot = click.option(
    "--plot",
    type=PATH,
    metavar="FILE",
    callback=_plot_file,
    help="Also draw plots, as SVG, PNG or PDF.",
)
