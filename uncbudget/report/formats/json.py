"""Results as strict JSON, one document a line."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from uncbudget.plain_data import plain_data, without_points
from uncbudget.report.registry import Options
from uncbudget.result import PointResult, PointTable, Result

# JSON allows these raw, but terminals act on them and some readers split lines at them.
_ESCAPED = {
    code: f"\\u{code:04x}"
    for code in (*range(0x7F, 0xA0), *range(0x2028, 0x202F), *range(0xD800, 0xE000))
}
_ENCODER = json.JSONEncoder(ensure_ascii=False, allow_nan=False)


def dumps(data: object) -> str:
    text = _ENCODER.encode(data)
    return text if text.isprintable() else text.translate(_ESCAPED)


def _trimmed(holder: dict[str, Any], options: Options) -> Mapping[str, Any]:
    """A result or a point, without its budget rows if a summary is asked for."""
    if options.summary:
        for output in holder.get("outputs", {}).values():
            output["budget"] = []
    return holder


def render(results: Sequence[Result], options: Options) -> Iterator[str]:
    for result in results:
        head = dumps(_trimmed(without_points(result), options))
        if result.points is None:
            yield head + "\n"
            continue
        # In runs of points, so that a long file is never in memory whole.
        yield head[:-1] + ', "points": ['
        for number, texts in enumerate(_runs_of_points(result.points, options)):
            yield (", " if number > 0 else "") + ", ".join(texts)
        yield "]}\n"


def _runs_of_points(table: PointTable, options: Options) -> Iterator[list[str]]:
    from uncbudget.report.formats.json_columns import ColumnWriter

    for found, points in table.in_columns():
        if isinstance(found, PointResult):
            yield [dumps(_trimmed(plain_data(found), options))]
            continue
        with np.errstate(all="ignore"):
            texts = ColumnWriter(np.array(points), dumps, options.summary).texts(found)
        yield texts
