"""Readings in decibels, whose mean depends on whether levels or powers are averaged."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from uncbudget.arrays import Array
from uncbudget.compiler.components.component import WrittenComponent
from uncbudget.units.unit import LOGARITHMIC

_NOTICEABLE = 0.2  # dB, which readings that scatter by about 1.3 dB reach


def warn_of_decibel_mean(component: WrittenComponent, sets: Iterable[Array]) -> None:
    """Each of `sets` holds readings whose mean is the estimate."""
    if component.subject.unit.kind not in LOGARITHMIC or component.has_own_value:
        return
    for levels in filter(len, sets):
        highest = levels.max()
        by_energy = highest + 10 * np.log10(np.mean(10 ** ((levels - highest) / 10)))
        if by_energy - levels.mean() > _NOTICEABLE:
            component.context.findings.warn(
                "decibel-mean",
                f"the readings of {component.subject.name} are averaged as numbers, to "
                f"{component.shown(levels.mean())}; their energy mean is "
                f"{component.shown(by_energy)}",
                component.spec.where(component.key),
                f"if the procedure takes the energy mean, as for noise, give that as the `value`, "
                f"and add `n: {len(levels)}` beside the readings",
            )
            return
