"""A size for each value of a series: one amount for all, an amount for each, or data."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from uncbudget.arrays import Array
from uncbudget.compiler.context import CompileContext
from uncbudget.compiler.data.series import Series, require_same_length
from uncbudget.compiler.subject import Subject
from uncbudget.errors import error
from uncbudget.graph.nodes import Node, Values, in_order, parameter
from uncbudget.reading.tables.cells import is_number
from uncbudget.reading.text import Seq, Text
from uncbudget.spec.base import one_value
from uncbudget.spec.components import DataFile


def at_every_point(node: Node, values: Values, text: Text) -> Array:
    """Data are reduced once, so what belongs to them cannot follow the budget's points."""
    leaves = [n for n in in_order([node], lambda n: n.value is None) if n.operation is None]
    if any(leaf not in values.known for leaf in leaves):
        raise error(f"`{text}` cannot change from point to point", text.place, "write a number")
    return np.asarray(values[node], dtype=np.float64)


def amount_at(
    text: Text, subject: Subject, levels: Array, context: CompileContext, signed: bool = False
) -> Array:
    """A relative amount follows each level."""
    each = parameter()
    amount = context.amounts.without_guards().size(text, replace(subject, estimate=each))
    values = Values({each: levels})
    sizes = at_every_point(amount.node, values, text) * np.ones(len(levels))
    if not (np.isfinite(sizes).all() and (sizes >= 0).all()):
        raise error(f"`{text}` is negative or not finite at some point", text.place, "check it")
    return sizes * values[amount.sign] if signed else sizes


def sizes_at(
    data: DataFile | Seq | Text, key: str, subject: Subject, series: Series, context: CompileContext
) -> Array:
    what = f"`{key}` and the values that it belongs to"
    if isinstance(data, Text) and not _is_list_of_numbers(data, len(series)):
        return amount_at(data, subject, series.values, context)
    if isinstance(data, Seq):
        require_same_length(series, Series(np.empty(len(data)), data.place), what)
        each = zip(map(one_value, data), series.values[:, None], strict=True)
        return np.concatenate([amount_at(text, subject, level, context) for text, level in each])
    found = context.data.series(data, subject.unit, is_interval=True, are_repeats=False)
    require_same_length(series, found, what)
    return found.values


def _is_list_of_numbers(text: Text, count: int) -> bool:
    words = text.split()
    return len(words) > 1 and (len(words) == count or len(words) > 3) and all(map(is_number, words))
