"""Suncal's files: the uncertainty and system modes."""

from __future__ import annotations

import re
from typing import Any

from uncbudget.errors import Place, Problems, error
from uncbudget.formula import syntax
from uncbudget.formula.parser import parse_formula
from uncbudget.importers.draft import Draft, Request, free_name, without_empty
from uncbudget.importers.suncal_fields import Fields, is_absolute, unit_of
from uncbudget.importers.suncal_inputs import converted_input
from uncbudget.reading.numbers import is_infinite, read_number
from uncbudget.reading.text import Seq, Text
from uncbudget.reading.yaml_tree import read_yaml

_MODES = ("uncertainty", "system")
_TOKEN = re.compile(
    r"\[\s*(?P<number>[-+]?[\d.]+(?:[eE][-+]?\d+)?)\s*\*?(?P<unit>[^\]]*)\]|[\d.]+(?:[eE][-+]?\d+)?|(?P<name>[^\W\d]\w*)(?P<call>\s*\()?|,\s*"
)
_FUNCTIONS = {"log": "ln", "Abs": "abs", "Min": "min", "Max": "max"}
_FUNCTIONS |= {"arcsin": "asin", "arccos": "acos", "arctan": "atan"}


def recognises(text: str) -> bool:
    return bool(
        re.search(
            r"""^[-\s\[{]*["']?(functions|quantities|mode|uncerts)["']?\s*:""", text, re.MULTILINE
        )
    )


def convert(request: Request) -> Draft:
    draft = Draft("a Suncal file", request.name)
    tree = read_yaml(request.text(), request.name)
    items = dict(enumerate(map(Fields, tree if isinstance(tree, Seq) else [tree]), 1))
    modes = {number: item.text("mode") or "uncertainty" for number, item in items.items()}
    usable = {
        n: str(item.text("name") or modes[n]) for n, item in items.items() if modes[n] in _MODES
    }
    skipped = [f"item {number} ({mode})" for number, mode in modes.items() if number not in usable]
    if not usable:
        message = f"this file has no uncertainty budget; skipped: {', '.join(skipped) or 'nothing'}"
        raise error(
            message, Place(request.name), "only the modes uncertainty and system can be imported"
        )
    for name in skipped:
        draft.note(f"{name} is skipped, since that mode is not an uncertainty budget")
    number = request.choose(usable)
    _Item(items[number], modes[number] == "system", draft).convert()
    return draft


class _Item:
    def __init__(self, item: Fields, is_system: bool, draft: Draft) -> None:
        self.item, self.is_system, self.draft = item, is_system, draft
        self.problems = Problems()
        self.inputs: dict[str, dict[str, Any]] = {}
        self.outputs: dict[str, dict[str, Any]] = {}
        self.model: list[str] = []
        self.absolute: set[str] = set()  # quantities in °C or °F

    def convert(self) -> None:
        item = self.item
        variables, functions = self._quantities()
        correlations = self._correlations()
        correlated = {name for found in correlations for name in found["between"]}
        names = [self._name(variable) for variable in variables]
        for name, variable in zip(names, variables, strict=True):
            with self.problems.gather():
                if name in self.inputs:
                    raise error(f"{name} is given twice", variable.place, "remove one")
                self.inputs[name] = converted_input(name, variable, name in correlated, self.draft)
                if is_absolute(self.inputs[name].get("unit", "")):
                    self.absolute.add(name)
                if self.is_system and (variable.section("tolerance") or not functions):
                    self.outputs[name] = without_empty({"tolerance": self._tolerance(variable)})
        equations = [
            self._equation(function, number, names) for number, function in enumerate(functions)
        ]
        for (name, formula), function in zip(equations, functions, strict=True):
            with self.problems.gather():
                self._add_function(name, formula, function, {*names, *dict(equations)})
        self.problems.raise_any()
        if item.text("unitdefs"):
            self.draft.note("the unit definitions are left out; no quantity here uses them")
        description = (item.text("description") or item.text("desc") or "").strip()
        title = item.text("name")
        seed = item.text("seed")
        self.draft.budget = {
            "title": title
            if title and title not in _MODES
            else description.partition("\n")[0][:100],
            "description": description,
            "model": self.model,
            "inputs": self.inputs,
            "correlations": correlations + self._simultaneous(),
            "outputs": self.outputs,
            "coverage": {"p": item.text("confidence") or "95%"},
            # Suncal draws a normal where we would draw t.
            "mcm": without_empty(
                {"trials": item.text("samples"), "seed": seed, "finite_dof": "normal"}
            ),
        }

    def _quantities(self) -> tuple[list[Fields], list[Fields]]:
        if not self.is_system:
            if not self.item.items("functions"):
                raise error(
                    "this is not a Suncal budget: it has no `functions`",
                    self.item.place,
                    "check the file, or name its kind with --from",
                )
            return self.item.items("inputs"), self.item.items("functions")
        kinds: dict[str, list[Fields]] = {"direct": [], "indirect": []}
        for quantity in self.item.items("quantities"):
            kind = quantity.text("type") or "direct"
            if kind not in kinds:
                raise error(
                    f"a quantity of type `{kind}` cannot be carried over",
                    quantity.place,
                    "write it by hand; a curve goes under `fits`",
                )
            kinds[kind].append(quantity)
        return kinds["direct"], kinds["indirect"]

    def _name(self, quantity: Fields) -> str:
        return str(quantity.required("symbol" if self.is_system else "name"))

    def _equation(self, function: Fields, number: int, inputs: list[str]) -> tuple[str, Text]:
        written = function.required("equation" if self.is_system else "expr")
        left, _, formula = written.rpartition("=")
        name = (
            left.strip()
            or function.text("symbol" if self.is_system else "name")
            or free_name(f"f_{number}", inputs)
        )
        if is_absolute(unit_of(function.text("units"))):
            self.absolute.add(name)
        return str(name), Text(formula.strip(), written.place)

    def _add_function(self, name: str, formula: Text, function: Fields, defined: set[str]) -> None:
        def translate(token: re.Match[str]) -> str:
            word = token["name"]
            if token["number"]:
                unit = unit_of(Text(token["unit"].strip(), formula.place))
                constant = f"{token['number']}[{unit}]" if unit else token["number"]
                return f"kelvin({constant})" if is_absolute(unit) else f"({constant})"
            if token["call"]:
                return f"{_FUNCTIONS.get(word, word)}("
            if word == "e" and word not in defined:
                return "exp(1)"
            return (
                f"kelvin({word})"
                if word in self.absolute
                else ", "
                if token.group()[0] == ","
                else token.group()
            )

        translated = _TOKEN.sub(translate, formula)
        if "kelvin(" in translated:
            self.draft.note(
                "Suncal's °C and °F are absolute temperatures, so the model has kelvin(…)"
            )
        if name in self.absolute:
            if _is_difference(Text(translated, formula.place)):
                raise error(
                    f"{name} is a difference of temperatures, but its unit is an absolute one",
                    formula.place,
                    "give it the unit delta_degC",
                )
            translated = f"celsius({translated})"
        self.model.append(f"{name} = {translated}")
        description = function.text("desc") or function.text("description")
        self.outputs[name] = without_empty(
            {
                "unit": unit_of(function.text("units")),
                "description": description,
                "tolerance": self._tolerance(function),
            }
        )

    def _tolerance(self, quantity: Fields) -> dict[str, str]:
        limits = quantity.section("tolerance")
        if limits is None:
            return {}
        unit = unit_of(limits.text("units"))
        ends = {"lower": limits.text("low"), "upper": limits.text("high")}
        return {
            key: f"{end} {unit}".strip()
            for key, end in ends.items()
            if end and not is_infinite(end.lstrip("-"))
        }

    def _correlations(self) -> list[dict[str, Any]]:
        found: dict[frozenset[str], dict[str, Any]] = {}
        for entry in self.item.items("correlations"):
            pair, r = [str(entry.required(key)) for key in ("var1", "var2")], entry.required("cor")
            # Suncal fills a matrix, so of two entries for one pair the later holds.
            found[frozenset(pair)] = {"between": pair, "r": r}
        return [
            entry for pair, entry in found.items() if len(pair) == 2 and read_number(entry["r"])
        ]

    def _simultaneous(self) -> list[dict[str, Any]]:
        """A system correlates the Type A readings that are equally long."""
        if not self.is_system or (self.item.text("correlate") or "true").lower() != "true":
            return []
        by_length: dict[int, list[str]] = {}
        for name, found in self.inputs.items():
            for component in found.get("components", ()):
                if "readings" in component:
                    by_length.setdefault(len(component["readings"]), []).append(name)
        groups = [names for names in by_length.values() if len(names) > 1]
        if groups:
            self.draft.note(
                "equally long readings are correlated; here r joins the readings alone, "
                "where Suncal applies it to the whole inputs",
                severity="warning",
            )
        return [{"between": names, "r": "readings"} for names in groups]


def _is_difference(formula: Text) -> bool:
    signs = [
        1 if sign == "+" else -1
        for part in syntax.walk(parse_formula(formula))
        if isinstance(part, syntax.Sum)
        for sign, term in part.terms
        if isinstance(term, syntax.Call) and term.name == "kelvin"
    ]
    return bool(signs) and sum(signs) == 0 and formula.count("kelvin(") == len(signs)
