"""D-SI's spellings, against PTB's own library for them."""

import pytest
from dsi_unit import DsiUnit
from dsi_unit.unit_mapping import PREFIX_TO_SCALE_MAP
from helpers import near

from uncbudget.units import dsi
from uncbudget.units.parser import real_unit

# The library warns of a spelling in its own tables.
pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ("", r"\one"),
        ("mbar", r"\milli\bar"),
        ("kg/m3", r"\kilogram\metre\tothe{-3}"),
        ("um/m", r"\micro\metre\metre\tothe{-1}"),
        ("mg/kg", r"\milli\gram\kilogram\tothe{-1}"),
        ("N·m", r"\newton\metre"),
        ("ml/min", r"\milli\litre\minute\tothe{-1}"),
        ("degC", r"\degreecelsius"),
        ("kohm", r"\kilo\ohm"),
        ("kBq", r"\kilo\becquerel"),
        ("°", r"\degree"),
        ("%", r"\percent"),
        ("V/Hz^0.5", r"\volt\hertz\tothe{-0.5}"),
    ],
)
def test_there_and_back(ours, theirs):
    assert dsi.to_dsi(ours) == theirs
    assert DsiUnit(theirs).valid
    unit, back = real_unit(ours, ()), real_unit(dsi.from_dsi(theirs), ())
    assert (back.dimensions, back.factor) == (unit.dimensions, near(unit.factor))


@pytest.mark.parametrize(
    "unit",
    ["psi", "°F", "in", "rpm", "%RH", "barg", "dBm", "HRC", "mg/100 g", "kgf", "ppb", "mg N/L"],
)
def test_what_it_cannot_express(unit):
    assert dsi.to_dsi(unit) is None


@pytest.mark.parametrize(
    "text", ["", "|psi", r"\milli", r"\furlong", r"\metre\per\gram\per\second"]
)
def test_what_is_not_read(text):
    assert dsi.from_dsi(text) is None


def test_all_that_follows_per_is_below_the_line():
    assert dsi.from_dsi(r"\watt\per\metre\tothe{2}\kelvin") == "W/(m²·K)"
    assert dsi.from_dsi(r"\percent\per\kelvin") == "%/K"


def test_every_symbol_means_to_us_what_its_name_does():
    """Such as `hbar`, which is Planck's constant to Pint."""
    for name, symbol in dsi._symbols().items():
        assert DsiUnit(name).valid, name
        prefix, _, base = name[1:].rpartition("\\")
        if prefix and dsi.from_dsi(name):
            ours, whole = real_unit(symbol, ()), real_unit(dsi.from_dsi(f"\\{base}"), ())
            scale = PREFIX_TO_SCALE_MAP[prefix]
            assert ours.dimensions == whole.dimensions, name
            assert ours.factor / whole.factor == near(scale), name
