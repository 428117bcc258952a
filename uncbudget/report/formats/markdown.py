"""Markdown that GitHub and pandoc read alike."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence

from uncbudget.errors import printable
from uncbudget.report import blocks, document
from uncbudget.report.registry import Options
from uncbudget.result import Result

# An underscore inside a word is plain text in both dialects, as in l_S.
_MARKUP = re.compile(
    r"[\\`*\[\]|#~^$@{}]|(?<![^\W_])_|_(?![^\W_])|(?<=\w):(?=//|\w+:)|(?<=www)\.|(?<=-)-"
)
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;"})
_STARTS_A_BLOCK = re.compile(r"^(\(?\w{1,3}(?=[.)] )|(?=[-+=:%]))")


def text(raw: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", printable(raw).strip()).translate(_ENTITIES)


def paragraph(raw: str) -> str:
    return _STARTS_A_BLOCK.sub(r"\1\\", text(raw))


def table(block: blocks.TableBlock) -> str:
    rows = [[text(cell) for cell in row] for row in block.rows]
    for number in block.headings:
        rows[number][0] = f"**{rows[number][0]}**"
    header, *body = rows
    rule = ["---:" if kind == "n" else ":---" for kind in block.kinds]
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, rule, *body))


def written(report: Iterable[blocks.Block]) -> Iterator[str]:
    for block in blocks.plain_blocks(report):
        match block:
            case blocks.Heading():
                yield f"{'#' * block.level} {text(block.text)}\n\n"
            case blocks.Paragraph(style="statement" | "strong"):
                yield f"**{text(block.text)}**\n\n"
            case blocks.Paragraph():
                yield f"{paragraph(block.text)}\n\n"
            case blocks.TableBlock():
                yield f"{table(block)}\n\n"
            case blocks.EquationsBlock():
                # Indented code has no closing mark for a user's text to imitate.
                yield (
                    "".join(f"    {printable(equation.text)}\n" for equation in block.equations)
                    + "\n"
                )


def render(results: Sequence[Result], options: Options) -> Iterator[str]:
    for result in results:
        yield from written(document.blocks_of(result, options.summary))
