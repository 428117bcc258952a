"""Telling a unit from another word, for tables that write units anywhere."""

from __future__ import annotations

from uncbudget.reading.text import plain
from uncbudget.records import frozen
from uncbudget.units.atoms import is_built_in
from uncbudget.units.parser import real_unit, same_label, symbols_in
from uncbudget.units.spellings import doubt_about
from uncbudget.units.unit import Unit, factor_between


@frozen
class Words:
    custom: tuple[str, ...] = ()

    def is_unit(self, text: str) -> bool:
        return self._read(text) is not None

    def is_usual(self, text: str) -> bool:
        """This never starts Pint, which a header such as `Peak load` need not wait for."""
        if plain(text) in map(plain, self.custom):
            return True
        symbols = symbols_in(text)
        is_listed = all(
            s in self.custom or is_built_in(s) or is_built_in(s.rstrip("23")) for s in symbols
        )
        return bool(symbols) and is_listed and self.is_clear(text)

    def is_clear(self, text: str) -> bool:
        unit = self._read(text)
        if unit is None or not unit.powers or not any(c.isalpha() or c in "%‰°℃℉" for c in text):
            return False
        symbols = (atom.symbol.rpartition(" ")[2] for atom, _ in unit.powers)
        return not any(doubt_about(symbol) for symbol in symbols if symbol not in self.custom)

    def are_same(self, first: str, second: str) -> bool:
        a, b = self._read(first), self._read(second)
        if a is None or b is None:
            return same_label(Unit(first), Unit(second))
        return (a.dimensions, a.scale, factor_between(a, b)) == (b.dimensions, b.scale, 1)

    def _read(self, text: str) -> Unit | None:
        return real_unit(text, self.custom)
