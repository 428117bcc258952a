"""The fonts of a PDF. Those of the machine are used only for what the bundled ones lack."""

from __future__ import annotations

import shutil
import unicodedata
from pathlib import Path
from typing import Any, NamedTuple

from uncbudget.errors import listed
from uncbudget.report.plots import CJK_FONTS

# Matplotlib's, behind the serif that comes with Typst.
_BUNDLED = ("DejaVuSerif.ttf", "DejaVuSerif-Bold.ttf", "DejaVuSans.ttf", "DejaVuSans-Bold.ttf")


class Fonts(NamedTuple):
    found: Any  # as Typst takes them
    families: list[str]  # of the machine's, those that the text needs
    lacking: list[str]  # characters that no font has


def fonts_for(text: str, folder: str) -> Fonts:
    """Typst takes whole folders of fonts, so the bundled ones are copied to this empty one."""
    import matplotlib
    import typst

    bundled = Path(matplotlib.get_data_path(), "fonts", "ttf")
    files = [str(shutil.copy(bundled / name, folder)) for name in _BUNDLED]
    # Spaces and marks of direction need no glyph.
    lacking = {char for char in set(text) if unicodedata.category(char) not in ("Cc", "Cf", "Zs")}
    for file in files[::2]:
        lacking -= _covered(file, lacking)
    found = typst.Fonts(include_system_fonts=bool(lacking), font_paths=[folder])
    faces = {face.family: face.path for face in found.fonts() if face.path}
    families = []
    for family in sorted(faces, key=lambda name: (name not in CJK_FONTS[:1], name)):
        is_stand_in = "LastResort" in family.replace(" ", "")  # it draws a box for anything
        if lacking and not is_stand_in and (covered := _covered(faces[family], lacking)):
            families.append(family)
            lacking -= covered
    return Fonts(found, families, sorted(lacking))


def _covered(file: str, characters: set[str]) -> set[str]:
    from matplotlib.ft2font import FT2Font

    try:
        font = FT2Font(file)
    except (OSError, RuntimeError):  # a kind of font that FreeType cannot open
        return set()
    return {char for char in characters if font.get_char_index(ord(char))}


def warning_of(lacking: list[str]) -> str:
    characters = listed(f"{char} (U+{ord(char):04X})" for char in lacking)
    return (
        f"uncbudget: warning: no font on this machine has {characters}, so the PDF shows a box "
        "there\n  hint: install a font for that script, such as Noto Sans CJK, or write HTML"
    )
