"""A date as certificates spell it. One that two countries would read differently is refused."""

from __future__ import annotations

import re
from contextlib import suppress
from datetime import date, datetime

from uncbudget.errors import error
from uncbudget.reading.text import Text, plain

_TIME = re.compile(r"[T ] *[0-9]{1,2}:[0-9]{2}.*")
_ORDINAL = re.compile(r"(?<=[0-9])(?:st|nd|rd|th)\b")
_SEPARATORS = re.compile(r"[-/., 年月日]+")
_YEAR_LAST = re.compile(r"[0-9]{1,2} [0-9]{1,2} [0-9]{4}")
_PLAIN_ORDERS = ("%Y %m %d", "%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y", "%Y %b %d")


def read_date(text: Text) -> date:
    written = _TIME.sub("", plain(text).strip())
    words = _SEPARATORS.sub(" ", _ORDINAL.sub("", written)).strip()
    orders: tuple[str, ...] = _PLAIN_ORDERS
    if _YEAR_LAST.fullmatch(words):  # with points, the day always comes first
        orders = ("%d %m %Y",) if "." in written else ("%d %m %Y", "%m %d %Y")
    elif re.fullmatch("[0-9]{8}", words):
        orders = ("%Y%m%d",)
    found = set()
    for order in orders:
        with suppress(ValueError):
            found.add(datetime.strptime(words, order).date())
    dates = sorted(each for each in found if 1900 <= each.year < 2200)
    if len(dates) > 1:
        message = f"`{text}` could have the day or the month first"
        raise error(message, text.place, f"write {dates[0]} or {dates[1]}")
    if not dates:
        hint = "write the year, month and day, as in 2027-03-02"
        raise error(f"`{text}` is not a whole date", text.place, hint)
    return dates[0]
