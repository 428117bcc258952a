"""Sources that are joined by correlations, or by one estimated variance, as groups."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from uncbudget import limits
from uncbudget.arrays import Indices, Mask
from uncbudget.compiler.correlations.couplings import Coupling
from uncbudget.errors import Place, error, listed
from uncbudget.model.groups import Group
from uncbudget.model.sources import Row, Source


class _Sets:
    """Union-find."""

    def __init__(self) -> None:
        self.parent: dict[Source, Source] = {}

    def root(self, item: Source) -> Source:
        while (parent := self.parent.setdefault(item, item)) is not item:
            self.parent[item] = self.parent[parent]
            item = parent
        return item

    def join(self, items: Sequence[Source]) -> None:
        for item in items:
            self.parent[self.root(item)] = self.root(items[0])


def build_groups(couplings: Sequence[Coupling], row_of: Mapping[Source, Row]) -> list[Group]:
    """`row_of` has every source, in the model's order."""
    index_of = {source: index for index, source in enumerate(row_of)}
    sets, simultaneous = _Sets(), _Sets()
    # r = 0 joins nothing, unless it contradicts another correlation of the same pair.
    kept = []
    for coupling in sorted(couplings, key=lambda coupling: not np.any(coupling.r)):
        members = [source for party in coupling.parties for source in party.sources]
        if not np.any(coupling.r) and isinstance(coupling.r, float):
            roots = [
                {sets.root(s) for s in p.sources if s in sets.parent} for p in coupling.parties
            ]
            if len(set().union(*roots)) == sum(map(len, roots)):
                continue
        kept.append(coupling)
        sets.join(members)
        if not isinstance(coupling.r, float):
            simultaneous.join(members)
    sample_of = {source: source.sample for source in row_of if source.sample is not None}
    sample_of |= {source: simultaneous.root(source) for source in list(simultaneous.parent)}
    samples: dict[object, list[Source]] = {}
    for source in row_of:
        if source in sample_of:
            samples.setdefault(sample_of[source], []).append(source)
    for sample in samples.values():
        sets.join(sample)
    members_of: dict[Source, list[Source]] = {}
    for source in sorted(sets.parent, key=index_of.__getitem__):
        members_of.setdefault(sets.root(source), []).append(source)
    couplings_of_set: dict[Source, list[Coupling]] = {}
    for coupling in kept:
        couplings_of_set.setdefault(sets.root(coupling.parties[0].sources[0]), []).append(coupling)
    return [
        _group(members, couplings_of_set.get(root, []), row_of, index_of, sample_of)
        for root, members in members_of.items()
    ]


def _group(
    members: list[Source],
    couplings: list[Coupling],
    row_of: Mapping[Source, Row],
    index_of: Mapping[Source, int],
    sample_of: Mapping[Source, object],
) -> Group:
    declared_ones = [c for c in couplings if c.label is None]
    place = (declared_ones or couplings)[0].place if couplings else row_of[members[0]].place
    size = len(members)
    hint = "express what they share as one input of the model"
    limits.enforce(
        size, limits.CORRELATED_COMPONENTS, "components in one correlated set", place, hint
    )
    position = {source: index for index, source in enumerate(members)}
    several = {p.sources: p.name for c in couplings for p in c.parties if len(p.sources) > 1}
    slot = {sources: size + index for index, sources in enumerate(several)}
    input_membership = np.zeros((len(several), size))
    for row, sources in zip(input_membership, several, strict=True):
        row[[position[source] for source in sources]] = 1
    if (input_membership.sum(axis=0) > 1).any():
        hint = "name the other components one by one, as INPUT.COMPONENT"
        raise error(
            "a `largest_of` is correlated both by itself and within its whole input", place, hint
        )
    declared, observed = np.zeros((size + len(several),) * 2), np.zeros((size, size))
    paired = np.zeros((size, size), dtype=bool)
    for coupling in couplings:
        _claim_pairs(coupling, position, paired, row_of)
        slots = [slot.get(party.sources, position[party.sources[0]]) for party in coupling.parties]
        target = declared if isinstance(coupling.r, float) else observed
        target[np.ix_(slots, slots)] += coupling.r * (1 - np.eye(len(slots)))
    for row, name in zip(input_membership > 0, several.values(), strict=True):
        if paired[np.ix_(row, row)].any():
            raise error(
                f"components of {name} are correlated with each other, "
                "so r for the whole is unclear",
                place,
                "name the components, as INPUT.COMPONENT",
            )
    r_by_point = tuple(
        (position[coupling.parties[i].sources[0]], position[coupling.parties[j].sources[0]], r)
        for coupling in couplings
        for (i, j), r in coupling.r_by_point.items()
    )
    if r_by_point and declared.any():
        raise error(
            "readings whose r follows the points cannot have a declared correlation too",
            place,
            "declare it between their other components, as INPUT.COMPONENT",
        )
    indices = np.array([index_of[source] for source in members])
    samples = _samples(members, sample_of, paired, row_of, place)
    return Group(
        indices,
        declared,
        input_membership,
        observed,
        samples,
        any(isinstance(coupling.r, float) for coupling in declared_ones),
        tuple(dict.fromkeys(row_of[source].quantity for source in members)),
        place,
        r_by_point,
        tuple(indices[each] for each in samples if isinstance(sample_of[members[each[0]]], Source)),
    )


def _samples(
    members: list[Source],
    sample_of: Mapping[Source, object],
    paired: Mask,
    row_of: Mapping[Source, Row],
    place: Place,
) -> tuple[Indices, ...]:
    """The positions of the members that share an estimated variance."""
    by_sample: dict[object, list[int]] = {}
    for index, source in enumerate(members):
        if source in sample_of:
            by_sample.setdefault(sample_of[source], []).append(index)
    is_known = paired | np.eye(len(members), dtype=bool)
    for sample, indices in by_sample.items():
        if isinstance(sample, Source) and not is_known[np.ix_(indices, indices)].all():
            names = listed(row_of[members[index]].quantity for index in indices)
            message = f"{names} are read together, but `r: readings` is missing for a pair of them"
            raise error(message, place, "name them all in one `between`")
    return tuple(np.array(indices) for indices in by_sample.values())


def _claim_pairs(
    coupling: Coupling, position: dict[Source, int], paired: Mask, row_of: Mapping[Source, Row]
) -> None:
    sources = [source for party in coupling.parties for source in party.sources]
    if len(set(sources)) < len(sources):
        raise error("this correlation names a component twice", coupling.place, "name each once")
    owner = np.array([n for n, party in enumerate(coupling.parties) for _ in party.sources])
    block = np.ix_(*[[position[source] for source in sources]] * 2)
    between = owner[:, None] != owner
    again = np.argwhere(paired[block] & between)
    if len(again):
        pair = listed(row_of[sources[index]].quantity for index in again[0])
        hint = "keep one correlation for each pair; a `shared` label already is one"
        raise error(f"{pair} are correlated twice", coupling.place, hint)
    paired[block] |= between
