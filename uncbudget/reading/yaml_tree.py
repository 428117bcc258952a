"""YAML to Text, Seq and Map. No scalar is given a type here: the schema decides later."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise
from typing import Any, TypeAlias

import yaml

from uncbudget import limits
from uncbudget.errors import Place, Problem, Problems, error
from uncbudget.reading.numbers import comma_hint, digits_and_marks
from uncbudget.reading.text import Empty, Map, Seq, Text, Value, plain
from uncbudget.reading.yaml_repair import QUOTE_HINT, repaired, restored, syntax_error

Path: TypeAlias = tuple[str | int, ...]

_Loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_NULLS = {"", "~", "null", "Null", "NULL"}
_HARMLESS_TAGS = {
    f"tag:yaml.org,2002:{name}" for name in ("str", "int", "float", "bool", "null", "seq", "map")
} | {None, "!"}
_ENDS_WHOLE = re.compile(r"(?<![0-9.])[0-9]+$")
_STARTS_FRACTION = re.compile(r"[0-9]+(?![0-9]|\.[0-9])")
_FIRST_GROUP = re.compile(r"[+-]?[1-9][0-9]?")
_GROUP_WITH_DECIMALS = re.compile(r"[0-9]{3}\.[0-9]")
_SIZE_HINT = "keep long series of data in a CSV file, and do not nest aliases"


def read_yaml(text: str, name: str, problems: Problems | None = None) -> Value:
    """Parse one document. Faults that leave it readable go to `problems`, if that is given."""
    lines = text.split("\n")
    gathered = problems or Problems()
    events = yaml.parse(repaired(lines, name), Loader=_Loader)
    try:
        tree = _TreeBuilder(events, lines, name, gathered).document()
    except yaml.YAMLError as failure:
        raise syntax_error(failure, lines, name) from None
    if problems is None:
        gathered.raise_any()
    return tree


def scalars_by_path(text: str, name: str) -> dict[Path, str]:
    """The scalars of all documents, each under the keys and list positions that lead to it.

    Any tag will do. An alias or an empty collection counts as empty text. Raises if the text is
    not YAML at all.
    """
    events = yaml.parse(repaired(text.split("\n"), name), Loader=_Loader)
    found: dict[Path, str] = {}

    def walk(event: Any, path: Path, into: dict[Path, str]) -> None:
        limits.enforce(len(path), limits.YAML_DEPTH, "levels of nesting", Place(name), "")
        count = 0
        if isinstance(event, yaml.CollectionStartEvent):
            while not isinstance(item := next(events), yaml.CollectionEndEvent):
                step: str | int = count
                if isinstance(event, yaml.MappingStartEvent):
                    walk(item, (*path, count), {})  # a key may itself be a collection
                    step, item = getattr(item, "value", ""), next(events)
                walk(item, (*path, step), into)
                count += 1
        if path and not count:
            into[path] = getattr(event, "value", "")

    for event in events:
        if isinstance(event, yaml.DocumentStartEvent):
            walk(next(events), (), found)
    return found


class _TreeBuilder:
    def __init__(
        self, events: Iterator[Any], lines: list[str], name: str, problems: Problems
    ) -> None:
        self.events = events
        self.lines = lines
        self.name = name
        self.problems = problems
        self.anchors: dict[str, tuple[Value, int]] = {}
        self.size = 0

    def document(self) -> Value:
        tree: Value = Empty(Place(self.name, 1, 1))
        for event in self.events:
            if isinstance(event, yaml.DocumentStartEvent):
                content = self.value(next(self.events), 1)
                if isinstance(tree, Empty):
                    tree = content
                elif not isinstance(content, Empty):
                    raise error(
                        "a second YAML document starts here, and a file holds one budget",
                        self.place(event),
                        "remove the `---` line, or move what follows it to its own file",
                    )
        return tree

    def place(self, event: Any) -> Place:
        mark = event.start_mark
        line = min(mark.line, len(self.lines) - 1)
        return Place(self.name, line + 1, mark.column + 1, self.lines[line])

    def grow(self, size: int, place: Place) -> None:
        self.size += size
        if self.size > limits.YAML_VALUES:
            what = "values in the file once aliases are expanded"
            limits.enforce(self.size, limits.YAML_VALUES, what, place, _SIZE_HINT)

    def value(self, event: Any, depth: int) -> Value:
        place = self.place(event)
        if isinstance(event, yaml.AliasEvent):
            return self.alias(str(event.anchor), place)
        if event.tag not in _HARMLESS_TAGS:
            raise error(
                f"the YAML tag `{event.tag}` is not allowed",
                place,
                "remove it; put text that starts with ! in quotes",
            )
        size_before = self.size
        found: Value
        if isinstance(event, yaml.ScalarEvent):
            # Long text counts for more, so that aliases cannot multiply it.
            self.grow(1 + len(event.value) // 32, place)
            found = self.scalar(event, place)
        else:
            self.grow(1, place)
            limits.enforce(
                depth, limits.YAML_DEPTH, "levels of nesting", place, "check the brackets"
            )
            build = self.sequence if isinstance(event, yaml.SequenceStartEvent) else self.mapping
            found = build(bool(event.flow_style), place, depth + 1)
        if event.anchor:
            self.anchors[event.anchor] = found, self.size - size_before
        return found

    def scalar(self, event: Any, place: Place) -> Text | Empty:
        if not event.style and event.value in _NULLS:
            return Empty(place)
        return Text(restored(event.value), place, self.lines)

    def alias(self, anchor: str, place: Place) -> Value:
        if anchor not in self.anchors:
            raise error(
                f"`*{anchor}` refers to nothing that ends above it",
                place,
                f"mark an earlier value with &{anchor}; put text that starts with * in quotes",
            )
        found, size = self.anchors[anchor]
        self.grow(size, place)
        return found

    def sequence(self, in_brackets: bool, place: Place, depth: int) -> Seq:
        items = Seq((), place)
        gaps = []
        previous = None
        while not isinstance(event := next(self.events), yaml.SequenceEndEvent):
            items.append(self.value(event, depth))
            if in_brackets:
                _refuse_split_formula(event, items[-1])
                if previous is not None:
                    gaps.append(event.start_mark.index - previous.end_mark.index)
                previous = event
        if 1 in gaps:
            _refuse_decimal_commas(items, gaps)
        return items

    def mapping(self, in_braces: bool, place: Place, depth: int) -> Map:
        found = Map((), place)
        merged: list[Value] = []
        first_seen: dict[str, Place] = {}
        previous: Value | None = None
        while not isinstance(event := next(self.events), yaml.MappingEndEvent):
            key = self.value(event, depth)
            if isinstance(key, Empty) and isinstance(event, yaml.ScalarEvent) and event.value:
                key = Text(event.value, key.place)
            if not isinstance(key, Text):
                raise error("a key must be a name", key.place, "write `name: value`")
            event = next(self.events)
            value = self.value(event, depth)
            if in_braces:
                _refuse_split_formula(event, value)
                _refuse_split_number(previous, key)
                previous = value
            if key == "<<":
                merged += value if isinstance(value, Seq) else [value]
            elif key in first_seen:
                self.problems.found.append(given_twice(key, first_seen[key]))
            else:
                first_seen[key] = key.place
                found[key] = Empty(key.place) if isinstance(value, Empty) else value
        for other in merged:
            if not isinstance(other, Map):
                raise error("`<<` merges mappings only", other.place, "write <<: *anchor")
            for key, value in other.pairs():
                if key not in found:
                    found[key], found.merged_from[key] = value, other.origin(key)
        return found


def given_twice(key: Text, first: Place) -> Problem:
    where = f" (first on line {first.line})" if first.line else ""
    hint = "remove one, or rename it"
    if key in ("u", "U", "half_width", "resolution", "readings"):
        hint = "remove one; two sources of uncertainty are two items under `components`"
    return Problem(f"`{key}` is given twice{where}", key.place, hint)


def _refuse_split_formula(event: Any, value: Value) -> None:
    if isinstance(value, Text) and not event.style and value.count("(") > value.count(")"):
        raise error(
            f"`{value}` is cut off at a comma, or lacks its closing parenthesis",
            value.place,
            QUOTE_HINT,
        )


def _refuse_split_number(previous: Value | None, key: Text) -> None:
    if isinstance(previous, Text) and previous[-1:].isdigit() and key[:1].isdigit():
        hint = comma_hint(_joined(previous, key))
        if key.place.excerpt[: (key.place.column or 1) - 1].endswith(" "):
            hint = f"a list goes in square brackets, as in [{previous}, {key}]"
        raise error(
            f"inside {{…}} the comma in `{previous},{key}` separates two items",
            previous.place,
            hint,
        )


def _joined(left: Text, right: Text) -> str:
    """The number that was written across a comma, with any further groups of digits."""
    start = len(left.rstrip("0123456789."))
    onward = right.place.excerpt[(right.place.column or 1) - 1 :]
    return f"{left[start:]},{digits_and_marks(onward if onward.startswith(right) else right)}"


def _refuse_thousands_marks(items: Seq, gaps: list[int]) -> None:
    """In `[999.5, 1,000.5]` the one comma without a space is not between two readings."""
    tight = [pair for pair, gap in zip(pairwise(items), gaps, strict=True) if gap == 1]
    split = [
        (left, right)
        for left, right in tight
        if isinstance(left, Text) and isinstance(right, Text)
        if _FIRST_GROUP.fullmatch(left) and _GROUP_WITH_DECIMALS.match(right)
    ]
    # One alone, as in `[98.5, 99,100.5]`, is more likely a space left out.
    if len(split) == len(tight) and (len(split) > 1 or split[0][1].startswith("0")):
        left, right = split[0]
        raise error(
            f"the comma in `{left},{right}` could be a thousands mark or a list separator",
            left.place,
            comma_hint(_joined(left, right), in_list=True),
        )


def _refuse_decimal_commas(items: Seq, gaps: list[int]) -> None:
    """`[10,1, 10,3]` has commas of two kinds; `[500,1000]` has one."""
    spaced = any(gap > 1 for gap in gaps) or any(
        isinstance(item, Text) and re.search(r"[0-9];? +-?[0-9]|;", item) for item in items
    )
    if spaced:
        _refuse_thousands_marks(items, gaps)
    for (left, right), gap in zip(pairwise(items), gaps, strict=True):
        if not (gap == 1 and isinstance(left, Text) and isinstance(right, Text)):
            continue
        whole, fraction = _ENDS_WHOLE.search(plain(left)), _STARTS_FRACTION.match(plain(right))
        if not (whole and fraction):
            continue
        has_leading_zero = re.fullmatch("0[0-9]+", right)
        if spaced or has_leading_zero:
            a, b = whole.group(), fraction.group()
            raise error(
                f"the comma in `{a},{b}` could be a decimal comma or a list separator",
                left.place,
                f"{comma_hint(_joined(left, right), in_list=True)}; "
                "between the numbers of a list, put a comma and a space",
            )


def from_python(data: object, place: Place, depth: int = 1) -> Value:
    """The same tree from Python dicts, lists and numbers."""
    limits.enforce(depth, limits.YAML_DEPTH, "levels of nesting", place, "flatten the mapping")
    if data is None:
        return Empty(place)
    if isinstance(data, Mapping):
        pairs = (
            (Text(str(key), place), from_python(value, place, depth + 1))
            for key, value in data.items()
        )
        return Map(pairs, place)
    if isinstance(data, Iterable) and not isinstance(data, str):
        return Seq((from_python(item, place, depth + 1) for item in data), place)
    return Text(str(data), place)


def to_python(value: Value) -> Any:
    if isinstance(value, Map):
        return {str(key): to_python(item) for key, item in value.items()}
    if isinstance(value, Seq):
        return [to_python(item) for item in value]
    return None if isinstance(value, Empty) else str(value)
