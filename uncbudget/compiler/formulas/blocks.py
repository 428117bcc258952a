"""Which conditions determine which unknowns."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from uncbudget import limits
from uncbudget.errors import counted, error, listed
from uncbudget.formula.syntax import Equation
from uncbudget.reading.text import Text


def solved_together(
    unknowns: Mapping[str, Text], conditions: Sequence[Equation], involved: Sequence[Sequence[str]]
) -> Iterator[tuple[list[str], list[int]]]:
    """The smallest sets of unknowns, each with the numbers of its conditions.

    `involved` has the unknowns that each condition depends on.
    """
    names = list(unknowns)
    limits.enforce(len(names), limits.UNKNOWNS, "unknowns", unknowns[names[0]].place, "use points")
    _check_counts(unknowns, conditions, involved)
    if len(names) == 1:
        yield names, [0]
        return
    from scipy.sparse import csgraph, csr_array

    holds = np.array([[name in found for found in involved] for name in names])
    own = csgraph.maximum_bipartite_matching(csr_array(holds), perm_type="column")
    if (own < 0).any():
        name = names[int(own.argmin())]
        message = f"these equations do not determine {name}: too few of them hold it"
        raise error(message, unknowns[name].place, "check which names stand in each equation")
    count, labels = csgraph.connected_components(csr_array(holds[:, own]), connection="strong")
    for label in range(count):
        members = np.flatnonzero(labels == label).tolist()
        what, place = "unknowns to solve for together", unknowns[names[members[0]]].place
        hint = "rearrange some of the equations for their results"
        limits.enforce(len(members), limits.UNKNOWNS_TOGETHER, what, place, hint)
        yield [names[member] for member in members], own[members].tolist()


def _check_counts(
    unknowns: Mapping[str, Text], conditions: Sequence[Equation], involved: Sequence[Sequence[str]]
) -> None:
    for condition, found in zip(conditions, involved, strict=True):
        if not found:
            raise error(
                "this equation defines no new name, and holds no unknown",
                condition.text.place,
                "give its result a new name, as in y = a * b, or name its unknown under `unknowns`",
            )
    for name, written in unknowns.items():
        if not any(name in found for found in involved):
            raise error(
                f"no equation is solved for {name}",
                written.place,
                f"add one that {name} must meet, such as `a * {name} + b = c`",
            )
    if len(conditions) != len(unknowns):
        raise error(
            f"there must be as many equations to solve as unknowns, and here are "
            f"{counted(len(conditions), 'equation')} ({listed(each.name for each in conditions)}) "
            f"for {listed(unknowns)}",
            conditions[-1].text.place,
            "an equation that only defines a new name, as y = a * b does, is not counted",
        )
