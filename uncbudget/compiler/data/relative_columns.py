"""A column that is in per cent of the reading, as on a certificate for force or torque."""

from __future__ import annotations

import re
from dataclasses import replace

from uncbudget.compiler.amounts.terms import PARTS
from uncbudget.compiler.data.reader import DataReader
from uncbudget.compiler.data.series import Series
from uncbudget.errors import error
from uncbudget.spec.components import DataFile
from uncbudget.units.unit import Unit

_PROBABILITY = re.compile(r"9[0-9](?:[.,][0-9]+)? ?%")
_SIGN = re.compile(r"%|‰|ppm|ppb")
_OF_THE_READING = re.compile(r"(?i)reading|rdg|\brel|_rel|(?<![a-z])(cv|rsd|vk)(?![a-qs-z])")
_OF_THE_SPAN = re.compile(r"(?i)\bf\.? ?s\b|fs[do]\b|full|range|span|capacity|v\. ?e\b")


def fractions_in(data: DataFile, unit: Unit, reader: DataReader) -> Series | None:
    """None unless the column's header or cells say that it is relative."""
    found = reader.tables.as_written(data)
    if found is None:
        return None
    series, words = found
    sign = _SIGN.search(_PROBABILITY.sub("", words))
    if sign is None or (sign[0] in unit.text and not _OF_THE_READING.search(words)):
        return None
    if _OF_THE_SPAN.search(words):
        raise error(
            f"this column is in {sign[0]} of a span, and the span is not known here",
            series.place,
            f"convert it to {unit.shown}, or list its figures like "
            f"`0.02{sign[0]} of 100 {unit.text}`",
        )
    return replace(series, values=series.values / float(PARTS[sign[0]]))


def refuse_unclear_share(data: DataFile, unit: Unit, reader: DataReader) -> None:
    """For a column of sizes that `fractions_in` has not taken as relative."""
    series, words = reader.tables.as_written(data) or (None, "")
    if series is None or "abs" in words.lower():
        return
    if _SIGN.search(_PROBABILITY.sub("", words)) or _OF_THE_READING.search(words):
        raise error(
            "the figures of this column could be relative or absolute",
            series.place,
            f"head it like `CV [%]` if they are relative, or like `s abs [{unit.text or 1}]`",
        )
