"""What every section of a budget shares: forgiving keys, places, and plain-spoken errors."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from datetime import date
from functools import cache, lru_cache
from typing import Annotated, Any, ClassVar, Self, TypeVar

from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    ModelWrapValidatorHandler,
    PlainValidator,
    ValidationError,
    ValidationInfo,
    WithJsonSchema,
    model_validator,
)
from pydantic.json_schema import SkipJsonSchema
from pydantic_core import ErrorDetails, PydanticUseDefault

from uncbudget.errors import BudgetError, Place, Problem, Problems, error, listed
from uncbudget.reading import numbers
from uncbudget.reading.dates import read_date
from uncbudget.reading.text import Empty, Map, Seq, Text, Value, plain
from uncbudget.reading.yaml_repair import QUOTE_HINT
from uncbudget.reading.yaml_tree import given_twice
from uncbudget.spec.unknown_words import choice_hint, key_hint

MAY_BE_EMPTY = {"title", "description", "metadata", "unit", "name", "allow", "custom_units"}
MAY_BE_EMPTY |= {"correlations", "coverage", "report", "mcm", "outputs", "fits", "tables"}
# Keys whose number would mean something else if its unit were simply left off.
_WITHOUT_UNIT = {
    "k": "k is a plain factor such as 2; a probability is written `p: 95%`",
    "guard": "write it in multiples of U, such as 0.5 for half of U",
    "beta": "write the top over the base as a fraction, such as 0.5",
    "resolution": "convert the step to the output's unit, and write that number alone",
    "dof": "write a plain number; how far u may be off is written `reliability: 10%`",
    "min_tur": "write one number, such as 4 for 4:1",
}


@lru_cache(maxsize=1024)
def standard_key(key: str) -> str:
    """Lower case with underscores; `u` and `U` differ, as do `s_r` and `s_R`."""
    words = re.split(r"[-_ ]+", plain(key).strip())
    if words in (["s", "R"], ["S", "R"], ["sR"]):  # s_r is the repeatability
        return "s_R"
    return "_".join(word if word == "U" else word.lower() for word in words)


class Section(BaseModel):
    """A mapping in a budget. Faults go to the Problems given as the validation context."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, arbitrary_types_allowed=True, defer_build=True
    )
    example: ClassVar[str] = "{key: value}"

    given: SkipJsonSchema[Any] = Field(None, repr=False)
    broken: SkipJsonSchema[bool] = False

    @property
    def place(self) -> Place:
        return self._given().place

    def _given(self) -> Map:
        assert isinstance(self.given, Map)
        return self.given

    @property
    def given_keys(self) -> list[str]:
        return list(self._given())

    def has(self, key: str) -> bool:
        return key in self.given

    def where(self, key: str) -> Place:
        """The place of a key's value, or of the section if it lacks the key."""
        value = self._given().get(key)
        return self.place if value is None else value.place

    def require_intact(self) -> None:
        if self.broken:
            raise BudgetError()

    @classmethod
    def expand_short_form(cls, value: Value) -> Value:
        return value

    @model_validator(mode="wrap")
    @classmethod
    def _read(
        cls, value: Any, handler: ModelWrapValidatorHandler[Self], info: ValidationInfo
    ) -> Self:
        problems = info.context
        assert isinstance(problems, Problems)
        known_before = len(problems.found)
        given = Map((), value.place)
        with problems.gather():
            given = cls._standard_keys(cls.expand_short_form(_without_overridden(value)), problems)
            try:
                section = handler({**given, "given": given})
            except ValidationError as failure:
                # A misspelt key is also a missing one; saying so twice would confuse.
                explained = len(problems.found) > known_before
                found = [
                    _translated(detail, given, cls.example)
                    for detail in failure.errors()
                    if detail["type"] != "missing" or not explained
                ]
                raise BudgetError(*found) from None
            if len(problems.found) == known_before:
                return section
            return section.model_copy(update={"broken": True})
        return cls.model_construct(given=given, broken=True)

    @classmethod
    def _standard_keys(cls, value: Value, problems: Problems) -> Map:
        if not isinstance(value, Map):
            raise error(
                f"keys with values are expected here, not {kind_of(value)}",
                value.place,
                f"write it like {cls.example}",
            )
        given = Map((), value.place)
        first_seen: dict[str, Place] = {}
        for written, item in value.pairs():
            key = standard_key(written)
            if key not in keys_of(cls):
                problems.found.append(_unknown_key(written, item, cls))
            elif key in first_seen:
                problems.found.append(given_twice(written, first_seen[key]))
            elif not isinstance(item, Empty):
                first_seen[key] = written.place
                given[key] = item
            elif key not in MAY_BE_EMPTY:
                hint = "give it a value or remove it; what belongs under it must be indented"
                problems.found.append(Problem(f"`{key}` has no value", written.place, hint))
        return given


_Section = TypeVar("_Section", bound=Section)


def validated(kind: type[_Section], value: Value) -> _Section:
    """For a section that is read apart from its budget. Raises BudgetError."""
    problems = Problems()
    section = kind.model_validate(value, context=problems)
    problems.raise_any()
    return section


def _without_overridden(value: Value) -> Value:
    """A key overrides a merged one in any spelling: `half-width` replaces `half_width`."""
    if not isinstance(value, Map) or not value.merged_from:
        return value
    kept = Map((), value.place)
    winners: dict[str, Place] = {}
    for written, item in value.pairs():  # its own keys come first, then each merge in turn
        origin = value.origin(written)
        if winners.setdefault(standard_key(written), origin) == origin:
            kept[written] = item
    return kept


@cache
def keys_of(section: type[Section]) -> tuple[str, ...]:
    fields = section.model_fields.items()
    return tuple(field.alias or name for name, field in fields if name not in Section.model_fields)


def kind_of(value: object) -> str:
    if isinstance(value, Map):
        return "keys with values"
    if isinstance(value, Seq):
        return "a list"
    return f"`{value}`" if isinstance(value, Text) else "nothing"


def _unknown_key(key: Text, value: Value, section: type[Section]) -> Problem:
    if re.match(r"\w+:\S", key):
        hint = f"put a space after the colon: {key.replace(':', ': ', 1)}"
    elif isinstance(value, Empty) and "," in key.place.excerpt[: key.place.column]:
        hint = QUOTE_HINT
    else:
        hint = key_hint(standard_key(key), keys_of(section), section.__name__)
    return Problem(f"`{key}` is not a key that can stand here", key.place, hint)


def _translated(detail: ErrorDetails, given: Map, example: str) -> Problem:
    key = str(detail["loc"][0])
    if detail["type"] == "missing":
        return Problem(f"`{key}` is missing here", given.place, f"write it like {example}")
    found = detail["input"]
    place = getattr(found, "place", given.place)
    if detail["type"] == "list_type":
        hint = "put each item on its own line after `- `, or write [first, second]"
        return Problem(f"`{key}` takes a list, not {kind_of(found)}", place, hint)
    hint = "put each `name: …` on its own indented line, with no `-` before it"
    return Problem(f"`{key}` takes names with their settings, not {kind_of(found)}", place, hint)


def one_value(value: object, key: str | None = None) -> Text:
    if not isinstance(value, Text):
        hint = "write one value; put it in quotes if it holds a colon or starts with a bracket"
        if key == "value" and isinstance(value, Seq):
            hint = "repeated readings go under `readings`, and values to evaluate at under `points`"
        raise error(
            f"{f'`{key}` takes a single value' if key else 'a single value is expected here'}, "
            f"not {kind_of(value)}",
            getattr(value, "place", None),
            hint,
        )
    return value


def checked(
    read: Callable[[Any, ValidationInfo], object], has_default: bool = True
) -> PlainValidator:
    """A validator whose BudgetError is gathered, leaving the key at its default, or at None."""

    def validate(value: object, info: ValidationInfo) -> object:
        assert isinstance(info.context, Problems)
        with info.context.gather():
            return read(value, info)
        if has_default:
            raise PydanticUseDefault
        return None

    return PlainValidator(validate)


def scalar(read: Callable[[Text], object]) -> PlainValidator:
    def read_one(value: object, info: ValidationInfo) -> object:
        text = one_value(value, info.field_name)
        try:
            return read(text)
        except BudgetError:
            hint = _WITHOUT_UNIT.get(info.field_name or "")
            if hint and numbers.number_and_rest(text)[1]:
                raise error(f"`{text}` is not a plain number", text.place, hint) from None
            raise

    return checked(read_one)


def standard_word(text: str) -> str:
    return standard_key(text).lower()


def keyword(*words: str, **synonyms: str) -> tuple[PlainValidator, WithJsonSchema]:
    """One of a few words, in any case."""
    meanings = {word.lower(): word for word in words} | synonyms

    def read(text: Text) -> str:
        if standard_word(text) not in meanings:
            hint = choice_hint(standard_word(text), [*words, *synonyms])
            raise error(f"`{text}` is not one of {listed(words, 12)}", text.place, hint)
        return meanings[standard_word(text)]

    choices = [int(word) if word.isdigit() else word for word in (*words, *synonyms)]
    return scalar(read), WithJsonSchema(in_any_spelling(choices))


def in_any_spelling(choices: Sequence[object]) -> dict[str, Any]:
    """A schema whose `enum` an editor offers. `tasks/schema.py` lets other spellings pass too."""
    return {"enum": list(choices), "spellings": True}


def whole(least: int, most: int) -> tuple[PlainValidator, WithJsonSchema]:
    return (
        scalar(lambda text: numbers.read_whole(text, least, most)),
        WithJsonSchema({"type": ["integer", "string"], "minimum": least, "maximum": most}),
    )


def read_flag(text: Text) -> bool:
    word = standard_word(text)
    if word not in ("true", "yes", "on", "false", "no", "off"):
        raise error(f"`{text}` is neither true nor false", text.place, "write true or false")
    return word in ("true", "yes", "on")


def read_positive(text: Text) -> float:
    number = numbers.read_number(text)
    if not 1e-100 < number < 1e100:
        raise error(f"{text} cannot be used here", text.place, "write a number above zero")
    return number


def read_texts(value: Value, info: ValidationInfo) -> tuple[Text, ...]:
    items = value if isinstance(value, Seq) else [value]
    return tuple(one_value(item) for item in items)


NUMBER_OR_TEXT = {"type": ["number", "string"]}
TEXTS = {"anyOf": [NUMBER_OR_TEXT, {"type": "array", "items": NUMBER_OR_TEXT}]}

Words = Annotated[Text | None, scalar(lambda text: text), WithJsonSchema(NUMBER_OR_TEXT)]
# An amount or a value; it is read while compiling, when its quantity's unit is known.
Figure = Words
Required = Annotated[
    Text,
    PlainValidator(lambda value, info: one_value(value, info.field_name)),
    WithJsonSchema(NUMBER_OR_TEXT),
]
Name = Annotated[Text, PlainValidator(lambda key: key), WithJsonSchema({"type": "string"})]
Texts = Annotated[tuple[Text, ...], checked(read_texts), WithJsonSchema(TEXTS)]
Number = Annotated[float | None, scalar(numbers.read_number), WithJsonSchema(NUMBER_OR_TEXT)]
Positive = Annotated[float | None, scalar(read_positive), WithJsonSchema(NUMBER_OR_TEXT)]
Dof = Annotated[float | None, scalar(numbers.read_dof), WithJsonSchema(NUMBER_OR_TEXT)]
Fraction = Annotated[float | None, scalar(numbers.read_fraction), WithJsonSchema(NUMBER_OR_TEXT)]
Probability = Annotated[
    float | None, scalar(numbers.read_probability), WithJsonSchema(NUMBER_OR_TEXT)
]
# Some YAML readers make a date of it, and others text or a number.
_DATE = {"not": {"type": ["array", "object", "boolean"]}}
Date = Annotated[date | None, scalar(read_date), WithJsonSchema(_DATE)]
FLAG_WORDS = [True, False, "yes", "no", "on", "off"]
Flag = Annotated[bool, scalar(read_flag), WithJsonSchema(in_any_spelling(FLAG_WORDS))]


def key(description: str, default: object = None, **settings: Any) -> Any:
    return Field(default, description=description, **settings)
