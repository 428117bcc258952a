"""A draft as tidy YAML with comments, which PyYAML's own writer cannot add."""

from __future__ import annotations

import json
import re
import textwrap
from collections.abc import Iterator
from typing import Any

from uncbudget.errors import printable
from uncbudget.reading.tables.cells import is_number
from uncbudget.tasks.importers.draft import ImportedBudget, without_empty

_WIDTH = 100
_ORDER = (
    "instrument",
    "id",
    "metadata",
    "unit",
    "certificate",
    "title",
    "description",
    "custom_units",
    "model",
    "inputs",
    "correlations",
    "outputs",
    "method",
    "coverage",
    "mcm",
    "allow",
)
_COMMENTS = {
    "model": "One equation a line, in any order.",
    "inputs": "Each input's estimate, and the components of its uncertainty.",
    "outputs": "What is reported. `uncbudget check` tests any `stated` figures.",
}
_PLAIN = re.compile(r"(?:[\w(.°]|-\d)[\w .+*/^()=°·%'-]*(?<! )")
_YAML_WORDS = {"null", "true", "false", "yes", "no", "on", "off"}
# The reader mends these outside quotes and inside them alike, so they are written as escapes.
_MENDED = re.compile(
    r"[^\S ]|[“”„‘’，、：｛｝［］\x7f-\x9f\xad\u200b-\u200f\u2060\ufeff\ufffe\uffff]"
)


def _scalar(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    text = str(value)
    if (
        _PLAIN.fullmatch(text)
        and text.lower() not in _YAML_WORDS
        and text.count("(") == text.count(")")
    ):
        return text
    return _MENDED.sub(
        lambda char: f"\\u{ord(char.group()):04x}", json.dumps(text, ensure_ascii=False)
    )


def _inline(value: Any) -> str:
    if isinstance(value, dict):
        return (
            "{" + ", ".join(f"{_scalar(key)}: {_inline(item)}" for key, item in value.items()) + "}"
        )
    return "[" + ", ".join(map(_inline, value)) + "]" if isinstance(value, list) else _scalar(value)


def _lines(start: str, value: Any, indent: int, expand: bool = False) -> Iterator[str]:
    """`start` is a key with its colon, or a list's dash."""
    margin, line = " " * indent, f"{' ' * indent}{start} {_inline(value)}"
    nested = isinstance(value, dict) and any(
        isinstance(item, list | dict) and item and key not in ("between", "limits", "bounds")
        for key, item in value.items()
    )
    needs_several_lines = expand or nested or len(line) > _WIDTH or start == "components:"
    if not isinstance(value, dict | list) or not needs_several_lines:
        yield line
    elif isinstance(value, list) and all(
        isinstance(item, str) and (is_number(item) or item == "inf") for item in value
    ):
        yield from textwrap.wrap(
            line, _WIDTH, subsequent_indent=margin + "  ", break_on_hyphens=False
        )
    elif isinstance(value, list):
        yield margin + start
        for item in value:
            yield from _lines("-", item, indent + 2)
    else:
        lines = [
            line
            for key, item in value.items()
            for line in _lines(f"{_scalar(key)}:", item, indent + 2)
        ]
        yield from (
            [f"{margin}- {lines[0].lstrip()}", *lines[1:]]
            if start == "-"
            else [margin + start, *lines]
        )


def _comment(text: str) -> list[str]:
    return textwrap.wrap(printable(text), _WIDTH, initial_indent="# ", subsequent_indent="#   ")


def written(draft: ImportedBudget, source: str) -> str:
    lines = _comment(f"Imported from {source}, {draft.origin}.")
    for severity, note in draft.notes:
        where = f" (line {note.place.line})" if note.place and note.place.line else ""
        hint = f" Hint: {note.hint}." if note.hint else ""
        lines += _comment(f"{severity.title()}{where}: {note.message}.{hint}")
    lines += ["", "version: 1"]
    budget = without_empty(draft.budget)
    for key in sorted(budget, key=_ORDER.index):
        if key in _COMMENTS:
            lines += ["", *_comment(_COMMENTS[key])]
        lines += _lines(
            f"{key}:", budget[key], 0, expand=key in (*_COMMENTS, "correlations", "certificate")
        )
    return "\n".join(lines) + "\n"
