"""The diff of many budgets, as blocks or as one JSON document for each that differs."""

from __future__ import annotations

from collections.abc import Iterator

from uncbudget.errors import counted
from uncbudget.report.blocks import BlankLine, Block, Paragraph, Title
from uncbudget.report.tasks import differences
from uncbudget.tasks.folder_diff import FolderChanges


def as_data(changes: FolderChanges) -> Iterator[dict[str, object]]:
    for path, comparison in changes.changed.items():
        head = {"file": path, "change": "changed", "decision_changed": bool(comparison.decisions)}
        yield head | differences.as_data(comparison)
    for change, paths in ("added", changes.added), ("removed", changes.gone):
        for path in paths:
            yield {"file": path, "change": change, "decision_changed": False, "changed": True}


def blocks_of(old: str, new: str, changes: FolderChanges) -> Iterator[Block]:
    yield Title(f"{old} → {new}", level=1)
    for path, comparison in changes.changed.items():
        yield from differences.decisions(comparison, f"{path}: ")
    for word, paths in (
        ("changed", changes.changed),
        ("added", changes.added),
        ("gone", changes.gone),
    ):
        yield from (Paragraph(f"{path}: {word}", hang=4) for path in paths)
    yield from differences.certificates(changes.certificates)
    for path, comparison in changes.changed.items():
        yield BlankLine()
        yield Title(path, level=2)
        yield from differences.details(comparison)
    yield BlankLine()
    yield Paragraph(_count(changes), "strong")


def _count(changes: FolderChanges) -> str:
    decisions = sum(len(comparison.decisions) for comparison in changes.changed.values())
    parts = [f"{counted(len(changes.changed), 'budget')} changed"]
    if decisions:
        parts[0] += f", with {counted(decisions, 'decision')}"
    others = {
        "added": len(changes.added),
        "gone": len(changes.gone),
        "with errors": len(changes.errors),
    }
    parts += [f"{count} {word}" for word, count in others.items() if count]
    return "; ".join([*parts, f"{changes.unchanged} unchanged."])
