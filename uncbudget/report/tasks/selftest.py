"""The record of a self-test, for a laboratory's file on the validation of its software."""

from __future__ import annotations

import platform
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from importlib import metadata
from typing import Any, TypeAlias

from uncbudget.errors import counted
from uncbudget.numerals import MISSING
from uncbudget.report.blocks import Heading, Paragraph, PlainBlock, TableBlock
from uncbudget.tasks.selftest import Case, Figure, Outcome
from uncbudget.version import VERSION

TITLE = "Self-test of uncbudget"
SEEN = {"yes": "seen", "no": "not seen", "unrecorded": "not recorded"}
_LIBRARIES = ("numpy", "scipy", "pint", "pydantic", "PyYAML", "click", "rich")

Outcomes: TypeAlias = Mapping[str, Sequence[Outcome]]  # by the citation of their example


def has_passed(outcomes: Sequence[Outcome]) -> bool:
    return not any(each.faults for each in outcomes)


def versions() -> dict[str, str]:
    found = {"uncbudget": VERSION, "Python": platform.python_version()}
    return found | {name: metadata.version(name) for name in _LIBRARIES}


def as_data(outcomes: Outcomes) -> dict[str, Any]:
    examples = [
        {
            "name": citation,
            "source": found[0].case.source,
            "passed": has_passed(found),
            "faults": [f"{each.case.name}: {fault}" for each in found for fault in each.faults],
        }
        for citation, found in outcomes.items()
    ]
    passed = all(map(has_passed, outcomes.values()))
    return {"passed": passed, "examples": examples, "versions": versions()}


def verdict(outcomes: Outcomes) -> str:
    failed = sum(not has_passed(found) for found in outcomes.values())
    figures = sum(len(each.case.figures) for found in outcomes.values() for each in found)
    examples = counted(len(outcomes), "published example")
    if failed:
        return f"FAILED: {failed} of {examples} did not give their expected figures."
    return f"Passed: all {examples} give their expected figures, {figures} in all."


def lines(outcomes: Outcomes) -> Iterator[str]:
    for citation, found in outcomes.items():
        yield f"{'ok  ' if has_passed(found) else 'FAIL'}  {citation}\n"
        yield from (f"      {each.case.name}: {fault}\n" for each in found for fault in each.faults)
    yield ", ".join(f"{name} {version}" for name, version in versions().items()) + "\n"
    yield verdict(outcomes) + "\n"


def shown(case: Case) -> list[Figure]:
    """Those that the source prints; else the first u."""
    printed = [each for each in case.figures if each.printed]
    return printed or [each for each in case.figures if each.path.endswith(".u")][:1]


def name_of(figure: Figure) -> str:
    path = figure.path.replace("outputs.", "").replace(".gum.", ".")
    return path.replace("budget.component=", "").replace("coefficients", "a")


def beside_the_printed(number: Any, figure: Figure) -> str:
    """With two more digits than the source has, unless they would be Monte Carlo's noise."""
    if not isinstance(number, int | float):
        return str(number)
    digits = len(Decimal(figure.printed or "1000").as_tuple().digits)
    if digits < 10:  # a certified value has all that there are
        digits += 1 if ".mcm." in figure.path else 2
    return f"{number:#.{digits}g}".rstrip(".")


def record(outcomes: Outcomes, today: date) -> Iterator[PlainBlock]:
    yield Heading(1, TITLE)
    yield Paragraph(verdict(outcomes), "statement")
    yield Paragraph(
        f"Run on {today}, on {platform.system()} {platform.release()}, {platform.machine()}."
    )
    yield TableBlock([["software", "version"], *map(list, versions().items())], "ww")
    faults = [
        [each.case.name, fault]
        for found in outcomes.values()
        for each in found
        for fault in each.faults
    ]
    if faults:
        yield Heading(2, "Failures")
        yield TableBlock([["budget", "fault"], *faults], "wt")
    yield Heading(2, "Figures")
    yield Paragraph(
        "Each expected figure comes from an independent tool, a closed form or a certified value, "
        "and has a tolerance of its own. This table has those that the source prints, named as in "
        "the JSON and in the output's unit. Figures under mcm are random."
    )
    rows, headings = [["figure", "printed", "expected", "computed", "note"]], set()
    for citation, found in outcomes.items():
        headings.add(len(rows))
        rows.append([f"{citation}: {'passed' if has_passed(found) else 'FAILED'}", "", "", "", ""])
        for each in found:
            for number, figure in enumerate(shown(each.case)):
                numbers = (
                    beside_the_printed(x, figure)
                    for x in (figure.expected, each.found.get(figure.path, MISSING))
                )
                note = figure.note or ("" if number else each.case.remark)
                rows.append([name_of(figure), figure.printed or MISSING, *numbers, note])
    yield TableBlock(rows, "wnnnt", headings=frozenset(headings))
    yield Heading(2, "Sources")
    sources = {
        (each.case.source, SEEN[each.case.seen], each.case.oracle): None
        for found in outcomes.values()
        for each in found
    }
    yield TableBlock([("source", "document", "expected figures from"), *sources], "twt")
