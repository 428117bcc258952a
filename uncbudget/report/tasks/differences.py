"""The diff of two results, as blocks or as data for JSON."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from uncbudget.errors import counted
from uncbudget.numerals import MISSING, significant, trimmed
from uncbudget.plain_data import plain_data
from uncbudget.report import figures
from uncbudget.report.blocks import BlankLine, Block, Heading, Paragraph, TableBlock, Title
from uncbudget.report.figures import labelled, with_unit
from uncbudget.report.wording import in_words
from uncbudget.tasks.diff import (
    ComparedFigures,
    Comparison,
    ComponentChange,
    NewCertificate,
    OutputChange,
    PointChange,
)


def as_data(comparison: Comparison) -> dict[str, object]:
    data = {"old": comparison.old, "new": comparison.new, "changed": comparison.changed}
    if comparison.has_points:
        data["points"] = plain_data(comparison.points)
    else:
        for key in ("outputs", "estimates", "corrections"):
            data[key] = plain_data(getattr(comparison.points[0], key))
    return data | {"certificates": plain_data(comparison.certificates)}


def blocks_of(comparison: Comparison) -> Iterator[Block]:
    yield Title(f"{comparison.old} → {comparison.new}", level=2)
    if comparison.has_points:  # among many points, a decision is easily missed
        yield from decisions(comparison)
    yield from certificates(comparison.certificates)
    yield from details(comparison)
    count = sum(output.changed for point in comparison.points for output in point.outputs.values())
    yield BlankLine()
    yield Paragraph(
        f"{counted(count, 'result')} changed." if count else "No result changed.", "strong"
    )


def decisions(comparison: Comparison, prefix: str = "") -> Iterator[Block]:
    for point, name in comparison.decisions:
        old, new = (_decision(side) for side in (point.outputs[name].old, point.outputs[name].new))
        where = f" at point {point.number}" if point.number else ""
        text = f"{prefix}The decision on {name}{where} went from {old} to {new}."
        yield Paragraph(text, "strong", "yellow", hang=4)


def _decision(side: ComparedFigures | None) -> str:
    return in_words(side.decision) if side and side.decision else "none"


def certificates(changes: Iterable[NewCertificate]) -> Iterator[Block]:
    for each in changes:
        old, new = each.old or "none", each.new or "none"
        yield Paragraph(f"The certificate of {each.instrument} went from {old} to {new}.", hang=4)


def details(comparison: Comparison) -> Iterator[Block]:
    for change in comparison.points:
        for name, output in change.outputs.items():
            if output.changed or not change.number:
                yield Heading(3, f"{name}{_where(change)}: {_state(output)}")
                yield from _output(output)
        for name, (was, now) in change.estimates.items():
            text = f"The estimate of {name} went from {was} to {now}"
            if name in change.corrections:
                text += ", and its correction from {} to {}".format(*change.corrections[name])
            yield Paragraph(f"{text}.", hang=4)


def _where(change: PointChange) -> str:
    if not change.number:
        return ""
    columns = ", ".join(
        f"{name} = {trimmed(value) if isinstance(value, float) else value}"
        for name, value in change.point.items()
    )
    return f" at point {change.number} ({columns})"


def _state(output: OutputChange) -> str:
    if not output.new:
        return "removed"
    if not output.old:
        return "added"
    return "changed" if output.changed else "unchanged"


def _output(change: OutputChange) -> Iterator[Block]:
    old, new = change.old, change.new
    if old and new and old.statement != new.statement:
        yield Paragraph(f"was: {old.statement}", hang=4)
        yield Paragraph(f"now: {new.statement}", hang=4)
    elif side := new or old:
        yield Paragraph(side.statement, hang=4)
    if old and new and (change.changed or change.components):
        yield _figures_table(old, new)
    if new and change.components:
        if new.floored or (old and old.floored):
            yield Paragraph("Where U is the CMC, these move only the computed u.", "note", indent=2)
        yield _components_table(change.components, new.unit)


def _figures_table(old: ComparedFigures, new: ComparedFigures) -> TableBlock:
    scale = min(side.u or side.U for side in (old, new))
    rows = list(zip(("value", "u", "k", "U"), _cells(old, scale), _cells(new, scale), strict=True))
    limits = [("CMC", "cmc", 3), ("lower limit", "lower", 10), ("upper limit", "upper", 10)]
    limits += [("decision threshold", "threshold", 3), ("detection limit", "detection_limit", 3)]
    for label, key, digits in limits:
        was, now = (
            with_unit(trimmed(getattr(side, key), digits), side.unit) for side in (old, new)
        )
        if was != now:
            rows.append((label, was, now))
    if old.decision or new.decision:
        rows.append(("decision", old.decision or MISSING, new.decision or MISSING))
    return TableBlock([("", "old", "new"), *rows], "tnn")


def _components_table(changes: Sequence[ComponentChange], unit: str) -> TableBlock:
    effect_on_u = labelled("effect on u", unit)
    rows = [["component", "change", effect_on_u]]
    lines = [Paragraph(f"  Components, by their {effect_on_u}:", wraps=False)]
    for change in changes:
        name, what, effect = _name(change), _what_changed(change), significant(change.effect)
        if change.effect > 0:
            effect = f"+{effect}"
        rows.append([name, what, effect])
        lines.append(Paragraph(f"{effect:>9}  {name}: {what}", indent=2, hang=11))
    return TableBlock(rows, "ttn", in_terminal=lines)


def _cells(side: ComparedFigures, scale: float) -> list[str]:
    sizes = (
        figures.beside_u(side.value, scale, 2),
        significant(side.u, 4),
        significant(side.U, 4),
    )
    value, u, expanded = (with_unit(text, side.unit) for text in sizes)
    return [value, u, trimmed(side.k, 4), expanded]


def _name(change: ComponentChange) -> str:
    name = ", ".join(dict.fromkeys(filter(None, (change.input, change.component))))
    return f"{name} in {change.file}" if change.file else name


def _what_changed(change: ComponentChange) -> str:
    old, new = change.old, change.new
    if not (old and new):
        return change.change
    shown = {
        "u": [significant(part.u, 4) for part in (old, new)],
        "sensitivity": [significant(part.sensitivity, 4) for part in (old, new)],
        "dof": [figures.dof(part.dof or float("inf")) for part in (old, new)],
        "distribution": [part.distribution or "" for part in (old, new)],
    }
    differences = [f"{key} {was} → {now}" for key, (was, now) in shown.items() if was != now]
    if differences:
        return ", ".join(differences)
    return f"contribution {significant(old.contribution, 4)} → {significant(new.contribution, 4)}"
