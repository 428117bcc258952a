"""Operations that read a table. Each takes one argument, and gives NaN where the table has nothing.

`x` rises and has no repeats.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from uncbudget.arrays import Array, Numeric
from uncbudget.graph.nodes import Node, apply, as_node
from uncbudget.graph.operations import Algebra, Operation

_OUTSIDE = "a look-up table has no entry for this argument"


def _flat(*_: Any) -> float:
    return 0.0


def up_to(x: Array, y: Array) -> Operation:
    """The y of the first x at or above the argument."""
    entries = np.append(y, np.nan)  # NaN sorts last too

    def look_up(argument: Numeric) -> Numeric:
        return entries[np.searchsorted(x, argument)]

    return Operation("up_to", look_up, _flat, _OUTSIDE, knots=x)


def at_and_between(x: Array, at: Array, between: Array) -> Operation:
    """`at` has a figure for each x, and `between` one for each gap."""
    entries = np.full(2 * len(x) + 1, np.nan)
    entries[1::2], entries[2:-1:2] = at, between

    def look_up(argument: Numeric) -> Numeric:
        return entries[np.searchsorted(x, argument) + np.searchsorted(x, argument, "right")]

    return Operation("at_and_between", look_up, _flat, _OUTSIDE, knots=x)


def exactly(x: Array, y: Array) -> Operation:
    """The y of the x that equals the argument."""
    return at_and_between(x, y, np.full(len(x) - 1, np.nan))


def linear(x: Array, y: Array) -> Operation:
    """Straight lines between the entries.

    On an entry two lines meet. The steeper one gives the slope, so that u is not understated.
    """
    between = np.diff(y) / np.diff(x)
    before, after = np.append(0, between), np.append(between, 0)
    slope = at_and_between(x, np.where(np.abs(before) > np.abs(after), before, after), between)

    def value(argument: Numeric) -> Numeric:
        return np.interp(argument, x, y, np.nan, np.nan)

    def partial(call: Algebra, _index: int, _result: Any, argument: Any) -> Any:
        return call(slope, argument)

    return Operation("linear", value, partial, _OUTSIDE, knots=x)


def entry(entries: Array, position: Node) -> Node:
    """One of these, counted from 0."""
    if (entries == entries[0]).all():
        return as_node(float(entries[0]))
    return apply(exactly(np.arange(float(len(entries))), entries), position)


def is_at(wanted: int, count: int, position: Node) -> Node:
    """1 where a position among `count` is the wanted one, and else 0."""
    return entry(np.where(np.arange(count) == wanted, 1.0, 0.0), position)
