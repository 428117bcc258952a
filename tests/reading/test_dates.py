"""Dates in the spellings of certificates."""

from datetime import date

import pytest

from uncbudget import BudgetError
from uncbudget.errors import Place
from uncbudget.reading.dates import read_date
from uncbudget.reading.text import Text

PLAIN = "2027-03-02|2027/3/2|2027.03.02|20270302|2027-03-02T23:30:00Z|2027-03-02 08:00|02.03.2027"
PLAIN += "|2. 3. 2027|2 March 2027|2nd March 2027|02-MAR-2027|March 2, 2027|2027年3月2日"


def read(text):
    return read_date(Text(text, Place("f")))


@pytest.mark.parametrize("text", PLAIN.split("|"))
def test_plain_spellings(text):
    assert read(text) == date(2027, 3, 2)


def test_slashes_are_read_only_where_one_order_is_possible():
    assert read("13/03/2027") == read("03/13/2027") == date(2027, 3, 13)
    assert read("03/03/2027") == date(2027, 3, 3)
    with pytest.raises(BudgetError, match="write 2027-02-03 or 2027-03-02"):
        read("02/03/2027")


@pytest.mark.parametrize(
    "text", ["2027-03", "March 2027", "02.03.27", "2027-02-30", "46448", "soon"]
)
def test_no_whole_date(text):
    with pytest.raises(BudgetError, match="as in 2027-03-02"):
        read(text)
