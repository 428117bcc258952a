"""The published examples that ship in the package, held against their expected figures."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from uncbudget.api import evaluate
from uncbudget.errors import BudgetError, Place, error, internal_error
from uncbudget.plain_data import to_dict

FOLDER = Path(__file__).parents[1] / "published"
_ENDING = ".expect.json"


class Figure(NamedTuple):
    path: str  # in the JSON of a result
    expected: Any  # from an independent tool or a closed form
    tolerance: float | None  # None for a word or a count, which must be the same
    printed: str  # by the source; empty if it has none
    note: str  # why that differs

    def holds_for(self, found: Any) -> bool:
        if self.tolerance is None:
            return bool(found == self.expected)
        return isinstance(found, int | float) and abs(found - self.expected) <= self.tolerance


class Case(NamedTuple):
    """One budget. An example has several if its source works it in several ways."""

    name: str
    example: str
    source: str
    seen: str  # the document itself: yes, no or unrecorded
    oracle: str
    remark: str
    figures: Sequence[Figure]


class Outcome(NamedTuple):
    case: Case
    found: Mapping[str, Any]  # by path
    faults: Sequence[str]


def examples() -> dict[str, list[Case]]:
    """By their citations, in the order of the clauses."""
    found: dict[str, list[Case]] = {}
    for case in map(_case, sorted(FOLDER.glob(f"*{_ENDING}"))):
        found.setdefault(case.example, []).append(case)
    if not found:
        raise error("the published examples are missing", Place(str(FOLDER)), "install again")
    return {citation: found[citation] for citation in sorted(found, key=_by_clause)}


def _by_clause(citation: str) -> str:
    return re.sub("[0-9]+", lambda number: number[0].zfill(6), citation.lower())


def _case(path: Path) -> Case:
    data = json.loads(path.read_text(encoding="utf-8"))
    figures = []
    for place, wanted in data["expect"].items():
        expected, tolerance = wanted if isinstance(wanted, list) else (wanted, None)
        printed, note = data["printed"].get(place, ""), data.get("notes", {}).get(place, "")
        figures.append(Figure(place, expected, tolerance, printed, note))
    texts = (data.get(key, "") for key in ("example", "source", "seen", "oracle", "remark"))
    example, source, seen, oracle, remark = texts
    return Case(path.name.removesuffix(_ENDING), example, source, seen, oracle, remark, figures)


def outcome_of(case: Case, jobs: int | None) -> Outcome:
    """An example that cannot be evaluated fails, and does not stop the rest."""
    try:
        result = to_dict(evaluate(FOLDER / f"{case.name}.yaml", jobs=jobs))
    except BudgetError as failure:
        return Outcome(case, {}, [problem.message for problem in failure.problems])
    except Exception as failure:
        return Outcome(case, {}, [internal_error(failure, None).message])
    found = {figure.path: figure_at(result, figure.path) for figure in case.figures}
    return Outcome(case, found, list(_faults(case, found)))


def _faults(case: Case, found: Mapping[str, Any]) -> Iterator[str]:
    for figure in case.figures:
        if not figure.holds_for(found[figure.path]):
            within = "" if figure.tolerance is None else f" ± {figure.tolerance:g}"
            yield f"{figure.path} is {found[figure.path]}, and not {figure.expected}{within}"


def figure_at(result: Any, path: str) -> Any:
    """In a list, a step is an index or `key=value`."""
    try:
        for step in path.split("."):
            key, _, value = step.partition("=")
            if value:
                result = next(row for row in result if row[key] == value)
            else:
                result = result[int(step) if isinstance(result, list) else step]
    except (LookupError, TypeError, StopIteration):
        return "missing"
    return result
