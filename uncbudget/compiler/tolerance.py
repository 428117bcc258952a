"""An output's tolerance: its limits, and the rule that decides against them."""

from __future__ import annotations

import re
from dataclasses import replace

from uncbudget.compiler.amounts.reader import is_formula
from uncbudget.compiler.amounts.terms import as_written, terms_of
from uncbudget.compiler.context import CompileContext
from uncbudget.compiler.subject import Subject
from uncbudget.errors import error
from uncbudget.formula.parser import standard_name
from uncbudget.graph.nodes import Node, if_less
from uncbudget.model.measurand import Limits
from uncbudget.model.sources import ZERO
from uncbudget.reading.text import Text, plain
from uncbudget.spec.budget import Tolerance
from uncbudget.stats.quantiles import normal_factor


def limits_of(spec: Tolerance, subject: Subject, context: CompileContext) -> Limits:
    spec.require_intact()
    if spec.mpe is None:
        lower, upper = _written_limits(spec, subject, context)
    else:
        lower, upper = _about_the_nominal(spec, spec.mpe, subject, context)
    process_sd = _process_sd(spec, lower, upper, subject, context)
    return Limits(lower, upper, spec.rule, _guard(spec), process_sd, _in_words(spec, subject))


def _in_words(spec: Tolerance, subject: Subject) -> str:
    def shown(text: Text) -> str:
        words = as_written(text)
        is_bare = re.search(r"(?:^|\+)[-−+ \d.,e]+$", words) and not is_formula(text)
        return f"{words} {subject.unit.text}".strip() if is_bare else words

    if spec.mpe is not None:
        mpe = f"({shown(spec.mpe)})" if "+" in spec.mpe else shown(spec.mpe)
        return f"{shown(spec.nominal)} ± {mpe}" if spec.nominal else f"±{mpe}"
    ends = ("at least", spec.lower), ("at most", spec.upper)
    return " and ".join(f"{words} {shown(end)}" for words, end in ends if end is not None)


def _written_limits(
    spec: Tolerance, subject: Subject, context: CompileContext
) -> tuple[Node | None, Node | None]:
    if spec.nominal is not None:
        hint = "add `mpe`, or remove `nominal`: `lower` and `upper` are values of the quantity"
        raise error("`nominal` has no effect without `mpe`", spec.where("nominal"), hint)
    lower, upper = (
        None if text is None else context.amounts.value(text, subject)
        for text in (spec.lower, spec.upper)
    )
    if lower is None and upper is None:
        hint = f"write it like {spec.example} or {{mpe: 1}}"
        raise error("`tolerance` needs `lower`, `upper` or both, or `mpe`", spec.place, hint)
    if lower is not None and upper is not None:
        context.findings.forbid(
            if_less(lower, upper, 0, 1),
            lambda show: (
                f"the lower tolerance limit, {show(lower)}, is not below the upper, {show(upper)}"
            ),
            spec.place,
            "limits are values of the quantity, with their signs",
        )
    return lower, upper


def _about_the_nominal(
    spec: Tolerance, written: Text, subject: Subject, context: CompileContext
) -> tuple[Node, Node]:
    amounts = context.amounts
    for key in ("lower", "upper"):
        if spec.has(key):
            raise error(f"`mpe` and `{key}` both give the limits", spec.where(key), "keep one")
    nominal = ZERO if spec.nominal is None else _nominal(spec.nominal, subject, context)
    share = amounts.bare_share(written, subject) if nominal.constant == 0 else None
    if share and share.sign == plain(subject.unit.text) and len(terms_of(written)) == 1:
        # A share of zero is nothing, so on a relative error in % it can only be that many per cent.
        written = Text(str(share.number), written.place)
    elif share:
        raise error(
            f"a bare `{share.written}` is taken of the `nominal`, which is "
            + ("not given" if spec.nominal is None else "zero"),
            written.place,
            f"{amounts.doubts.for_a_ratio(share, subject)}"
            f"if {subject.name} is an error, name the reading, as in "
            f"`{share.written} of ref`, or the "
            f"span, as in `{share.written} of 10 V`; if it is a measured value, give its `nominal`",
        )
    mpe = amounts.size(written, replace(subject, nominal=nominal)).node
    context.findings.forbid(
        if_less(0, mpe, 0, 1),
        lambda _: f"`{written}` comes to zero, so nothing could be within the tolerance",
        written.place,
        "add the specification's fixed part, as in `0.1% of ref + 0.02`",
    )
    return nominal - mpe, nominal + mpe


def _nominal(written: Text, subject: Subject, context: CompileContext) -> Node:
    if context.amounts.names.has(standard_name(written)):
        hint = f"write `nominal: = {written}`"
        raise error(f"`{written}` is a name, and a formula starts with =", written.place, hint)
    return context.amounts.value(written, subject)


def _guard(spec: Tolerance) -> float:
    """The guard band in multiples of U."""
    if spec.rule == "simple":
        if spec.guard is not None:
            hint = "add `rule: guarded`, or remove `guard`"
            raise error("the simple rule has no guard band", spec.where("guard"), hint)
        return 0.0
    guard = 1.0 if spec.guard is None else spec.guard
    if guard < 0 and spec.rule == "four_way":
        raise error(
            "the four-way rule has a band on each side of a limit",
            spec.where("guard"),
            "write `guard` without a sign",
        )
    return guard


def _process_sd(
    spec: Tolerance,
    lower: Node | None,
    upper: Node | None,
    subject: Subject,
    context: CompileContext,
) -> Node | None:
    """The spread of the items, for the global risks."""
    population = [key for key in ("in_tolerance", "process_sd") if spec.has(key)]
    if not population:
        return None
    if len(population) > 1:
        message = "`in_tolerance` and `process_sd` say the same thing"
        raise error(message, spec.where("process_sd"), "keep one")
    if lower is None or upper is None:
        raise error(
            "global risks are for a population centred between two limits",
            spec.where(population[0]),
            f"give both limits, or remove `{population[0]}`",
        )
    if spec.process_sd is not None:
        return context.amounts.size(spec.process_sd, subject).node
    assert spec.in_tolerance is not None
    return (upper - lower) / (2 * normal_factor(spec.in_tolerance))
