"""How widely an output's trials scatter, and whether their standard deviation can be trusted."""

from __future__ import annotations

import math

from uncbudget.arrays import Array
from uncbudget.records import frozen
from uncbudget.stats.quantiles import normal_factor

# No usual shape has a u this many times that of a normal with the same interval; t₃ has 1.07.
MOST_INFLATION = 2
# Shares of the variance that one trial may carry. Beyond the second, it moves u by a quarter.
_STEADY_SHARE, _ERRATIC_SHARE = 0.1, 0.4


def central_u(sample: Array) -> float:
    """(y₉₇.₅ − y₂.₅)/(2·1.96): the u of a normal with these sorted trials' central 95 %.

    No tail affects it.
    """
    if not len(sample):
        return 0.0
    cut = int(0.025 * len(sample))
    return float(sample[-1 - cut] / 2 - sample[cut] / 2) / normal_factor(0.95)


@frozen
class Dispersion:
    u: float | None  # None if there is no variance
    central_u: float
    largest_share: float  # of the variance, carried by one trial

    @property
    def is_steady(self) -> bool:
        return self.u is not None and self.largest_share <= _STEADY_SHARE

    @property
    def is_runaway(self) -> bool:
        """A few trials have made u far larger than the rest would."""
        if self.u is None or self.is_steady:
            return False
        return self.u > MOST_INFLATION * self.central_u

    @property
    def is_erratic(self) -> bool:
        """Another seed would give quite another u."""
        return self.is_runaway or self.largest_share > _ERRATIC_SHARE

    def u_for_tolerance(self, gum_u: float) -> float:
        """The u whose digits set δ for the interval's ends. A tail must not widen δ."""
        u = gum_u if self.u is None else self.u
        if not self.central_u:  # nearly all trials are equal
            fallback = gum_u if math.isfinite(gum_u) else 0.0
            return u if self.is_steady else fallback
        is_usable = self.u is None or self.is_steady
        if is_usable and 0 < u <= MOST_INFLATION * self.central_u:
            return u
        return self.central_u
