"""Configuration files of the NIST Uncertainty Machine."""

from __future__ import annotations

import html
import math
import re
from itertools import combinations
from typing import Any

from uncbudget.compiler.formulas.lowering import FUNCTIONS
from uncbudget.errors import BudgetError, Place, Problems, error, listed
from uncbudget.reading.numbers import infinite_end, read_number
from uncbudget.reading.text import Text
from uncbudget.result import Result
from uncbudget.tasks.importers.draft import (
    ImportedBudget,
    Request,
    free_name,
    number_text,
    without_empty,
)
from uncbudget.tasks.importers.nist_distributions import DISTRIBUTIONS, SAMPLE_VALUES
from uncbudget.tasks.importers.trial import allow_settled, evaluated, shown, verified

_TOKEN = re.compile(
    r"(?P<number>(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)|(?P<name>(?:[^\W\d]|\.)[\w.]*)(?P<call>\s*\()?|%.*?%|\*\*|,\s*|\S"
)
_ASSIGNMENT = re.compile(r"\s*((?:[^\W\d]|\.)[\w.]*)\s*(?:<-|=(?!=))(.*)")
_RIGHTWARD = re.compile(r"(.*)->\s*((?:[^\W\d]|\.)[\w.]*)")
_FUNCTIONS = {name: name for name in FUNCTIONS if name not in ("ln", "kelvin", "celsius", "hypot")}
_FUNCTIONS |= {"log": "ln", "pmin": "min", "pmax": "max"}
_FUNCTIONS |= {"Re": "re", "Im": "im", "Mod": "abs", "Arg": "arg", "Conj": "conj"}
# R's `complex` says by the names of its arguments which form is meant.
_FUNCTIONS |= {"by.modulus": "polar", "by.real": "complex"}
_COMPUTED = ("2", "3", "6", "8", "19", "22")  # codes whose mean and u follow from other parameters
# An interval from this many trials is good to about 0.5 %, even for a t with 3 dof.
_TRIALS = 200_000
_SAME_INTERVAL = 0.02


def recognises(text: str) -> bool:
    return bool(re.search(r"^(variable\d+|nbVar|nbReal)=", text, re.MULTILINE))


def convert(request: Request) -> ImportedBudget:
    request.choose({1: request.name})
    draft, problems = ImportedBudget("a NIST Uncertainty Machine file", request.name), Problems()
    entries: dict[str, list[Text]] = {}
    for number, line in enumerate(request.text().split("\n"), 1):
        if found := re.match(r"\s*(variable|\w+?)\d*[=;](.*)", line):
            place = Place(request.name, number, found.start(2) + 1, line)
            entries.setdefault(found[1], []).append(Text(found[2].strip(), place))
    settings = {key: texts[-1] for key, texts in entries.items()}
    if "variable" not in entries or "expression" not in entries:
        hint = "save the configuration file from the Uncertainty Machine again"
        raise error(
            "this file has no `variable` lines or no `expression`", Place(request.name), hint
        )
    names: dict[str, str] = {}
    inputs: dict[str, dict[str, Any]] = {}
    for line in entries["variable"]:
        with problems.gather():
            _add_input(line, names, inputs, draft)
    model = _Model(names)
    for line in entries["expression"]:
        with problems.gather():
            model.add(line, len(entries["expression"]))
    problems.raise_any()
    if settings.get("nbVar", str(len(inputs))) != str(len(inputs)):
        raise error(
            f"this file announces {settings['nbVar']} variables, and has {len(inputs)}",
            settings["nbVar"].place,
            "save it again",
        )
    if settings.get("symmetrical") == "true":
        draft.note("the Monte Carlo interval has equal tails here; it is not centred on the mean")
    draft.budget = {
        "title": f"Imported from {request.name.rpartition('/')[2]}",
        "model": model.equations,
        "inputs": inputs,
        "correlations": _correlations(settings, inputs, draft),
        "outputs": model.outputs,
        "coverage": {"p": "95%"},
        "mcm": without_empty({"trials": settings.get("nbReal"), "seed": settings.get("seed")}),
    }
    result = verified(draft)
    allow_settled(draft, result, ("plain-number", "not-a-count"), "the Machine leaves no doubt")
    if "method" not in draft.budget:
        _tell_other_u(draft, result)
        _tell_other_interval(draft, result)
    return draft


def _tell_other_u(draft: ImportedBudget, ours: Result) -> None:
    """For a t given by its scale, the Machine's linear formula takes the standard deviation."""
    inputs = dict(draft.budget["inputs"])
    for name, found in inputs.items():
        if found.get("distribution") == "t" and (dof := ours.inputs[name].dof or 0) > 2:
            sd = (ours.inputs[name].u or 0) * math.sqrt(dof / (dof - 2))
            inputs[name] = found | {"u": number_text(sd)}
    if inputs == draft.budget["inputs"]:
        return
    for name, theirs in evaluated(draft, inputs=inputs).outputs.items():
        here, there = shown(ours.outputs[name].u or 0), shown(theirs.u or 0)
        if here != there:
            draft.note(
                f"the Machine's linear formula gives {name} u = {there}, and this budget gives "
                f"{here}: a t enters there with its standard deviation, and here with its scale",
                severity="warning",
            )


def _tell_other_interval(draft: ImportedBudget, ours: Result) -> None:
    """The Machine takes its coverage intervals from Monte Carlo alone."""
    try:
        simulated = evaluated(draft, method="mcm", mcm={"trials": _TRIALS})
    except BudgetError:
        return  # trials outside the model's domain, which `eval` reports
    for name, theirs in simulated.outputs.items():
        if not math.isclose(theirs.U, ours.outputs[name].U, rel_tol=_SAME_INTERVAL):
            draft.note(
                f"the Machine's 95 % interval for {name} comes from Monte Carlo, and has a "
                f"half-width of about {theirs.U:.3g}; this budget reports the GUM's "
                f"U = {shown(ours.outputs[name].U)}",
                severity="warning",
                hint="add `method: mcm` to report the Machine's kind of interval",
            )


def _add_input(
    line: Text, names: dict[str, str], inputs: dict[str, dict[str, Any]], draft: ImportedBudget
) -> None:
    written, _, rest = map(str.strip, line.rstrip(";").partition(";"))
    code, *parameters = map(str.strip, rest.split(";"))
    if written in names:
        raise error(f"the variable {written} is given twice", line.place, "remove one")
    name = names[written] = free_name(written, names.values())
    if name != written:
        draft.note(f"{written} is named {name} here", line.place)
    if code == SAMPLE_VALUES:
        inputs[name] = {
            "draws": [value for each in parameters for value in re.split("[, ]+", each)]
        }
        draft.note(f"u of {written} is its values' standard deviation over n, and not n − 1")
        return
    if code not in DISTRIBUTIONS:
        hint = "give it a continuous distribution that is not `Asymmetric`, or sample values"
        raise error(
            f"{written} has the distribution with code {code}, which a budget cannot express",
            line.place,
            hint,
        )
    count, build = DISTRIBUTIONS[code]
    if len(parameters) != count:
        message = (
            f"{written} has {len(parameters)} parameters, and distribution {code} takes {count}"
        )
        raise error(message, line.place, "save the file again")
    texts = [Text(parameter, line.place) for parameter in parameters]
    numbers = [infinite_end(text) or read_number(text) for text in texts]
    try:
        inputs[name] = build(*(map(repr, numbers) if code in _COMPUTED else parameters))
    except (ArithmeticError, ValueError):
        message = f"the parameters of {written} give no distribution"
        raise error(message, line.place, "correct them, and save the file again") from None
    if code == "29":
        draft.note(f"the count {written} is drawn from the gamma with its mean and variance")


class _Model:
    """R statements as equations. R may assign to a name again; an equation may not."""

    def __init__(self, inputs: dict[str, str]) -> None:
        self.inputs = inputs
        self.taken = set(inputs.values())
        self.equations: list[str] = []
        self.outputs: list[str] = []

    def add(self, line: Text, outputs: int) -> None:
        meanings, name = dict(self.inputs), None
        for statement in _statements(line):
            if rightward := _RIGHTWARD.fullmatch(statement):
                statement = f"{rightward[2]} = {rightward[1]}"
            assignment = _ASSIGNMENT.fullmatch(statement)
            if assignment:
                target = assignment[1]
            elif outputs == 1:
                target = "y"
            else:
                target = f"y{len(self.outputs) + 1}"
            formula = _translated(assignment[2] if assignment else statement, meanings, line.place)
            name = free_name(target, self.taken)
            self.taken.add(name)
            self.equations.append(f"{name} = {formula}")
            if assignment:
                meanings[target] = name
        if name is None:
            raise error("this expression is empty", line.place, "remove the line")
        self.outputs.append(name)


def _statements(line: str) -> list[str]:
    """A `;` stands for a line break: it ends a comment, and an unfinished statement goes on."""
    # The entities go first, since each ends in a `;` of its own.
    text = re.sub(r"&(lt|gt|amp|quot|#0?39);", lambda entity: html.unescape(entity[0]), line)
    statements, begun = [], ""
    for part in text.split(";"):
        begun = f"{begun} {part.partition('#')[0]}".strip()
        is_open = begun.count("(") > begun.count(")") or begun.endswith(tuple("+-*/^=,>"))
        if begun and not is_open:
            statements.append(begun)
            begun = ""
    return [*statements, begun] if begun else statements


def _translated(formula: str, meanings: dict[str, str], place: Place) -> str:
    refused = []

    def translate(token: re.Match[str]) -> str:
        name, text = token["name"], token.group()
        if token["call"] and name in _FUNCTIONS:
            return f"{_FUNCTIONS[name]}("
        is_variable = name in meanings or name == "pi"
        if is_variable and not token["call"]:
            return meanings.get(name, name)
        is_operator = text.strip() in ("+", "-", "*", "/", "^", "**", "(", ")", ",")
        if name or not (token["number"] or is_operator):
            refused.append(f"`{name or text}`")
        return ", " if text[0] == "," else text

    for first, second in ("modulus", "argument"), ("real", "imaginary"):
        formula, count = re.subn(rf"\bcomplex\(\s*{first}\s*=", f"by.{first}(", formula)
        if count:
            formula = re.sub(rf",\s*{second}\s*=", ", ", formula)
    translated = _TOKEN.sub(translate, formula.strip())
    if refused:
        raise error(
            f"the expression uses {listed(dict.fromkeys(refused))}, "
            "which is R beyond arithmetic on its variables",
            place,
            "write the model with + - * / ^ and the usual functions, solved for the result",
        )
    return translated


def _correlations(
    settings: dict[str, Text], inputs: dict[str, dict[str, Any]], draft: ImportedBudget
) -> list[dict[str, Any]]:
    if settings.get("correlation") == "false" or not settings.keys() & {
        "correlation",
        "correlationValue",
    }:
        return []
    if settings.get("copula", "0") != "0":
        raise error(
            "only the Gaussian copula can be carried over, not Student's",
            settings["copula"].place,
            "choose the Gaussian copula",
        )
    line = (
        settings.get("correlationValue")
        or settings.get("correlation")
        or Text("", Place(draft.file))
    )
    values, pairs = (
        [part.strip() for part in line.rstrip(";").split(";")],
        list(combinations(inputs, 2)),
    )
    if len(values) != len(pairs):
        message = f"{len(inputs)} variables need {len(pairs)} correlation values"
        raise error(message, line.place, "save the file again")
    found = []
    for pair, r in zip(pairs, values, strict=True):
        if read_number(Text(r, line.place)) == 0:
            continue
        if any(inputs[name].keys() == {"value"} for name in pair):
            draft.note(f"the correlation of {listed(pair)} is left out, since a constant has none")
            continue
        found.append({"between": list(pair), "r": r})
        if any(inputs[name].keys() != {"value", "u"} for name in pair):
            draft.note(
                "Monte Carlo gives the draws themselves each r; "
                "the Uncertainty Machine gives it to its copula"
            )
    return found
