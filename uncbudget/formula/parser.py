"""Text to syntax, by recursive descent. Nothing here is ever run as Python."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import replace
from typing import NamedTuple

from uncbudget import limits
from uncbudget.errors import BudgetError, error
from uncbudget.formula.syntax import (
    Call,
    Choice,
    Equation,
    Expression,
    Number,
    Power,
    Product,
    Sum,
    Symbol,
)
from uncbudget.reading.numbers import WHOLE, leading_number
from uncbudget.reading.text import FROM_SUPERSCRIPT, SUPERSCRIPTS, Text, plain

_NAME = rf"[^\W\d{SUPERSCRIPTS}](?:[^\W{SUPERSCRIPTS}]|[\u0300-\u036f\u0900-\u0e7f])*"
_TOKEN = re.compile(
    rf"\s*(?:(?P<number>(?:(?:{WHOLE})?\.(?:(?:[0-9]{{3}} )+[0-9]{{1,4}}(?![0-9])|[0-9]+)"
    rf"|(?:{WHOLE})\.?)(?:[eE][+-]?[0-9]+)?)"
    rf"|(?P<name>{_NAME}(?:\.{_NAME})?)"
    r"|(?P<unit>\[[^\[\]]*\])"
    r"|(?P<superscript>[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)"
    r"|(?P<sign>\*\*|<=|>=|\S))"
)
_DECIMAL_COMMA = re.compile(r",[0-9]+(?:[eE][+-]?[0-9]+)?")
_TIMES_TEN = re.compile(r" ?× ?10[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
# No name starts with % or °, so these units need no brackets, unless more of a unit follows.
_SIGN_OF_A_UNIT = re.compile(rf" ?(%|°[CF]?|[℃℉])(?![\w^{SUPERSCRIPTS}]|[/·][^\W\d])")
_SIGNS = {"**": "^", "·": "*", "×": "*", "≤": "<=", "≥": ">="}
_COMPARISONS = ("<", "<=", ">", ">=")
_IF_HINT = "write it like if(a < b, x, y), with <, <=, > or >="
_STRAY = {
    "%": "write a share as a product, such as `x * 5%`; any other percentage takes brackets: 5[%]",
    "=": "write one equation a line, with one `=`",
    ";": "write one equation a line; separate a function's arguments with commas",
    "√": "write sqrt(x)",
    "|": "write abs(x)",
    "°": "a number takes its unit in brackets: 20[°C]",
    "[": "only a number takes a unit in brackets, as in 20[°C]; group with ( )",
    ")": "remove it, or add the `(` that it closes",
} | dict.fromkeys(_COMPARISONS, f"a comparison stands only in `if`; {_IF_HINT}")


def standard_name(name: str) -> str:
    """One spelling for names that look alike, such as those with either mu."""
    return unicodedata.normalize("NFC", plain(name).strip())


def is_name(text: str) -> bool:
    return re.fullmatch(_NAME, standard_name(text)) is not None


def check_name(name: Text) -> None:
    if standard_name(name) in ("pi", "π"):
        raise error("`pi` is built in and cannot be redefined", name.place, "choose another name")
    if not is_name(name):
        raise error(
            f"`{name}` cannot be the name of a quantity",
            name.place,
            "start with a letter, and use only letters, digits and _, as in L_0 or δθ",
        )


def parse_equation(text: Text) -> Equation:
    name, equals, _ = plain(text).partition("=")
    if not equals or not name.strip() or name.rstrip()[-1] in "<>":
        raise error(
            "an equation needs a name on the left of `=`", text.place, "write it like y = a * b"
        )
    left = text.part(len(name) - len(name.lstrip()), len(name.rstrip()))
    if re.search(r"[+*/^(]| - ", plain(left)):
        raise error(
            f"the left side of an equation is one name, not `{left}`",
            left.place,
            "rearrange it for the result, as in R = 1 / (1 / a + 1 / b); "
            "or name what it is solved for, as in `unknowns: {R: {start: 100 Ω}}`. "
            "A function is defined under `functions`",
        )
    check_name(left)
    return Equation(left, parse_formula(text, len(name) + 1), text)


def parse_sides(text: Text, example: str) -> tuple[Expression, Expression]:
    """Of an equation that may have any formula on its left."""
    left, equals, _ = plain(text).partition("=")
    if not equals or not left.strip() or left.rstrip()[-1] in "<>":
        raise error("this needs two sides and an `=`", text.place, f"write it like {example}")
    return parse_formula(text.part(0, len(left))), parse_formula(text, len(left) + 1)


def parse_formula(text: Text, start: int = 0) -> Expression:
    hint = "split it into several equations"
    limits.enforce(len(text), limits.FORMULA_LENGTH, "characters in a formula", text.place, hint)
    parser = _FormulaParser(text, start)
    formula = parser.sum()
    if parser.token.kind != "end":
        raise parser.unexpected()
    return formula


class _Token(NamedTuple):
    kind: str
    text: str
    start: int
    end: int


class _FormulaParser:
    def __init__(self, text: Text, start: int) -> None:
        self.text = text
        self.source = plain(text).partition("#")[0].rstrip()
        self.token = self.previous = _Token("start", "", start, start)
        self.depth = 0
        self.in_arguments = False
        self.advance()

    def advance(self, position: int | None = None) -> _Token:
        self.previous = self.token
        match = _TOKEN.match(self.source, self.token.end if position is None else position)
        if match and (kind := match.lastgroup):
            text = _SIGNS.get(match[kind], match[kind])
            self.token = _Token(kind, text, match.start(kind), match.end())
        else:
            self.token = _Token("end", "", len(self.source), len(self.source))
        return self.previous

    def fault(self, message: str, hint: str, offset: int | None = None) -> BudgetError:
        return error(message, self.text.at(self.token.start if offset is None else offset), hint)

    def unexpected(self) -> BudgetError:
        token = self.token
        if token.kind == "end":
            return self.fault("the formula ends too early", "finish it, and close every `(`")
        if token.kind in ("name", "number") or token.text == "(":
            hint = "write every multiplication with *, as in 2 * r"
            if self.previous.kind == "number" and token.kind == "name":
                number, name = self.previous.text, token.text
                hint = (
                    f"write `{number} * {name}` for a product; a number's unit goes in brackets, "
                    f"as in `{number}[{name}]` or `9.81[m/s^2]`"
                )
            return self.fault(f"an operator is missing before `{token.text}`", hint)
        remedy = _STRAY.get(token.text if token.kind == "sign" else "[")
        return self.fault(
            f"`{token.text}` cannot stand here in a formula",
            remedy or "a formula has numbers, names, + - * / ^, parentheses and functions",
        )

    def expect(self, sign: str) -> None:
        if self.token.text != sign:
            raise self.unexpected()
        self.advance()

    def sum(self) -> Expression:
        start = self.token.start
        terms = [("+", self.product())]
        while self.token.text in ("+", "-"):
            terms.append((self.advance().text, self.product()))
        return Sum(start, self.previous.end, tuple(terms)) if len(terms) > 1 else terms[0][1]

    def product(self) -> Expression:
        start = self.token.start
        factors = [("*", self.signed())]
        while self.token.text in ("*", "/"):
            factors.append((self.advance().text, self.signed()))
        if len(factors) == 1:
            return factors[0][1]
        return Product(start, self.previous.end, tuple(factors))

    def signed(self) -> Expression:
        self.depth += 1
        if self.depth > limits.FORMULA_DEPTH:
            raise self.fault(
                f"this formula is nested more than {limits.FORMULA_DEPTH} deep, which is the limit",
                "split it into several equations",
            )
        if self.token.text in ("+", "-"):
            sign = self.advance()
            found = self.signed()
            if sign.text == "-" and isinstance(found, Number):
                # -5[°C] is a temperature, not minus a temperature.
                written = f"-{found.written}"
                found = replace(found, start=sign.start, value=-found.value, written=written)
            elif sign.text == "-":
                found = Sum(sign.start, found.end, (("-", found),))
        else:
            found = self.power()
        self.depth -= 1
        return found

    def power(self) -> Expression:
        start = self.token.start
        base = self.primary()
        if self.token.kind == "superscript":
            token = self.advance()
            digits = token.text.translate(FROM_SUPERSCRIPT)
            exponent = Number(token.start, token.end, float(digits), digits)
            return Power(start, token.end, base, exponent)
        if self.token.text == "^":
            self.advance()
            raised = self.signed()
            return Power(start, self.previous.end, base, raised)
        return base

    def primary(self) -> Expression:
        if self.token.kind == "number":
            return self.number()
        if self.token.kind == "name":
            token = self.advance()
            name = "pi" if token.text == "π" else standard_name(token.text)
            if self.token.text == "(":
                return self.call(name, token.start)
            return Symbol(token.start, token.end, name)
        if self.token.text != "(":
            raise self.unexpected()
        self.advance()
        outer, self.in_arguments = self.in_arguments, False
        inner = self.sum()
        self.in_arguments = outer
        self.expect(")")
        return inner

    def number(self) -> Number:
        start, end = self.token.start, self.token.end
        comma = _DECIMAL_COMMA.match(self.source, end)
        if comma and self.token.text.isdigit() and not self.in_arguments:
            end = comma.end()
        if times_ten := _TIMES_TEN.match(self.source, end):
            if self.previous.text in ("/", "^"):
                written = self.source[start : times_ten.end()]
                raise self.fault(
                    f"after `{self.previous.text}`, `{written}` can be read two ways",
                    f"write ({written}) if it is one number",
                )
            end = times_ten.end()
        written = self.source[start:end]
        found = leading_number(written, self.text.at(start))
        if found is None or found[1]:
            raise self.fault(f"`{written}` is not a number", "write it like 20.5 or 1.2e-6")
        if sign := self.sign_of_a_unit(end, float(found[0])):
            self.token = self.token._replace(end=sign.end())
            self.advance()
            return Number(start, sign.end(), float(found[0]), written, sign[1], is_bracketed=False)
        self.advance(end)
        if self.token.kind != "unit":
            return Number(start, end, float(found[0]), written)
        unit = self.advance()
        return Number(start, unit.end, float(found[0]), written, unit.text[1:-1].strip())

    def sign_of_a_unit(self, end: int, value: float) -> re.Match[str] | None:
        """As in 20°C and x * 5%. In x + 5%, it is unclear whether the 5 % is of x."""
        sign = _SIGN_OF_A_UNIT.match(self.source, end)
        if sign is None or sign[1] != "%" or value == 100:
            return sign
        following = self.source[sign.end() :].lstrip()[:1]
        is_a_factor = self.previous.text in ("*", "/") or _SIGNS.get(following, following) == "*"
        return sign if is_a_factor else None

    def call(self, name: str, start: int) -> Expression:
        self.advance()
        outer, self.in_arguments = self.in_arguments, True
        arguments = [self.sum()]
        comparison = ""
        if name.lower() == "if":
            if self.token.text not in _COMPARISONS:
                raise self.fault("`if` needs a comparison first", _IF_HINT)
            comparison = self.advance().text
            arguments.append(self.sum())
        commas = []
        while self.token.text == ",":
            commas.append(self.advance().start)
            arguments.append(self.sum())
        self.in_arguments = outer
        self.expect(")")
        self.refuse_decimal_comma(commas, variadic=name in ("min", "max", "hypot", "mean", "stdev"))
        if not comparison:
            return Call(start, self.previous.end, name, tuple(arguments))
        if len(arguments) != 4:
            raise self.fault("`if` takes a comparison and two results", _IF_HINT, start)
        left, right, then, otherwise = arguments
        return Choice(start, self.previous.end, left, comparison, right, then, otherwise)

    def refuse_decimal_comma(self, commas: list[int], variadic: bool) -> None:
        """`max(x, 0,5)` could have two arguments or three; elsewhere the count tells."""
        spaced = any(self.source[comma + 1] == " " for comma in commas)
        is_ambiguous = variadic and (spaced or len(commas) > 1)
        if not is_ambiguous:
            return
        for comma in commas:
            number_before = re.search(r"(?<![\w.])[0-9]+$", self.source[max(0, comma - 30) : comma])
            if number_before and self.source[comma + 1].isdigit():
                raise self.fault(
                    "this comma could be a decimal comma or could separate two arguments",
                    "write a decimal point, or put a space after the comma",
                    comma,
                )
