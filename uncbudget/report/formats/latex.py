"""A LaTeX document with booktabs tables. It compiles with pdfLaTeX, XeLaTeX and LuaLaTeX."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence

from rich.cells import cell_len

from uncbudget.errors import printable
from uncbudget.reading.text import FROM_SUPERSCRIPT
from uncbudget.report import blocks, document
from uncbudget.report.formats.typesetting import Typesetter
from uncbudget.report.registry import Options
from uncbudget.result import Result

_GREEK_NAMES = (
    "α alpha β beta γ gamma δ delta ε varepsilon ϵ epsilon ζ zeta η eta θ theta ϑ vartheta ι iota "
    "κ kappa λ lambda μ mu µ mu ν nu ξ xi π pi ρ rho σ sigma ς varsigma τ tau υ upsilon φ varphi "
    "ϕ phi χ chi ψ psi ω omega Γ Gamma Δ Delta ∆ Delta Θ Theta Λ Lambda Ξ Xi Π Pi Σ Sigma "
    "Φ Phi Ψ Psi \u03a9 Omega \u2126 Omega ± pm ∞ infty · cdot "
    "× times ≤ leq ≥ geq → rightarrow √ surd"
)
_WORDS = _GREEK_NAMES.split()
_MATH = {char: f"\\{name}{{}}" for char, name in zip(_WORDS[::2], _WORDS[1::2], strict=True)}
_MATH |= {"−": "-", "<": "<", ">": ">", "|": "|", "°": r"{}^\circ", "′": "'", "″": "''"}
_TEXT = {char: f"\\{char}" for char in "#$%&_{}"} | {
    char: f"${code}$" for char, code in _MATH.items()
}
_TEXT |= {"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}"}
_TEXT |= {"[": "{[}", "]": "{]}", "*": "{*}", "`": r"\textasciigrave{}", '"': r"\textquotedbl{}"}
_TEXT |= {"–": "--", "—": "---", "…": r"\ldots{}", "℃": r"${}^\circ$C", "‰": r"\textperthousand{}"}
_TEXT |= {"“": "``", "”": "''", "‘": "`", "’": "'", "\u00a0": "~"}
_SCRIPTS = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻]+|[₀-₉]+")
_TEXT_COLUMN = r">{\raggedright\arraybackslash}p{%.2f\linewidth}"
_FONTS = {
    "": "",
    "statement": "\\large\\bfseries\\boldmath ",
    "strong": "\\bfseries\\boldmath ",
    "note": "\\footnotesize ",
}
_PREAMBLE = r"""\documentclass[10pt,a4paper]{article}
\usepackage[margin=18mm]{geometry}
\usepackage{array,booktabs,iftex,longtable}
\ifPDFTeX
  \usepackage[T1]{fontenc}
  \IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
%s\else
  \usepackage{fontspec}
%s\fi
\setlength{\parindent}{0pt}
\setlength{\parskip}{4pt}
\setlength{\tabcolsep}{4pt}
\setlength{\LTleft}{0pt}
\begin{document}
\raggedright
"""


def text(raw: str) -> str:
    # TeX joins hyphens into dashes. A NUL marks each place to part them, twice over for "---".
    parted = printable(raw).replace("--", "-\0-").replace("--", "-\0-")
    escaped = "".join(_TEXT.get(char, char) for char in parted)
    return _SCRIPTS.sub(_script, escaped.replace("\0", "{}"))


def _script(match: re.Match[str]) -> str:
    if match.group()[0] in "₀₁₂₃₄₅₆₇₈₉":
        return f"$_{{{unicodedata.normalize('NFKC', match.group())}}}$"
    return f"$^{{{match.group().translate(FROM_SUPERSCRIPT)}}}$"


class TeX:
    """The Notation of equations in LaTeX."""

    def row(self, *parts: str) -> str:
        return " ".join(parts)

    def name(self, raw: str) -> str:
        if all(char in _MATH or (char.isascii() and char.isalpha()) for char in raw):
            return f"\\mathit{{{''.join(_MATH.get(char, char) for char in raw)}}}"
        return f"\\textit{{{text(raw)}}}"

    def number(self, raw: str) -> str:
        return raw.replace("−", "-") if re.fullmatch("[0-9.−]+", raw) else self.word(raw)

    def word(self, raw: str) -> str:
        return (
            f"\\mathrm{{{raw}}}" if raw.isascii() and raw.isalnum() else f"\\textrm{{{text(raw)}}}"
        )

    def unit(self, raw: str) -> str:
        return "\\," + self.word(raw)

    def operator(self, sign: str) -> str:
        return _MATH.get(sign, sign)

    def subscript(self, base: str, below: str) -> str:
        return f"{{{base}}}_{{{below}}}"

    def superscript(self, base: str, above: str) -> str:
        return f"{{{base}}}^{{{above}}}"

    def fraction(self, top: str, bottom: str) -> str:
        return f"\\frac{{{top}}}{{{bottom}}}"

    def root(self, inner: str) -> str:
        return f"\\sqrt{{{inner}}}"

    def fenced(self, inner: str, left: str = "(", right: str = ")") -> str:
        return f"\\left{left} {inner} \\right{right}"


def render(results: Sequence[Result], options: Options) -> Iterator[str]:
    reports = (written(document.blocks_of(result, options.summary)) for result in results)
    yield whole("\\clearpage\n".join(reports))


def written(report: Iterable[blocks.Block]) -> str:
    return "".join(map(_block, blocks.plain_blocks(report)))


def whole(body: str) -> str:
    return f"{_preamble(body)}{body}\\end{{document}}\n"


def _preamble(body: str) -> str:
    """With what the characters of this body need."""
    foreign = sorted(char for char in set(body) if not (char.isascii() or "À" <= char <= "ÿ"))
    # pdfLaTeX has no glyphs for most scripts; it shows their code points and does not stop.
    stand_ins = "".join(
        f"  \\expandafter\\ifx\\csname u8:\\detokenize{{{c}}}\\endcsname\\relax"
        f"\\DeclareUnicodeCharacter{{{ord(c):04X}}}{{[U+{ord(c):04X}]}}\\fi\n"
        for c in foreign
    )
    if any(unicodedata.east_asian_width(char) in "WF" for char in foreign):
        cjk_fonts = "  \\IfFileExists{ctex.sty}{\\usepackage[scheme=plain]{ctex}}{}\n"
        return "% !TEX program = xelatex\n" + _PREAMBLE % (stand_ins, cjk_fonts)
    return _PREAMBLE % (stand_ins, "")


def _block(block: blocks.PlainBlock) -> str:
    match block:
        case blocks.Heading():
            return f"\\{'sub' * (block.level - 1)}section*{{{text(block.text)}}}\n"
        case blocks.Paragraph():
            return f"{{{_FONTS[block.style]}{text(block.text)}\\par}}\n"
        case blocks.TableBlock():
            return _table(block)
        case blocks.EquationsBlock():
            lines = map(Typesetter(TeX()).equation, block.equations)
            return "".join(
                "\\quad $\\displaystyle " + "\n".join(line) + "$\\par\n" for line in lines
            )
    return ""


def _column_types(table: blocks.TableBlock) -> str:
    """Text columns share what the others leave. A line is measured in characters."""
    rows = (row for number, row in enumerate(table.rows) if number not in table.headings)
    widths = [max(map(cell_len, column)) + 2 for column in zip(*rows, strict=True)]
    columns = list(zip(widths, table.kinds, strict=True))
    taken = sum(width for width, kind in columns if kind != "t")
    wanted = sum(width for width, kind in columns if kind == "t")
    line = 130 if table.is_wide else 115
    squeeze = min(1.0, max(20, line - taken) / max(1, wanted))
    types = ""
    for width, kind in columns:
        if kind == "t":
            types += _TEXT_COLUMN % (max(8, width * squeeze) / (1.06 * line))
        elif kind == "n":
            types += "r"
        else:
            types += "l"
    return types


def _table(table: blocks.TableBlock) -> str:
    columns = _column_types(table)
    header, *rows = (
        _heading(row)
        if number in table.headings
        else " & ".join(map(_cell, row, table.kinds)) + " \\\\\n"
        for number, row in enumerate(table.rows)
    )
    size = "scriptsize" if table.is_wide else "footnotesize"
    return (
        f"{{\\{size}\n\\begin{{longtable}}{{{columns}}}\n\\toprule\n{header}\\midrule\n\\endhead\n"
        f"{''.join(rows)}\\bottomrule\n\\end{{longtable}}}}\n"
    )


def _heading(row: Sequence[str]) -> str:
    """The star keeps it on one page with the next row."""
    cell = f"\\bfseries\\boldmath {text(row[0])}"
    return f"\\multicolumn{{{len(row)}}}{{{_TEXT_COLUMN % 0.95}}}{{{cell}}} \\\\*\n"


def _cell(cell: str, kind: str) -> str:
    if kind == "c":
        return f"\\texttt{{{text(cell)}}}"
    if kind == "t":  # a path has no spaces to break at
        return text(cell).replace("/", "/\\allowbreak{}")
    return text(re.sub(r"^-(?=\d)", "−", cell) if kind == "n" else cell)
