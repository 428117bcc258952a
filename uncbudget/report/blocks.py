"""The blocks that a report is made of.

HTML, Markdown and LaTeX write only the five plain blocks. Every other block gives itself as plain
blocks through `plain()`; the terminal and the workbook may lay it out in a way of their own.

They are named tuples because every `eval` defines them, and dataclasses are slow to define.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from enum import Flag, auto
from typing import Any, Literal, NamedTuple, TypeAlias

from uncbudget.formula.syntax import Equation
from uncbudget.report import budget_lines
from uncbudget.result import InputResult, OutputResult, PointTable

_COLUMNS_ON_A_PAGE = 10
_CHARACTERS_ON_A_PAGE = 112


class Medium(Flag):
    TERMINAL = auto()
    DOCUMENT = auto()  # HTML, Markdown and LaTeX
    WORKBOOK = auto()


class Only(NamedTuple):
    """Blocks that some media leave out. Given as a generator, they cost the others nothing."""

    media: Medium
    blocks: Iterable[Block]


class Heading(NamedTuple):
    level: int
    text: str
    in_terminal: str = ""  # where its text is another


class Paragraph(NamedTuple):
    text: str
    style: Literal["", "statement", "strong", "note"] = ""
    # The rest is for the terminal alone.
    colour: str = ""
    indent: int = 0
    hang: int = 0  # the further indent of each line after the first
    wraps: bool = True  # a line that does not wrap gives up its indent to fit


class TableBlock(NamedTuple):
    """The header comes first. `kinds` has a letter a column: text, word, number or code."""

    rows: Sequence[Sequence[str]]
    kinds: str
    in_terminal: Sequence[Paragraph] = ()  # instead of the table, where its cells must wrap
    # The numbers of the rows that head those below them. Only their first cell has text.
    headings: frozenset[int] = frozenset()
    fills_the_page: bool = False  # in width, even if it has no column of text to take up the room

    @property
    def is_wide(self) -> bool:
        """Whether a page needs smaller type for it."""
        return len(self.kinds) >= _COLUMNS_ON_A_PAGE


class EquationsBlock(NamedTuple):
    equations: Sequence[Equation]


class Chart(NamedTuple):
    title: str
    height: float  # in inches
    draw: Callable[[Any], None]  # given a Matplotlib figure or subfigure


def table_of_numbers(rows: Sequence[Sequence[str]]) -> TableBlock:
    """A table in which each row is a name and then numbers."""
    return TableBlock(rows, "w".ljust(len(rows[0]), "n"))


class Title(NamedTuple):
    text: str
    level: int = 1

    def plain(self) -> Iterable[Block]:
        return [Heading(self.level, self.text)]


class MetadataBlock(NamedTuple):
    """A note for each key. The terminal joins them into one, and the workbook has two columns."""

    entries: Mapping[str, str]
    file_in_terminal: str  # which leads the terminal's note, unless it is empty

    def notes(self) -> list[str]:
        return [f"{key}: {text}" for key, text in self.entries.items()]

    def plain(self) -> Iterable[Block]:
        return [Paragraph(note, "note") for note in self.notes()]


class Phrases(NamedTuple):
    """One paragraph. The terminal spaces the phrases out, and breaks lines only between them."""

    phrases: Sequence[str]
    separator: str
    style: Literal["", "note"] = ""

    def plain(self) -> Iterable[Block]:
        return [Paragraph(self.separator.join(self.phrases), self.style)]


class OutputSection(NamedTuple):
    """All about one output. In the workbook, a sheet and a row of the table of results."""

    name: str
    heading: str
    output: OutputResult
    blocks: Iterable[Block]

    def plain(self) -> Iterator[Block]:
        yield Heading(2, f"Budget of {self.heading}")
        if self.output.description:
            yield Paragraph(self.output.description)
        yield from self.blocks


class BudgetBlock(NamedTuple):
    """An output's budget table. The terminal draws bars, and the workbook writes formulas."""

    output: OutputResult
    inputs: Mapping[str, InputResult]

    def plain(self) -> Iterator[Block]:
        if not self.output.budget:
            return
        columns, headings = budget_lines.columns_of(self.output), set()
        rows = [["source", "as given", *columns]]
        for line in budget_lines.lines_of(self.output, self.inputs):
            name = f"– {line.name}" if line.kind == "origin" else line.name
            if line.is_negligible:
                name += f"\u00a0{budget_lines.NEGLIGIBLE}"
            if line.kind == "input":
                headings.add(len(rows))
                if (quantity := self.inputs.get(line.quantity)) and quantity.description:
                    name += f", {quantity.description}"
            rows.append([name, line.given, *((line.cells or {}).get(key, "") for key in columns)])
        yield TableBlock(rows, "ttnww".ljust(len(rows[0]), "n"), headings=frozenset(headings))


class PointsBlock(NamedTuple):
    """Cut into tables that fit a page, or the terminal's width. The workbook has it whole."""

    table: PointTable
    file: str

    def plain(self) -> Iterator[Block]:
        from uncbudget.report import points_table

        for columns in points_table.parts_that_fit(self.table, _CHARACTERS_ON_A_PAGE):
            header = [column.label for column in columns]
            kinds = "".join("n" if column.is_number else "w" for column in columns)
            yield TableBlock([header, *points_table.rows_of(columns, len(self.table))], kinds)


class MatrixBlock(NamedTuple):
    """Numbers under a header, cut into tables that fit a page, or the terminal's width."""

    rows: Sequence[Sequence[str]]

    def plain(self) -> Iterator[Block]:
        for start in range(1, len(self.rows[0]), _COLUMNS_ON_A_PAGE):
            end = start + _COLUMNS_ON_A_PAGE
            yield table_of_numbers([[row[0], *row[start:end]] for row in self.rows])


class BlankLine(NamedTuple):
    """Space in the terminal; the other media space their blocks themselves."""

    def plain(self) -> Iterable[Block]:
        return []


class TextHistogram(NamedTuple):
    """The Monte Carlo distribution in characters, for the terminal. Documents have a Chart."""

    output: OutputResult

    def plain(self) -> Iterable[Block]:
        return []


class ResultsHeader(NamedTuple):
    """Starts the workbook's table of results, to which each OutputSection adds a row."""

    def plain(self) -> Iterable[Block]:
        return []


PlainBlock: TypeAlias = Heading | Paragraph | TableBlock | EquationsBlock | Chart
CompoundBlock: TypeAlias = (
    Title
    | MetadataBlock
    | Phrases
    | OutputSection
    | BudgetBlock
    | PointsBlock
    | MatrixBlock
    | BlankLine
    | TextHistogram
    | ResultsHeader
)
Block: TypeAlias = PlainBlock | CompoundBlock | Only


def shown_in(medium: Medium, blocks: Iterable[Block]) -> Iterator[PlainBlock | CompoundBlock]:
    """The blocks that this medium does not leave out."""
    for block in blocks:
        if not isinstance(block, Only):
            yield block
        elif medium in block.media:
            yield from shown_in(medium, block.blocks)


def plain_blocks(blocks: Iterable[Block]) -> Iterator[PlainBlock]:
    """The blocks as a document has them."""
    for block in shown_in(Medium.DOCUMENT, blocks):
        if isinstance(block, PlainBlock):
            yield block
        else:
            yield from plain_blocks(block.plain())
