"""A budget in a terminal. A wide one has a line for each row; a narrow one has two."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from rich.cells import cell_len

from uncbudget.report.budget_lines import NEGLIGIBLE, BudgetLine, columns_of, lines_of
from uncbudget.report.screen import Screen, padded
from uncbudget.result import InputResult, OutputResult

_SHORT = {"distribution": "distrib.", "sensitivity": "sens.", "contribution": "contrib."}
_SHORT |= {"type": "", "relative u": "rel. u"}
# The headings, and the gap between columns, from the roomiest to the tightest.
_LAYOUTS = (({"type": ""}, 2), (_SHORT, 2), (_SHORT | {"divisor": "div."}, 1))
_WORDS = ("type", "distribution")
_INDENT, _MOST_INDENT = 2, 16
_SHORTEST_BAR, _LONGEST_BAR = 3, 16
_BAR_EIGHTHS = " ▏▎▍▌▋▊▉█"


class BudgetTable:
    """Figures are never cut or wrapped. The bar takes what they leave."""

    def __init__(
        self, output: OutputResult, inputs: Mapping[str, InputResult], screen: Screen
    ) -> None:
        self.inputs, self.screen, self.columns = inputs, screen, columns_of(output)
        self.body = list(lines_of(output, inputs))
        self.share_of_full_bar = max(1.0, *(abs(line.share) for line in self.body))
        rows = [line for line in self.body if line.kind == "row"]
        self.name_width = max((self._width(line.name) for line in rows), default=0)
        beside = self.name_width + 2 + max((self._width(line.given) for line in rows), default=0)
        on_one_line = [(*layout, _INDENT + beside + 2) for layout in _LAYOUTS[:2]]
        for headings, gap, start in (*on_one_line, *((*layout, _INDENT) for layout in _LAYOUTS)):
            self._lay_out(headings, gap, start)
            self.is_wide = start > _INDENT
            if self.bar_width >= _SHORTEST_BAR:
                break
        if not self.is_wide:  # the figures move out from under the names, as far as they can
            start += max(0, min(_MOST_INDENT, self.bar_width - _SHORTEST_BAR - 2))
            self._lay_out(headings, gap, start)

    def _width(self, text: str) -> int:
        return cell_len(self.screen.safe(text))

    def _lay_out(self, headings: Mapping[str, str], gap: int, start: int) -> None:
        """`start` is where the figures begin."""
        self.header = {key: headings.get(key, key) for key in self.columns}
        every = [self.header, *(line.cells or {} for line in self.body)]
        self.ends: dict[str, int] = {}
        self.widths = {
            key: max(self._width(cells.get(key, "")) for cells in every) for key in self.columns
        }
        end = start - gap
        for key in self.columns:
            self.ends[key] = end = end + (1 if key == "distribution" else gap) + self.widths[key]
        self.bar_width = min(_LONGEST_BAR, self.screen.width - end - 1)

    def lines(self) -> Iterator[str]:
        yield self.screen.styled(self._figures(self.header), "dim") + "\n"
        for number, line in enumerate(self.body):
            if line.kind == "input":
                if number and not self.is_wide:
                    yield "\n"
                yield self._input(line)
            elif line.kind == "row":
                yield self._row(line)
            else:
                yield self._beside_the_figures(line)
        if not self.is_wide:
            yield "\n"

    def _input(self, line: BudgetLine) -> str:
        screen, quantity = self.screen, self.inputs.get(line.quantity)
        label, description = (
            screen.safe(line.name),
            screen.safe(quantity.description if quantity else ""),
        )
        if cell_len(label + description) + 2 <= screen.width:
            return screen.styled(label, "bold") + screen.line(f"  {description}".rstrip(), "dim")
        text = screen.paragraph(label, "bold")
        if description:
            text += screen.paragraph(description, "dim", indent=4)
        return text

    def _row(self, line: BudgetLine) -> str:
        screen, style = self.screen, "dim" if line.is_negligible else ""
        mark = screen.safe(NEGLIGIBLE if line.is_negligible else " ") + " "
        if self.is_wide:
            name = padded(screen.safe(line.name), self.name_width, align_left=True)
            lead = f"{mark}{name}  {screen.safe(line.given)}"
            return self._with_bar(self._figures(line.cells or {}, lead), line, style)
        words = f"{line.name}: {line.given}" if line.given else line.name
        first, *more = screen.wrap(words, screen.width - 2 * _INDENT)
        text = screen.line(mark + first, style)
        text += "".join(screen.line(" " * 2 * _INDENT + each, style) for each in more)
        return text + self._with_bar(self._figures(line.cells or {}), line, style)

    def _beside_the_figures(self, line: BudgetLine) -> str:
        """A sum, or a component behind a link, whose name has the room of its empty cells."""
        screen, is_origin = self.screen, line.kind == "origin"
        indent, style = (" " * 2 * _INDENT, "dim") if is_origin else ("", "italic")
        room = self.ends["contribution"] - self.widths["contribution"] - 1 - len(indent)
        *above, last = (indent + each for each in screen.wrap(line.name, max(room, 10)))
        text = "".join(screen.line(each, style) for each in above)
        return text + self._with_bar(self._figures(line.cells or {}, last), line, style)

    def _figures(self, cells: Mapping[str, str], lead: str = "") -> str:
        text = lead
        for key in self.columns:
            if cell := self.screen.safe(cells.get(key, "")):
                cell = padded(cell, self.widths[key], align_left=key in _WORDS)
                text += " " * (self.ends[key] - self.widths[key] - cell_len(text)) + cell
        return text.rstrip()

    def _with_bar(self, figures: str, line: BudgetLine, style: str) -> str:
        screen, share = self.screen, line.share
        eighths = round(min(1, abs(share) / self.share_of_full_bar) * max(0, self.bar_width) * 8)
        bar = ("#" if share > 0 else "-") * ((eighths + 4) // 8)
        if share > 0 and screen.can_show(_BAR_EIGHTHS):
            bar = ("█" * (eighths // 8) + _BAR_EIGHTHS[eighths % 8]).rstrip()
        text = screen.styled(figures, style)
        if bar:
            text += " " + screen.styled(bar, "cyan" if share > 0 else "magenta")
        return text + "\n"
