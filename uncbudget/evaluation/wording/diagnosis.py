"""The errors and warnings for the causes that `methods.gum.diagnosis` finds."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

from uncbudget import limits
from uncbudget.arrays import Mask
from uncbudget.errors import Problem, listed
from uncbudget.graph.derivatives import first_not_finite, first_without_derivative
from uncbudget.graph.findings import Guard
from uncbudget.methods.gum.diagnosis import (
    ApproximateDof,
    DominantNonNormal,
    Doubt,
    FailureCause,
    LowDof,
    NotDominant,
    ZeroSensitivity,
)
from uncbudget.methods.gum.dominance import DOMINANCE
from uncbudget.methods.gum.propagation import Propagation
from uncbudget.methods.state import ModelAtPoints
from uncbudget.model.groups import Group
from uncbudget.model.instruments import CommonCertificate
from uncbudget.records import frozen

_USE_MONTE_CARLO = "use `method: mcm`, which needs no derivatives"
_STAY_IN_DOMAIN = "if an input could then leave the formula's domain, give it `limits` inside it"


@frozen
class Objection:
    """A warning, or with no code an error, at the points where `mask` is true."""

    code: str | None
    mask: Mask
    describe: Callable[[int], Problem]  # called only for the points that are reported
    identity: object  # the same in every batch, so that it is reported once
    follows_the_points: bool = True  # as against a remark on the file


def _at_every_point(
    code: str | None, mask: Mask, problem: Problem, identity: object = None
) -> Objection:
    """One text for all points. Give `identity` where the hint may differ from batch to batch."""
    if identity is None:
        identity = code, problem
    return Objection(code, mask, lambda _: problem, identity)


def of_guard(state: ModelAtPoints, guard: Guard, mask: Mask) -> Objection:
    def describe(index: int) -> Problem:
        return guard.problem(state.point(index))

    return Objection(guard.code, mask, describe, id(guard), guard.condition.constant is None)


def of_cancelling_certificate(
    gum: Propagation, certificate: CommonCertificate, mask: Mask
) -> Objection:
    problem = Problem(
        f"the certificate of {certificate.instrument} is `correlated`, so its uncertainty "
        f"cancels between different readings in {gum.measurand.name}",
        certificate.place,
        "write `correlated: false` here, unless the certificate says that its errors at "
        "different points are one and the same",
    )
    return _at_every_point("certificate-cancels", mask, problem)


def of_impossible_correlations(group: Group, mask: Mask) -> Objection:
    problem = Problem(
        f"the correlations between {listed(group.names)} contradict each other: "
        "their matrix is not positive semi-definite",
        group.place,
        "two inputs that both follow a third must also follow each other; "
        "check the signs, and look for a pair that is left out",
    )
    return _at_every_point(None, mask, problem)


def of_failure(gum: Propagation, cause: FailureCause, mask: Mask) -> Objection:
    return Objection(None, mask, partial(_failure, gum, cause), (cause, gum.measurand.name))


def _failure(gum: Propagation, cause: FailureCause, index: int) -> Problem:
    measurand, name = gum.measurand, gum.measurand.name
    match cause:
        case "no-value":
            return _no_value(gum, index)
        case "no-derivative":
            return _no_derivative(gum, index)
        case "extreme-u":
            return Problem(
                f"the uncertainty of {name} is too large or too small to calculate with",
                measurand.place,
                f"choose units that keep it between {limits.SMALLEST_U} and {limits.LARGEST_U}",
            )
        case "negative-variance":
            return Problem(
                f"with the higher-order terms the variance of {name} is negative or does not exist",
                gum.linear.state.model.order_place,
                "the model is too far from linear for a series; " + _USE_MONTE_CARLO,
            )
        case "no-coverage-factor":
            return Problem(
                f"{name} has too few degrees of freedom for a finite coverage factor",
                measurand.coverage.place,
                "lower `p`, or give `k` in its place",
            )


def _no_value(gum: Propagation, index: int) -> Problem:
    node = first_not_finite(gum.measurand.node, gum.linear.state.point(index))
    cause = node.operation.fault if node.operation else "an input is not a number"
    return Problem(
        f"the model has no finite value at the estimates: {cause}",
        node.place or gum.measurand.place,
        "check the input values and the formula",
    )


def _no_derivative(gum: Propagation, index: int) -> Problem:
    name = gum.measurand.name
    node = first_without_derivative(gum.measurand.node, gum.linear.state.point(index))
    message = f"{name} has no derivative at the estimates, so the GUM's method does not apply"
    hint = _USE_MONTE_CARLO
    if node.operation and node.operation.is_steep_at_edge:
        hint = f"{hint}; {_STAY_IN_DOMAIN}"
    return Problem(message, node.place or gum.measurand.place, hint)


def of_doubt(gum: Propagation, doubt: Doubt) -> Objection:
    match doubt:
        case ApproximateDof():
            return _approximate_dof(doubt)
        case ZeroSensitivity():
            return _zero_sensitivity(gum, doubt)
        case LowDof():
            return _low_dof(gum, doubt)
        case NotDominant():
            return _not_dominant(gum, doubt)
        case DominantNonNormal():
            return _dominant_non_normal(gum, doubt)


def _approximate_dof(doubt: ApproximateDof) -> Objection:
    problem = Problem(
        f"{listed(doubt.group.names)} are correlated and not all have infinite dof, "
        "so the effective degrees of freedom are approximate",
        doubt.group.place,
        "for simultaneous readings use `r: readings`; otherwise compare with Monte Carlo",
    )
    return _at_every_point("dof-correlated", doubt.mask, problem)


def _zero_sensitivity(gum: Propagation, doubt: ZeroSensitivity) -> Objection:
    row, name, file = doubt.row, gum.measurand.name, gum.linear.state.model.file
    if doubt.obstacle == "infinite-curvature":
        hint = f"use `method: mcm`; {_STAY_IN_DOMAIN}"
    elif doubt.obstacle == "correlated-inputs":
        hint = "use `method: mcm`, since the higher-order terms hold only for independent inputs"
    else:
        hint = "set `order: 2`, or use `method: mcm`"
    if row.place.file != file:
        hint = f"in {file}, {hint}"
    problem = Problem(
        f"{row.quantity} has zero sensitivity, so first order leaves it out of "
        f"{name}, though it does have an effect",
        row.place,
        hint,
    )
    identity = "zero-sensitivity", name, row.place.file, row.quantity
    return _at_every_point("zero-sensitivity", doubt.mask, problem, identity)


def _low_dof(gum: Propagation, doubt: LowDof) -> Objection:
    name, rule = gum.measurand.name, gum.measurand.coverage

    def describe(index: int) -> Problem:
        return Problem(
            f"{name} has {gum.dof[index]:.3g} effective degrees of freedom, so k = {doubt.k:g} "
            f"covers {100 * doubt.covered[index]:.1f} % and not {100 * rule.p:.1f} %",
            rule.place,
            "give `p` in place of `k`, so that k follows the dof; "
            "an `s` with its `dof` from earlier work would raise them",
        )

    return Objection("low-dof", doubt.mask, describe, ("low-dof", name))


def _not_dominant(gum: Propagation, doubt: NotDominant) -> Objection:
    rule = gum.measurand.coverage
    problem = Problem(
        f"k for {gum.measurand.name} assumes a {rule.distribution} distribution, but the other "
        f"terms exceed {DOMINANCE} of the rectangular ones that should dominate",
        rule.place,
        "remove `distribution` from `coverage`, or use `method: mcm`",
    )
    return _at_every_point("not-dominant", doubt.mask, problem)


def _dominant_non_normal(gum: Propagation, doubt: DominantNonNormal) -> Objection:
    name, source = gum.measurand.name, doubt.source
    row = gum.linear.state.model.row_of[source]
    hint = "use `method: mcm`"
    if gum.measurand.cmc:  # which rules that method out
        hint = "fix k, as in `coverage: {k: 2}`, and let `method: both` show what it covers"
    if doubt.suits_rectangular_k:
        hint = f"{_how_to_ask_for_a_rectangular_k(gum)}, or {hint}"
    problem = Problem(
        f"{name} is dominated by one {source.distribution.name} term ({row.quantity}: "
        f"{row.component}), so a k from the t distribution does not give the stated probability",
        row.place,
        hint,
    )
    identity = "dominant-non-normal", name, source
    return _at_every_point("dominant-non-normal", doubt.mask, problem, identity)


def _how_to_ask_for_a_rectangular_k(gum: Propagation) -> str:
    """A second `coverage` key is an error, and the budget's own would reach its other outputs."""
    model, name = gum.linear.state.model, gum.measurand.name
    rule = gum.measurand.coverage
    if rule.written_in == "output":
        whose = f"the `coverage` of {name}"
    elif len(model.outputs) > 1:
        return f"under `outputs`, give {name} its own `coverage: {{distribution: rectangular}}`"
    elif rule.written_in == "budget":
        whose = "`coverage`"
    else:
        return "add `coverage: {distribution: rectangular}`"
    if rule.has_written_k:  # --p has overridden it
        return f"set `distribution: rectangular` in place of `k` in {whose}"
    return f"set `distribution: rectangular` in {whose}"


def of_detection(gum: Propagation, no_threshold: Mask, no_limit: Mask) -> Iterator[Objection]:
    name, rule = gum.measurand.name, gum.measurand.detection
    assert rule is not None
    never_zero = Problem(
        f"no value of {rule.gross} makes {name} zero with a finite u, so it has no threshold",
        rule.place,
        "`gross` is the input that carries the signal, from which the model takes the blank",
    )
    yield _at_every_point(None, no_threshold, never_zero)
    too_uncertain = Problem(
        f"{name} has no detection limit: however large it is, its u grows too fast for it to be "
        "detected as surely as `beta` asks",
        rule.place,
        "lower the relative uncertainty of the calibration factors; at 5 %, it must be below 60 %",
    )
    yield _at_every_point("no-detection-limit", no_limit, too_uncertain)
