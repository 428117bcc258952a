"""One point of a budget with points, as a result of its own."""

from __future__ import annotations

from dataclasses import replace
from types import MappingProxyType

from uncbudget.errors import Place, counted, error
from uncbudget.evaluation.evaluate import Settings, evaluate_model
from uncbudget.model.compiled import Model
from uncbudget.result import Result, quantified


def evaluate_point(model: Model, number: int, settings: Settings) -> Result:
    """`number` counts from 1. Faults in other rows do not matter."""
    points = model.points
    if points is None or number > points.count:
        has = counted(points.count if points else 0, "point")
        hint = "points count from 1; they come from `points` or --points"
        raise error(f"there is no point {number}: this budget has {has}", Place(model.file), hint)
    index = number - 1
    points.require_figures("it has no budget", [index])
    alone = replace(
        points,
        count=1,
        columns={name: column[index:number] for name, column in points.columns.items()},
        place=lambda _: points.place(index),
        faults={0: points.faults[index]} if index in points.faults else {},
        first=number,
        figures={node: column[index:number] for node, column in points.figures.items()},
        reductions=lambda _: points.reductions(index),
        written={},
        unquantified={},
    )
    result = evaluate_model(replace(model, points=alone), replace(settings, keep_going=False))
    assert result.points is not None
    found = result.points[0]
    where = ", ".join(
        f"{name} = {value:.12g} {points.units[name]}".strip()
        if name in points.units
        else f"{name} = {value}"
        for name, value in found.point.items()
        if name in points.columns
    )
    return replace(
        result,
        points=None,
        outputs=MappingProxyType(quantified(found)),
        inputs=found.inputs,
        reductions=(*result.reductions, *found.reductions),
        intermediates=found.intermediates,
        regions=found.regions,
        correlation=found.correlation,
        metadata=MappingProxyType({**result.metadata, f"point {number}": where}),
    )
