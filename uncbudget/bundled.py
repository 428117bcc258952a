"""The example budgets that come with the tool."""

from __future__ import annotations

import re
from pathlib import Path

STARTER, LABORATORY, INSTRUMENT, DETAILS = "starter", "laboratory", "instrument", "details"
FORMULAS = "formulas.yml"


def _folder() -> Path:
    package = Path(__file__).parent
    # A wheel carries them inside the package; a checkout has them beside it.
    return package / "examples" if (package / "examples").is_dir() else package.parent / "budgets"


def examples() -> dict[str, Path]:
    """Budgets by name, and their data files by name with extension."""
    folder = _folder()
    paths = (
        sorted(folder.glob("*.yaml"), key=lambda path: path.stem)
        + sorted(folder.glob("*.csv"))
        + [folder / FORMULAS]
    )
    named = {path.name.removesuffix(".yaml"): path for path in paths}
    return named | {
        INSTRUMENT: folder / LABORATORY / "equipment" / "reference-gauge.yaml",
        DETAILS: folder / LABORATORY / "jobs" / "K-2026-0042.yaml",
    }


def files_of(name: str) -> dict[str, Path]:
    """An example and all that it reads, by their paths within a folder."""
    if name == LABORATORY:
        folder = _folder() / LABORATORY
        paths = sorted(path for path in folder.rglob("*") if path.is_file())
        return {path.relative_to(folder).as_posix(): path for path in paths}
    known = examples()
    paths = [known[each.removesuffix(".yaml")] for each in (name, *files_needed(name, known))]
    return {path.name: path for path in paths}


def title_of(path: Path) -> str:
    title = re.search(
        r"^(?:title|instrument): *(.*)", path.read_text(encoding="utf-8"), re.MULTILINE
    )
    return title[1].strip('"') if title else ""


def files_needed(name: str, known: dict[str, Path]) -> list[str]:
    """The other bundled files that an example reads, directly or through a link."""
    named = re.findall(
        r"^[^#\n]*\bfile: *([\w.-]+)", known[name].read_text(encoding="utf-8"), re.MULTILINE
    )
    deeper = [more for file in named for more in files_needed(file.removesuffix(".yaml"), known)]
    return list(dict.fromkeys(named + deeper))
