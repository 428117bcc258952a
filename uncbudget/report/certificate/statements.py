"""The sentences of a certificate, which are the same in every format."""

from __future__ import annotations

import math
from collections.abc import Iterator
from decimal import Decimal

from uncbudget.errors import listed
from uncbudget.evaluation.statement import percent
from uncbudget.model.measurand import CoverageRule
from uncbudget.report.certificate.figures import coverage_factor
from uncbudget.report.relative_paths import with_relative_paths
from uncbudget.report.wording import in_words
from uncbudget.result import DECISIONS, OutputResult
from uncbudget.tasks.certificate.content import Certificate, CertifiedOutput, Role
from uncbudget.tasks.certificate.job import failed_checks

# ISO/IEC 17025, 7.8.2.1 l) and its note.
SCOPE = "The results relate only to the item named, at the time and under the conditions stated."
COPYING = (
    "This certificate may be reproduced only in full, unless the laboratory approves otherwise."
)


def draft(certificate: Certificate) -> Iterator[str]:
    if certificate.is_draft:
        yield "This is a draft, and not a valid certificate."
        result = with_relative_paths(certificate.result)
        yield from (f"A check fails: {each.message}." for each in failed_checks(result))
        yield from (f"Warning: {each.message}." for each in result.warnings)


def meaning(certificate: Certificate, role: Role | None) -> str:
    """Empty for an output whose sign needs no explaining."""
    if role not in ("error", "correction"):
        return ""
    text = "The error is the indication less the true value"
    if role == "correction":
        text = "The correction is the true value less the indication"
    if certificate.basis == "other share":
        return f"{text}, in relative terms."
    if "share" in certificate.basis:
        return f"{text}, as a {certificate.basis}."
    text += ", so subtract it from a reading." if role == "error" else ", so add it to a reading."
    if certificate.basis == "model":
        text += (
            " It is calculated by the procedure's model, and is not simply the difference of the "
            "two values shown."
        )
    return text


def uncertainty(output: CertifiedOutput) -> str:
    """With k and the coverage probability, as ILAC P14, 5.2, asks."""
    rule, figures = output.measurand.coverage, output.figures
    if figures and figures[0].method == "mcm" and (mcm := figures[0].mcm):
        kind = "shortest" if mcm.interval == "shortest" else "probabilistically symmetric"
        return (
            f"The interval is the {kind} one for a coverage probability of {percent(mcm.p)}, and u "
            "is the standard uncertainty. Both were evaluated by the Monte Carlo method of JCGM "
            "101."
        )
    start = "The expanded uncertainty U is the standard uncertainty times the coverage factor"
    end = "It was evaluated according to the GUM, JCGM 100."
    if rule.k is not None:
        about = "about 95 %" if rule.k == 2 else percent(rule.p)
        return (
            f"{start} k = {rule.k:g}, which for a normal distribution gives a coverage probability "
            f"of {about}. {end}"
        )
    shape = f"a {distribution(output)} distribution"
    if distribution(output) == "t":
        shape += " with the effective degrees of freedom"
    factors = set(map(coverage_factor, figures))
    k = f"k = {factors.pop()}" if len(factors) == 1 else "k"
    return (
        f"{start} {k}, which for {shape} gives a coverage probability of {percent(rule.p)}. {end}"
    )


def distribution(output: CertifiedOutput) -> str:
    """The one by which k and the coverage probability belong together."""
    rule = output.measurand.coverage
    has_no_dof = all(each.dof == math.inf for each in output.figures)
    if rule.distribution == "t" and (rule.k is not None or has_no_dof):
        return "normal"
    return rule.distribution


def probability(rule: CoverageRule) -> str:
    """As a fraction. A fixed k = 2 is stated with 0.95, as on paper."""
    return "0.95" if rule.k == 2 else format(Decimal(percent(rule.p)[:-2]).scaleb(-2), "f")


def decision_rule(output: CertifiedOutput) -> str:
    """ISO/IEC 17025, 7.8.6.2 c), in the terms of ILAC G8, 4.2. Empty without a tolerance."""
    limits = output.measurand.limits
    if limits is None:
        return ""
    if limits.rule == "simple" or not limits.guard:
        return (
            "The decision rule is simple acceptance (ILAC G8): a result passes if it lies within "
            "the tolerance, with no allowance for its uncertainty."
        )
    width = "U" if limits.guard == 1 else f"{limits.guard:g}·U"
    if any(each.method == "mcm" for each in output.figures):
        width = f"{limits.guard:g} times the distance to the interval's end"
    start = f"The decision rule has a guard band of w = {width} (ILAC G8): a result passes if it"
    if limits.rule == "guarded":
        return f"{start} lies within the tolerance by at least w, and otherwise fails."
    return (
        f"{start} lies within the tolerance by at least w, and fails if it lies outside by more "
        "than w. In between it is a conditional pass within the tolerance, and a conditional fail "
        "outside it."
    )


def conformity(certificate: Certificate, output: CertifiedOutput) -> Iterator[str]:
    """Which results the statement is about (7.8.6.2 a)."""
    points: dict[str, list[int]] = {decision: [] for decision in DECISIONS}
    for number, each in enumerate(output.at_points, 1):
        if isinstance(each, OutputResult) and each.conformity:
            points[each.conformity.decision].append(number)
    for decision, numbers in points.items():
        if numbers and not certificate.has_points:
            yield in_words(decision)
        elif numbers:
            yield f"{in_words(decision)} at {_which(numbers, len(output.at_points))}"


def _which(numbers: list[int], count: int) -> str:
    if len(numbers) == count:
        return "every point"
    runs: list[list[int]] = []
    for number in numbers:
        if runs and runs[-1][-1] == number - 1:
            runs[-1].append(number)
        else:
            runs.append([number])
    parts: list[object] = []
    for run in runs:
        parts += [f"{run[0]} to {run[-1]}"] if len(run) > 2 else run
    return f"{'points' if len(numbers) > 1 else 'point'} {listed(parts, len(parts))}"
