"""Lines for a terminal: measured in cells, coloured on request, and safe in any encoding."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence

from rich.cells import cell_len, chop_cells

from uncbudget.errors import printable
from uncbudget.report.encoding import encodable
from uncbudget.report.registry import Options

# A word, or a figure with its name and its unit: `u = 0.58 mg`.
_UNBROKEN = re.compile(r" *[^ ]+(?: = [^ ]+)?(?:(?<=[\d\]]) [^ ]{1,7}(?![^ ]))?")
# The terminal's own codes (SGR). rich.style would write the same, and is slow to import.
_STYLE_CODES = {
    "bold": "1",
    "dim": "2",
    "italic": "3",
    "red": "31",
    "green": "32",
    "yellow": "33",
    "magenta": "35",
    "cyan": "36",
}


class Screen:
    def __init__(self, options: Options) -> None:
        self.options = options
        self.width = max(40, options.width)

    def safe(self, text: str) -> str:
        """Without control characters, and with stand-ins for what cannot be encoded."""
        return encodable(printable(text), self.options.encoding)

    def can_show(self, text: str) -> bool:
        return self.safe(text) == text

    def styled(self, text: str, style: str) -> str:
        """`style` is words of _STYLE_CODES, such as "bold red"."""
        if not (text and style and self.options.colour):
            return text
        codes = ";".join(_STYLE_CODES[word] for word in style.split())
        return f"\x1b[{codes}m{text}\x1b[0m"

    def line(self, text: str, style: str = "") -> str:
        return self.styled(self.safe(text), style) + "\n"

    def wrap(self, text: str, width: int) -> list[str]:
        text = self.safe(text)
        if cell_len(text) <= width:
            return [text]
        lines = [""]
        # Text without spaces, as in Chinese, is cut to fit.
        for word in _UNBROKEN.findall(text):
            if cell_len(lines[-1] + word) <= width:
                lines[-1] += word
            else:
                lines += chop_cells(word.lstrip(), width)
        return list(filter(None, lines)) or [""]

    def paragraph(self, text: str, style: str = "", indent: int = 0, hang: int = 0) -> str:
        """`hang` is the further indent of each line after the first."""
        first, *rest = self.wrap(text, self.width - indent - hang)
        lines = [" " * indent + self.styled(first, style)]
        lines += [" " * (indent + hang) + self.styled(line, style) for line in rest]
        return "\n".join(lines) + "\n"

    def side_by_side(self, phrases: Iterable[str], style: str = "") -> str:
        """A line breaks only between the phrases."""
        lines: list[str] = []
        for phrase in map(self.safe, phrases):
            if lines and cell_len(lines[-1]) + 3 + cell_len(phrase) <= self.width:
                lines[-1] += "   " + phrase
            else:
                lines.append(phrase)
        return self.styled("\n".join(lines), style) + "\n"

    def heading(self, text: str, detail: str = "") -> str:
        text, detail = self.safe(text), self.safe(f"  {detail}" if detail else "")
        room = self.width - cell_len(text + detail) - 1
        if room < 0:
            return "\n" + self.paragraph(text, "bold cyan") + self.paragraph(detail.strip())
        return (
            f"\n{self.styled(text, 'bold cyan')}{detail} "
            f"{self.styled(self.safe('─') * room, 'dim')}\n"
        )

    def table(
        self, rows: Sequence[Sequence[str]], text_columns: int = 1, indent: int = 0
    ) -> Iterator[str]:
        """The first row is the header. A table that is too wide continues below, never wraps."""
        for part, columns in enumerate(_columns_that_fit(self._widths(rows), self.width - indent)):
            if part > 0:
                yield "\n"
            header, *body = ([row[n] for n in columns] for row in rows)
            yield from self.aligned([header], body, [n < text_columns for n in columns], indent)

    def _widths(self, rows: Sequence[Sequence[str]]) -> list[int]:
        columns = zip(*rows, strict=True)
        return [max(cell_len(self.safe(cell)) for cell in column) for column in columns]

    def width_of(self, rows: Sequence[Sequence[str]]) -> int:
        return sum(width + 2 for width in self._widths(rows)) - 2

    def aligned(
        self,
        header: Sequence[Sequence[str]],
        body: Sequence[Sequence[str]],
        to_the_left: Sequence[bool],
        indent: int = 0,
    ) -> Iterator[str]:
        widths = self._widths([*header, *body])
        for number, row in enumerate((*header, *body)):
            line = "  ".join(map(padded, map(self.safe, row), widths, to_the_left)).rstrip()
            yield " " * indent + self.styled(line, "dim" if number < len(header) else "") + "\n"


def _columns_that_fit(widths: Sequence[int], room: int) -> list[list[int]]:
    """The columns of each part of a table. Every part repeats the first, and has another."""
    parts: list[list[int]] = []
    for column in range(1, len(widths)):
        if parts and sum(widths[n] + 2 for n in parts[-1]) + widths[column] <= room:
            parts[-1].append(column)
        else:
            parts.append([0, column])
    return parts


def padded(text: str, width: int, align_left: bool) -> str:
    fill = " " * (width - cell_len(text))
    return text + fill if align_left else fill + text
