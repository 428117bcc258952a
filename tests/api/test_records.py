"""`frozen` must behave as the standard library's frozen dataclass does."""

import dataclasses

import pytest

from uncbudget.records import frozen


@pytest.mark.parametrize("decorator", [frozen, dataclasses.dataclass(frozen=True)])
def test_it_compares_hashes_shows_and_refuses_changes(decorator):
    @decorator
    class Row:
        u: float
        note: str = dataclasses.field(default="", compare=False, repr=False)

    @decorator
    class Other(Row):
        pass

    assert len({Row(1, "a"), Row(1, "b"), Row(2), Other(1)}) == 3
    assert Row(1) != (1,)
    assert repr(dataclasses.replace(Row(1), u=0.5)).endswith("Row(u=0.5)")
    with pytest.raises(dataclasses.FrozenInstanceError):
        Row(1).u = 2
