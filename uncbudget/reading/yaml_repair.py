"""What people type that YAML would refuse or misread: mending it, or saying what is wrong."""

from __future__ import annotations

import re
from collections.abc import Sequence

import yaml

from uncbudget import limits
from uncbudget.errors import BudgetError, Place, error
from uncbudget.reading.text import SPACES

# Private characters stand in, while YAML parses, for a leading % and for the commas and brackets
# of a formula, which would end a value within braces.
_PERCENT = "\uf8f0"
_HIDDEN = str.maketrans(",[]", "\uf8f1\uf8f2\uf8f3")
_RESTORED = str.maketrans("\uf8f0\uf8f1\uf8f2\uf8f3", "%,[]")
_UNIT_OF_A_NUMBER = re.compile(r"(?<=[0-9])\[[^][{},:\"']{1,40}\]")
_ENDS_A_VALUE = re.compile(r"[{}\"']|: ")
QUOTE_HINT = 'inside {…} or […], text with a comma or a bracket needs quotes: "length, as found"'

_INVISIBLE = dict.fromkeys([0x200B, 0x2060, 0x00AD, 0x200E, 0x200F], "")
_SPACES = str.maketrans(dict.fromkeys(SPACES + "\f\v\x85\u2028\u2029", " "))
_NO_CONTENT = re.compile(r"\s*(?:---\s*)?(?:#.*)?")
_BLOCK_START = re.compile(r"[:-] +[|>][+-]?\d?\s*(#.*)?$")
_KEY_COLON = re.compile(r"^(\s*(?:- +)?\w[\w -]*)：\s?")
_LIST_DASH = re.compile(r"^(\s*)[–—−－•](?= )")
_FLOW_START = re.compile(r"^\s*(?:- +)?(?:\w[\w -]*: +)?[{\[｛［]")
_FLOW_KEY = re.compile(r"([{,，]) ?(\w[\w-]*) ?(?:：\s?|: )")
_FLOW_COMMA = re.compile(r"(?<=[\w%.\]]|\s)[，、](?=[^{}\[\]:]*\])|(?<=[\]}])，")
_CURLY = re.compile(r"((?:^|[:,-] |[\[{,]) *)[“”„‘]([^\"“”\\]*?)[”“’](?=\s*(?:$|[,:}\]]| #))")
_BRACKETS = str.maketrans("｛｝［］", "{}[]")
_LEADING_PERCENT = re.compile(r"(?<=[\s\[{,])%")
_CONTROL = re.compile("[\x00-\x08\x0e-\x1f\x7f-\x84\x86-\x9f\ufffe\uffff]")


def repaired(lines: Sequence[str], name: str) -> str:
    """The same document in strict YAML, line for line. Free text keeps its punctuation."""
    mended = []
    block_indent = None
    # Inside brackets indentation means nothing, so JSON may have its tabs.
    first = next((line for line in lines if not _NO_CONTENT.fullmatch(line)), "")
    is_in_brackets = first.lstrip().startswith(("{", "["))
    for number, original in enumerate(lines, 1):
        if control := _CONTROL.search(original):
            raise error(
                f"there is an invisible control character (U+{ord(control.group()):04X}) here",
                Place(name, number, control.start() + 1, original),
                "delete it, or retype the line",
            )
        line = original.translate(_SPACES).translate(_INVISIBLE)
        content = line.lstrip(" \t")
        indent = len(line) - len(content)
        if block_indent is not None and (indent > block_indent or not content):
            mended.append(line)
            continue
        if not content or content.startswith("#"):
            mended.append(line.replace("\t", " "))
            continue
        if "\t" in line[:indent] and not is_in_brackets:
            raise error(
                "this line is indented with a tab, which YAML does not allow",
                Place(name, number, line.index("\t") + 1, original),
                "indent with spaces, two for each level",
            )
        line = line.replace("\t", " ")
        if not line.isascii():
            line = _plain_punctuation(line)
        block_indent = None
        if _BLOCK_START.search(line):
            block_indent = indent if ":" not in line else len(line) - len(line.lstrip(" -"))
        if "{" in line or "[" in line:
            line = _with_formulas_whole(line)
        mended.append(_LEADING_PERCENT.sub(_PERCENT, line) if "%" in line else line)
    return "\n".join(mended)


def restored(scalar: str) -> str:
    return scalar if scalar.isascii() else scalar.translate(_RESTORED)


def _with_formulas_whole(line: str) -> str:
    """So that `{u: = max(a, 2[mm]), dof: 4}` needs no quotes."""
    line = _UNIT_OF_A_NUMBER.sub(lambda unit: unit[0].translate(_HIDDEN), line)
    pieces: list[str] = []
    done = start = depth = 0
    for bracket in re.finditer("[()]", line):
        if bracket[0] == "(":
            start, depth = start if depth else bracket.start(), depth + 1
        elif depth:
            depth -= 1
            inside = "" if depth else line[start : bracket.end()]
            if (
                inside
                and not _ENDS_A_VALUE.search(inside)
                and inside.count("[") == inside.count("]")
            ):
                pieces += line[done:start], inside.translate(_HIDDEN)
                done = bracket.end()
    return "".join([*pieces, line[done:]])


def _plain_punctuation(line: str) -> str:
    line = _KEY_COLON.sub(r"\1: ", _LIST_DASH.sub(r"\1-", line))
    if len(line) > 10_000:
        return line
    if _FLOW_START.match(line):
        line = line.translate(_BRACKETS)
        line = _FLOW_KEY.sub(lambda key: f"{'{' if key[1] == '{' else ', '}{key[2]}: ", line)
        line = _FLOW_COMMA.sub(",", line)
    return _CURLY.sub(r'\1"\2"', line)


def syntax_error(failure: yaml.YAMLError, lines: Sequence[str], name: str) -> BudgetError:
    """PyYAML's complaint, in words for someone who has never read the YAML specification."""
    problem = getattr(failure, "problem", None) or "it cannot be read"
    context = getattr(failure, "context", None) or ""
    mark = getattr(failure, "problem_mark", None)
    opened = getattr(failure, "context_mark", None)
    unfinished = "flow" in context or "quoted" in context or "simple key" in context
    if opened and unfinished:
        fails_on_that_line = mark is not None and mark.line == opened.line
        if not fails_on_that_line:
            mark = opened
    number = min(mark.line, len(lines) - 1) if mark else 0
    line = lines[number]
    place = Place(name, number + 1, mark.column + 1 if mark else 1, line)
    if line.startswith("```"):
        return error("this line is a Markdown code fence", place, "remove it, and the closing one")
    if "depth" in problem:
        message = f"more than {limits.YAML_DEPTH} levels of nesting, which is the limit"
        return error(message, place, "check the brackets")
    if "escape" in problem or "hexdecimal" in problem:
        message = "a backslash inside double quotes is special in YAML"
        return error(message, place, "use 'single quotes', or / in a path")
    if "quoted" in context:
        return error("this quotation is never closed", place, "add the closing quote")
    if "flow" in context and re.search(r"[\w)] ?\[", line):
        return error("a `[` cannot stand here without quotes", place, QUOTE_HINT)
    if "flow" in context:
        message = "a bracket is not closed here, or a comma between items is missing"
        return error(message, place, f"write {{value: 1, u: 0.1}} or [1, 2]; {QUOTE_HINT}")
    if "simple key" in context:
        return error("this line has no `key: value`", place, "put a colon and a space after a key")
    if "mapping values" in problem:
        return error(
            "a colon cannot stand here",
            place,
            "line up keys of one level exactly and put a space after each key's colon, "
            "also on the line above; put text that holds `: ` in quotes",
        )
    if "block" in context:
        return error(
            "this line does not fit the ones above it",
            place,
            "line up keys of one level exactly, start list items with `- `, "
            "and quote text that starts with a bracket or a quote",
        )
    return error(f"this is not valid YAML: {problem}", place, "put the value in quotes")
