"""Components whose size is stated: u, U, half_width, limits, resolution and s."""

from __future__ import annotations

import math
from dataclasses import replace
from decimal import Decimal

from uncbudget.compiler.amounts.reader import Amount, Amounts, is_formula
from uncbudget.compiler.amounts.terms import as_written
from uncbudget.compiler.components.component import WrittenComponent, with_true_divisor
from uncbudget.compiler.components.given import size_as_given, size_in_words
from uncbudget.compiler.context import CompileContext
from uncbudget.compiler.subject import Subject
from uncbudget.errors import error
from uncbudget.graph.nodes import Node, apply, as_node, if_less
from uncbudget.model.sources import ONE, Row, Source
from uncbudget.reading.numbers import number_and_rest
from uncbudget.spec.components import Component
from uncbudget.stats.distributions import (
    CURVILINEAR_TRAPEZOID,
    DISTRIBUTIONS,
    NORMAL,
    POISSON,
    RECTANGULAR,
    STANDARDIZED_T,
    WEIBULL,
    Distribution,
)
from uncbudget.stats.quantiles import t_factor
from uncbudget.units.atoms import COUNTED
from uncbudget.units.unit import Unit

_COUNTED = ("", "1", "count", "counts", "CFU", *COUNTED.split())


def standard(component: WrittenComponent) -> list[Row]:
    spec = component.spec
    if spec.u is None and spec.distribution == POISSON.name:
        source = _with_u(component, apply("sqrt", component.estimate))
        size = component.written_size("u", ONE)
        return [
            replace(
                component.row(source, size=replace(size, given="√count")),
                component=str(spec.name or "counting"),
            )
        ]
    # An exponential needs no size either.
    amount = Amount(component.estimate, ONE) if spec.u is None else component.size(spec.u)
    return [component.sized_row(amount, 1, _with_u(component, amount.node))]


def expanded(component: WrittenComponent) -> list[Row]:
    """u = U/k (JCGM 100 4.3.3), where a stated p gives k from Student's t (4.3.4)."""
    spec = component.spec
    if (spec.k is None) == (spec.p is None):
        raise component.fault(
            "U",
            "an expanded uncertainty `U` needs exactly one of `k` and `p`",
            "add what the certificate gives, `k: 2` or `p: 95%`; a standard uncertainty is `u`",
        )
    if spec.p is not None and not DISTRIBUTIONS[spec.distribution or NORMAL.name].is_bell:
        raise component.fault(
            "p", f"`p` gives no k for a {spec.distribution} distribution", "give `k`"
        )
    k = spec.k or float(t_factor(spec.p or 0, spec.dof or math.inf)[0])
    if not 0 < k < math.inf:
        raise component.fault("p", "this probability gives no usable coverage factor", "give `k`")
    amount = component.size(spec.U)
    return [component.sized_row(amount, k, _with_u(component, amount.node / k))]


def half_width(component: WrittenComponent) -> list[Row]:
    amount = component.size(component.spec.half_width)
    source, divisor = _with_half_width(component, amount.node)
    return [component.sized_row(amount, divisor, source)]


def resolution(component: WrittenComponent) -> list[Row]:
    """u = step/√12 (JCGM 100 F.2.2.1)."""
    if component.spec.distribution not in (None, "rectangular"):
        message = "a resolution is always rectangular"
        raise component.fault(
            "distribution", message, "for another shape give `half_width`, which is half the step"
        )
    amount, divisor = component.size(component.spec.resolution), math.sqrt(12)
    return [component.sized_row(amount, divisor, Source(amount.node / divisor, RECTANGULAR))]


def known_deviation(component: WrittenComponent) -> list[Row]:
    """u = s/√n, with the dof of the earlier work that gave s (JCGM 100 4.2.4)."""
    if component.stated_dof is None:
        raise component.fault(
            "s",
            "a standard deviation `s` needs its `dof`",
            "add `dof`: the number of readings behind s, less one; or `dof: inf`",
        )
    if component.spec.distribution not in (None, "normal", "t"):
        raise component.fault("distribution", "`s` is normal or t", "for another shape give `u`")
    amount, divisor = component.size(component.spec.s), math.sqrt(component.spec.n or 1)
    return [component.sized_row(amount, divisor, _with_u(component, amount.node / divisor), "A")]


def bounds(spec: Component, subject: Subject, amounts: Amounts) -> tuple[Node, Node, Node | None]:
    """The low and high limit, and the mode if one is given."""
    if len(spec.limits) != 2:
        hint = "write `limits: [low, high]`, with decimal points and not commas"
        raise error("`limits` takes two values", spec.where("limits"), hint)
    low, high = (amounts.value(text, subject) for text in spec.limits)
    amounts.findings.forbid(
        if_less(high, low),
        lambda show: f"the limits are in the wrong order: {show(low)} is above {show(high)}",
        spec.where("limits"),
        "write the lower one first",
    )
    if spec.mode is None:
        return low, high, None
    mode = amounts.value(spec.mode, subject)
    amounts.findings.forbid(
        outside(mode, low, high),
        lambda show: f"the mode, {show(mode)}, lies outside the limits",
        spec.where("mode"),
        "give the most likely value of the quantity",
    )
    return low, high, mode


def unit_of_limits(spec: Component, context: CompileContext) -> Unit | None:
    if not spec.limits or is_formula(spec.limits[0]):
        return None
    return context.units.read(number_and_rest(spec.limits[0])[1], spec.limits[0].place)


def centre_of_limits(spec: Component, subject: Subject, context: CompileContext) -> Node:
    return centre_of(*bounds(spec, subject, context.amounts))


def centre_of(low: Node, high: Node, mode: Node | None) -> Node:
    """The mean of a symmetric distribution, or (low + mode + high)/3 of a triangle."""
    ends = [low, high] if mode is None else [low, high, mode]
    if all(end.constant is not None for end in ends):
        # In decimal, so that the middle of 1.1 and 1.3 cancels against a 1.2 elsewhere.
        return as_node(float(sum(Decimal(repr(end.constant)) for end in ends) / len(ends)))
    return sum(ends[1:], low) / float(len(ends))


def outside(value: Node, low: Node, high: Node) -> Node:
    return if_less(value, low, 1, if_less(high, value))


def limits(component: WrittenComponent) -> list[Row]:
    """The error is offset where the estimate is not at the limits' centre (JCGM 100 4.3.8)."""
    low, high, mode = bounds(component.spec, component.subject, component.context.amounts)
    estimate, width = component.estimate, high - low
    component.context.findings.forbid(
        outside(estimate, low, high),
        lambda show: (
            f"the estimate {show(estimate)} is outside its limits, {show(low)} to {show(high)}"
        ),
        component.spec.where("limits"),
        "limits are values of the quantity; if these are deviations from it, "
        f"write `limits: {_as_deviations(low, high, component.subject)}`",
    )
    source, divisor = _with_half_width(component, width / 2.0)
    if mode is not None:
        peak = _fraction(mode - low, width)
        u = width * apply("sqrt", (1.0 - peak + peak**2) / 18.0)
        source = replace(source, u=u, shape=(peak,))
    offset = centre_of(low - estimate, high - estimate, None if mode is None else mode - estimate)
    size = with_true_divisor(
        component.written_size("half_width", as_node(divisor)), width / 2.0, source
    )
    ends = " to ".join(map(as_written, component.spec.limits))
    size = replace(size, given=size_as_given("limits", ends, component.spec))
    unit = component.subject.unit.text
    if unit and not any(
        is_formula(end) or number_and_rest(end)[1] for end in component.spec.limits
    ):
        size = replace(size, worked=size_in_words("limits", (f"{ends} {unit}",), component.spec))
    return [component.row(replace(source, offset=offset), size=size)]


def _as_deviations(low: Node, high: Node, subject: Subject) -> str:
    unit = f"[{subject.unit.text}]" if subject.unit.text else ""
    ends = [
        example if end.constant is None else end.constant
        for end, example in ((low, -0.1), (high, 0.3))
    ]
    formulas = [f'"= value {"-" if end < 0 else "+"} {abs(end):.12g}{unit}"' for end in ends]
    return f"[{', '.join(formulas)}]"


def _fraction(part: Node, whole: Node) -> Node:
    return if_less(0, whole, part / whole, 0)


def _distribution(component: WrittenComponent, default: Distribution) -> Distribution:
    chosen = DISTRIBUTIONS[component.spec.distribution or default.name]
    for key in (each.key.name for each in DISTRIBUTIONS.values() if each.key):
        owners = [name for name, each in DISTRIBUTIONS.items() if each.key and each.key.name == key]
        if component.spec.has(key) and chosen.name not in owners:
            owner = " or ".join(owners)
            hint = f"add `distribution: {owners[-1]}`, or remove `{key}`"
            raise component.fault(key, f"`{key}` belongs to the {owner} distribution", hint)
    if chosen.key and chosen.key.example and not component.spec.has(key := chosen.key.name):
        hint = f"add `{key}`, such as {chosen.key.example}"
        raise component.fault("distribution", f"{chosen.name} needs `{key}`", hint)
    if component.spec.beta is not None and not 0 <= component.spec.beta <= 1:
        raise component.fault(
            "beta", "`beta` must lie between 0 and 1", "it is the top over the base"
        )
    return chosen


def _with_half_width(component: WrittenComponent, a: Node) -> tuple[Source, float]:
    """The error within limits ±a, and the divisor a/u (JCGM 100 4.3.7 and 4.3.9)."""
    distribution = _distribution(component, RECTANGULAR)
    if distribution.half_width_over_u is None:
        hint = "use `U` with `k` or `p`, or give `u`"
        lacks = "takes u beside its `bounds`" if component.spec.bounds else "has no limits"
        raise component.fault("distribution", f"a {distribution.name} distribution {lacks}", hint)
    shape = _shape_parameters(component)
    divisor = distribution.half_width_over_u(*shape)
    if distribution is CURVILINEAR_TRAPEZOID:
        d = component.size(component.spec.limit_tolerance).node
        return _curvilinear(component, apply("sqrt", a**2 / 3.0 + d**2 / 9.0), a, d), divisor
    return Source(a / divisor, distribution, shape=tuple(map(as_node, shape))), divisor


def _shape_parameters(component: WrittenComponent) -> tuple[float, ...]:
    return () if component.spec.beta is None else (component.spec.beta,)


def _curvilinear(component: WrittenComponent, u: Node, a: Node, d: Node) -> Source:
    """Limits ±a that are each inexact by ±d, so that u² = a²/3 + d²/9 (JCGM 101 6.4.3)."""
    component.context.findings.forbid(
        if_less(a, d),
        lambda _: "`limit_tolerance` is larger than the half-width",
        component.spec.where("limit_tolerance"),
        "it says how inexact each limit is, so it must be the smaller (JCGM 101 6.4.3)",
    )
    return Source(u, CURVILINEAR_TRAPEZOID, shape=(_fraction(d, a),))


def _with_u(component: WrittenComponent, u: Node) -> Source:
    distribution = _distribution(component, NORMAL)
    if distribution.is_t and component.stated_dof is None:
        raise component.fault("distribution", "a t distribution needs `dof`", "add `dof`")
    if distribution is STANDARDIZED_T and (component.stated_dof or 0) <= 2:
        message = "with 2 degrees of freedom or fewer, t has no standard deviation"
        raise component.fault(
            "distribution", message, "use `distribution: t`, whose u is its scale"
        )
    if distribution is CURVILINEAR_TRAPEZOID:
        d = component.size(component.spec.limit_tolerance).node
        squared = 3.0 * u**2 - d**2 / 3.0
        return _curvilinear(component, u, apply("sqrt", if_less(squared, 0, 0, squared)), d)
    if component.spec.sensitivity is not None and (
        distribution.is_positive or component.spec.bounds
    ):
        hint = "make it an input of its own, and put the factor in the model"
        message = f"a {distribution.name} component cannot have a sensitivity"
        raise component.fault("sensitivity", message, hint)
    if component.spec.has("bounds"):
        from uncbudget.compiler.components.bounded import distances_to_bounds

        shape = distances_to_bounds(component, distribution, u)
        return _bell_if_near_normal(Source(u, distribution, shape=shape))
    if distribution is WEIBULL:
        return _bell_if_near_normal(_positive(component, distribution, u))
    if distribution.is_positive:
        return _positive(component, distribution, u)
    return Source(u, distribution, shape=tuple(map(as_node, _shape_parameters(component))))


def _bell_if_near_normal(source: Source) -> Source:
    """Bounds that lie far away give no cause to doubt a k from t."""
    from uncbudget.stats.fitted_shapes import is_near_normal

    figures = [node.constant for node in source.shape]
    if None in figures or not source.u.constant:
        return source
    is_bell = is_near_normal(source.distribution.shape(*figures))
    return replace(source, distribution=replace(source.distribution, is_bell=is_bell))


def _positive(component: WrittenComponent, distribution: Distribution, u: Node) -> Source:
    name, mean, findings = distribution.name, component.estimate, component.context.findings
    if distribution is POISSON:
        _require_a_count(component)
    findings.forbid(
        if_less(0, mean, 0, 1),
        lambda show: f"a {name} distribution needs an estimate above zero, not {show(mean)}",
        component.spec.where("distribution"),
        "its mean is the estimate; choose another distribution, or correct the value",
    )
    if distribution.u_by_mean != 1:
        return Source(u, distribution, shape=(u / mean,))
    findings.forbid(
        if_less(1e-9 * mean, abs(u - mean)),
        lambda show: f"an exponential's u equals its estimate, {show(mean)}, and not {show(u)}",
        component.spec.where(component.key),
        "leave the size out, or use `distribution: gamma`",
    )
    return Source(u, distribution)


def _require_a_count(component: WrittenComponent) -> None:
    count, subject, findings = component.estimate, component.subject, component.context.findings
    place = component.spec.where("distribution")
    if component.spec.has(component.key):
        hint = f"remove `{component.key}`, or use `distribution: gamma`"
        raise component.fault(component.key, "a count's u is its square root", hint)
    rate = "give the count and the time as two inputs, and divide them in the model"
    if subject.unit.text not in (*_COUNTED, *component.context.units.custom):
        message = f"{subject.name} is in {subject.unit.text}, and only a plain count is Poisson"
        raise error(message, place, rate)
    findings.forbid(
        if_less(0, count, 0, 1),
        lambda show: f"a count must be above zero, and {subject.name} is {show(count)}",
        place,
        "for very few counts, ISO 11929 adds one to each: write `correction: 1`",
    )
    findings.warn_if(
        apply("not_whole", count),
        "not-a-count",
        lambda show: f"{subject.name} is {show(count)}, so it seems to be a rate or a mean",
        place,
        f"its square root is its u only for a single count; for a rate, {rate}",
    )
