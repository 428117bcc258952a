"""Warnings and checks gathered over all points, so that each is reported once."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from uncbudget.arrays import Mask
from uncbudget.errors import Problem
from uncbudget.evaluation.checks import Verdicts
from uncbudget.evaluation.wording.checks import explanation, with_largest_contributor
from uncbudget.evaluation.wording.points import at_point, check_over_points, warning_over_points
from uncbudget.result import BudgetRow, Check, Notice

_MOST_LISTED = 1000


@dataclass
class _WarningCount:
    code: str
    problem: Problem
    first: int
    count: int = 0


@dataclass
class _CheckCount:
    check: Check
    failed: list[int] = field(default_factory=list)
    failures: int = 0


class Tally:
    def __init__(self, file: str, points: int, allowed: tuple[str, ...]) -> None:
        self.file, self.points, self.allowed = file, points, allowed
        self._warnings: dict[object, _WarningCount] = {}
        self._checks: dict[tuple[str, str], _CheckCount] = {}

    def warn(
        self, identity: object, code: str, describe: Callable[[], Problem], first: int, count: int
    ) -> None:
        """Count a warning at `count` more points; 0 is for one on the file. It is worded once."""
        if code not in self.allowed:
            if identity not in self._warnings:
                self._warnings[identity] = _WarningCount(code, describe(), first)
            self._warnings[identity].count += count

    def check(
        self,
        output: str,
        verdicts: Verdicts,
        usable: Mask,
        start: int,
        rows_at: Callable[[int], tuple[BudgetRow, ...]],
    ) -> None:
        """Count a check over the batch that begins at `start`.

        Its message is that of the first point that fails, or else of the first that is usable.
        """
        if not usable.any():
            return
        failed = np.flatnonzero(usable & ~verdicts.holds)
        known = self._checks.get((output, verdicts.name))
        if known is None or (len(failed) and not known.failures):
            index = int(failed[0] if len(failed) else usable.argmax())
            message = explanation(verdicts, index)
            if self.points > 1:
                message = at_point(message, start + index)
            if len(failed) and (rows := rows_at(index)):
                message = with_largest_contributor(message, rows)
            place = verdicts.place
            known = _CheckCount(
                Check(output, verdicts.name, not len(failed), message, place.file, place.line)
            )
            self._checks[output, verdicts.name] = known
        known.failures += len(failed)
        known.failed += (failed[: _MOST_LISTED - len(known.failed)] + start + 1).tolist()

    def checks(self) -> list[Check]:
        found = []
        for known in self._checks.values():
            check = known.check
            if self.points > 1:
                message = check_over_points(check.message, known.failures, self.points)
                check = replace(check, message=message, failed_points=tuple(known.failed))
            found.append(check)
        return found

    def warnings(self) -> tuple[Notice, ...]:
        found = []
        for warning in self._warnings.values():
            problem = warning.problem
            if self.points > 1 and warning.count:
                message = warning_over_points(
                    problem.message, warning.count, self.points, warning.first
                )
                problem = replace(problem, message=message)
            found.append(Notice.of(warning.code, problem, self.file))
        return tuple(dict.fromkeys(found))
