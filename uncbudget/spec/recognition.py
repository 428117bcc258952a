"""Whether a YAML file that cannot be evaluated is a faulty budget, or belongs to another tool.

Keys such as `version`, `metadata`, `inputs` and `model` are common elsewhere, so it is what stands
under them that decides. A doubt goes to the budget: a faulty one must not be skipped.
"""

from __future__ import annotations

import difflib
import re

import yaml

from uncbudget.errors import BudgetError
from uncbudget.reading.text import plain
from uncbudget.reading.yaml_tree import Path, scalars_by_path
from uncbudget.spec.base import keys_of, standard_key
from uncbudget.spec.budget import BudgetSpec
from uncbudget.spec.components import Input, Precision
from uncbudget.spec.loading import is_of_a_job

# Keys that show a budget wherever they stand, and those that do so beside a `value`.
_OWN_KEYS = {"half_width", "readings", "residual_of", "largest_of", "u_reference", "stated"}
_OWN_KEYS |= {key for key in keys_of(Precision) if "_" in key}
# Keys of a budget that say nothing either way.
_COMMON_KEYS = ("date", "tables", "functions")
_SIZES = {"u", "U", "s", "resolution", "limits", "groups", "pairs", "components", "uncertainty"}
_SIZES |= {"nested", "draws", "control", "trueness"}
_NUMBER = re.compile(r"[(+-]* ?[.,]?[0-9]")
_VALUE_WITH_UNCERTAINTY = re.compile(
    r"[(+-]* ?[.,]?[0-9][0-9 .,]{0,40}(?:\([0-9.,]+\)|[^±]{0,20}(?:±|\+/?-))"
)
_EQUATION = re.compile(r"^ *[^\W\d]\w* *=(?!=)", re.MULTILINE)
_FORMULA = re.compile(r"[+*^(]| [-/] ")
_TEMPLATE = re.compile(r"\{\{|\{%")
_KEY_AT_THE_MARGIN = re.compile(r"^(\w+) *[:：]", re.MULTILINE)


def is_meant_as_budget(text: str, name: str) -> bool:
    try:
        scalars = scalars_by_path(text, name)
    except (BudgetError, yaml.YAMLError):
        # A Helm chart or a conda recipe is YAML only once it has been filled in.
        keys = {_budget_key(key) for key in _KEY_AT_THE_MARGIN.findall(text)}
        return not _TEMPLATE.search(text) or bool(keys & {"inputs", "model", "fits"})
    if is_of_a_job({_key_at(path, 0) for path in scalars}):
        return False
    scalars = {path: value for path, value in scalars.items() if not _is_common(path[0])}
    meant = {top: _budget_key(top) for top in {path[0] for path in scalars}}
    sections: dict[str | None, dict[Path, str]] = {}
    for (top, *below), value in scalars.items():
        if isinstance(top, str):  # a document that is a list has no sections
            sections.setdefault(meant[top], {})[tuple(below)] = plain(value)
    model, inputs = sections.get("model", {}), sections.get("inputs", {})
    if any(map(_EQUATION.search, model.values())) or _holds_a_quantity(inputs):
        return True
    if {"x", "y"} <= {_key_at(path, 1) for path in sections.get("fits", {})}:
        return True
    if None in sections:
        # Another tool's keys, or inputs under a wrong word or without their indentation.
        is_familiar = len(sections) > 1 or any(map(_EQUATION.search, sections[None].values()))
        return is_familiar and _holds_an_uncertainty(scalars)
    # Every key is a budget's, but so is a lone `model: resnet` or `input: data.csv`.
    if any(standard_key(str(top)) in ("inputs", "outputs", "fits") for top in meant):
        return True
    if any(map(_FORMULA.search, model.values())):
        return True
    inputs_are_numbers = bool(inputs) and all(map(_NUMBER.match, inputs.values()))
    has_key_of_an_input = any(_key_at(path, 1) in keys_of(Input) for path in inputs)
    return inputs_are_numbers or has_key_of_an_input or _holds_an_uncertainty(scalars)


def is_meant_as_instrument(text: str, name: str, is_named: bool) -> bool:
    """A file of data may say which `instrument` took them, and in what `unit`."""
    from uncbudget.spec.instrument import InstrumentSpec

    try:
        paths = scalars_by_path(text, name)
    except (BudgetError, yaml.YAMLError):
        paths = {(key,): "" for key in _KEY_AT_THE_MARGIN.findall(text)}
    keys = {_key_at(path, 0) for path in paths}
    if keys & {"inputs", "model"} and not keys & {"certificate", "ranges"}:
        return False
    has_parts = any(
        (_key_at(path, 0) == "certificate" and _key_at(path, 1) in ("U", "at", "due"))
        or (_key_at(path, 0) in ("ranges", "components") and _key_at(path, 2) in _SIZES | _OWN_KEYS)
        for path in paths
    )
    if "instrument" in keys:
        return is_named or has_parts or ("unit" in keys and keys <= {*keys_of(InstrumentSpec)})
    return has_parts and "unit" in keys and bool(keys & {"certificate", "ranges"})


def _is_common(key: str | int) -> bool:
    return standard_key(str(key)) in _COMMON_KEYS


def _budget_key(written: str | int) -> str | None:
    """The top-level key that this is, or is a slip for."""
    word = standard_key(str(written))
    if word == "unit":  # a file of data has one, and it is no slip for `units`
        return None
    keys = (key for key in keys_of(BudgetSpec) if key not in _COMMON_KEYS)
    about_as_long = [key for key in keys if abs(len(key) - len(word)) <= 2]
    near = difflib.get_close_matches(word, about_as_long, 1, 0.75)
    return near[0] if near else None


def _key_at(path: Path, depth: int) -> str | None:
    return standard_key(str(path[depth])) if 0 <= depth < len(path) else None


def _holds_a_quantity(inputs: dict[Path, str]) -> bool:
    for path, value in inputs.items():
        key = _key_at(path, 1)
        if (key == "value" or key in _SIZES) and _NUMBER.match(value):
            return True
        if key == "from" and value.lower().endswith((".yaml", ".yml")):
            return True
    return _holds_an_uncertainty(inputs)


def _holds_an_uncertainty(scalars: dict[Path, str]) -> bool:
    """At any depth: `1.0(1)`, a value with a size beside it, or a key that only budgets have."""
    valued = {
        path[:-1]
        for path, value in scalars.items()
        if _key_at(path, len(path) - 1) == "value" and _NUMBER.match(plain(value))
    }
    for path, value in scalars.items():
        if _VALUE_WITH_UNCERTAINTY.match(plain(value)):
            return True
        for depth in range(len(path)):
            key = _key_at(path, depth)
            if key in _OWN_KEYS or (key in _SIZES and path[:depth] in valued):
                return True
    return False
