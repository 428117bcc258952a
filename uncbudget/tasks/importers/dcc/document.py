"""A certificate's XML as a tree that knows its lines. Nothing outside the file is ever read."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.parsers import expat

from uncbudget import limits
from uncbudget.errors import Place, error

_HINT = "ask the laboratory that issued it for the file again"
_DECLARED_ENCODING = re.compile(rb"""<\?xml[^>]{1,100}encoding=["']([\w-]{1,30})["']""")


@dataclass(eq=False)
class Part:
    """An element, named without its namespace."""

    tag: str
    attributes: dict[str, str]
    place: Place
    parent: Part | None
    children: list[Part] = field(default_factory=list)
    pieces: list[str] = field(default_factory=list)

    @property
    def text(self) -> str:
        return " ".join("".join(self.pieces).split())

    def all(self, path: str) -> list[Part]:
        found = [self]
        for tag in path.split("/"):
            found = [child for part in found for child in part.children if child.tag == tag]
        return found

    def text_of(self, path: str) -> str:
        return next((part.text for part in self.all(path)), "")

    def words(self, path: str = "name") -> str:
        """In English, if it is given in several languages."""
        contents = self.all(f"{path}/content")
        english = [each for each in contents if each.attributes.get("lang") == "en"]
        return next((each.text for each in (*english, *contents)), "")

    def within(self) -> Iterator[Part]:
        for child in self.children:
            yield child
            yield from child.within()

    def ancestors(self) -> Iterator[Part]:
        if self.parent is not None:
            yield self.parent
            yield from self.parent.ancestors()

    def is_a(self, *ref_types: str) -> bool:
        return any(each in ref_types for each in self.attributes.get("refType", "").split())


def _decoded(data: bytes) -> bytes | str:
    """Expat reads no multi-byte encoding other than Unicode's, so GBK is decoded for it."""
    declared = _DECLARED_ENCODING.match(data)
    if declared is None or declared[1].lower().startswith(b"utf"):
        return data
    return data.decode(declared[1].decode())


def read_document(data: bytes, name: str) -> Part:
    parser = expat.ParserCreate(namespace_separator="}")
    open_parts = [Part("", {}, Place(name), None)]

    def start(tag: str, attributes: dict[str, str]) -> None:
        place = Place(name, parser.CurrentLineNumber)
        limits.enforce(len(open_parts), limits.XML_DEPTH, "levels of nesting", place, _HINT)
        part = Part(tag.rpartition("}")[2], attributes, place, open_parts[-1])
        open_parts[-1].children.append(part)
        open_parts.append(part)

    def refuse_definitions(*_: object) -> None:
        """Entities can only be declared in a DTD, so they are refused with it."""
        message = "this file has a DTD, which may define entities; a certificate needs neither"
        raise error(message, Place(name, parser.CurrentLineNumber), f"{_HINT}, without a DOCTYPE")

    parser.StartElementHandler = start
    parser.EndElementHandler = lambda tag: open_parts.pop()
    parser.CharacterDataHandler = lambda text: open_parts[-1].pieces.append(text)
    parser.StartDoctypeDeclHandler = refuse_definitions
    parser.buffer_text = True
    try:
        parser.Parse(_decoded(data), True)
    except expat.ExpatError as failure:
        message = f"this is not well-formed XML: {expat.ErrorString(failure.code)}"
        raise error(message, Place(name, failure.lineno, failure.offset + 1), _HINT) from None
    except (ValueError, LookupError):
        raise error(
            "this file's encoding is not read", Place(name, 1), f"{_HINT}, in UTF-8"
        ) from None
    root = open_parts[0].children[0]
    if root.tag != "digitalCalibrationCertificate":
        hint = "of XML files, only a Digital Calibration Certificate can be imported"
        raise error(f"this file holds `{root.tag}`, and no certificate", root.place, hint)
    if not (version := root.attributes.get("schemaVersion", "")).startswith("3."):
        message = f"this certificate is of DCC version {version or 'unknown'}, and only 3.x is read"
        raise error(message, root.place, f"{_HINT}, in that version")
    return root
