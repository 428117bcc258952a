"""XML elements in the two namespaces of a DCC. A part that is None is left out."""

from __future__ import annotations

from collections.abc import Iterable
from xml.etree.ElementTree import Element

from uncbudget.errors import printable


def _element(tag: str, parts: Iterable[Element | str | None]) -> Element:
    element = Element(tag)
    for part in parts:
        if isinstance(part, str):
            element.text = " ".join(printable(part).split())
        elif part is not None:
            element.append(part)
    return element


def dcc(tag: str, *parts: Element | str | None, ref_type: str | None = None) -> Element:
    element = _element(f"dcc:{tag}", parts)
    if ref_type:
        element.set("refType", ref_type)
    return element


def si(tag: str, *parts: Element | str | None) -> Element:
    return _element(f"si:{tag}", parts)


def optional(tag: str, value: object) -> Element | None:
    return None if value is None else dcc(tag, str(value))


def words(tag: str, text: str) -> Element:
    content = Element("dcc:content")
    content.text = "\n".join(map(printable, text.splitlines()))
    return dcc(tag, content)
