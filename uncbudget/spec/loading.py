"""From a file or a mapping to the Budget that it describes."""

from __future__ import annotations

from collections.abc import Set
from typing import TYPE_CHECKING

from uncbudget import limits
from uncbudget.errors import Place, Problems, error
from uncbudget.reading.files import Reader, display_name, is_workbook
from uncbudget.reading.numbers import leading_number
from uncbudget.reading.text import Map, Text, Value
from uncbudget.reading.yaml_tree import read_yaml
from uncbudget.spec.base import keys_of, standard_key
from uncbudget.spec.budget import BudgetSpec
from uncbudget.version import FORMAT_VERSION

if TYPE_CHECKING:
    from uncbudget.spec.instrument import InstrumentSpec


def read_budget(
    reader: Reader, path: str, problems: Problems, named_at: Place | None = None
) -> BudgetSpec:
    """Faults within a section are left in `problems`, so that compiling can add its own."""
    return budget_from(read_tree(reader, path, problems, named_at), problems)


def read_tree(reader: Reader, path: str, problems: Problems, named_at: Place | None) -> Value:
    name = display_name(path)
    data = reader.read(path, limits.BUDGET_BYTES, named_at)
    if is_workbook(data):
        hint = f"turn it into one with `uncbudget import {name}`"
        raise error("this is a workbook, not a budget", Place(name), hint)
    return read_yaml(reader.decode(data, name), name, problems)


def read_instrument(reader: Reader, path: str, named_at: Place | None = None) -> InstrumentSpec:
    from uncbudget.spec.instrument import InstrumentSpec

    problems = Problems()
    tree = read_tree(reader, path, problems, named_at)
    keys = (
        {standard_key(key): value for key, value in tree.items()} if isinstance(tree, Map) else {}
    )
    if "instrument" not in keys and keys.keys() & {"inputs", "model"}:
        hint = "to take its result, write `from` in place of `instrument`"
        raise error(f"{path} is a budget, and not an instrument", named_at, hint)
    if "version" in keys:
        _refuse_newer(keys["version"])
    spec = InstrumentSpec.model_validate(tree, context=problems)
    problems.raise_any()
    return spec


def budget_from(tree: Value, problems: Problems) -> BudgetSpec:
    if not isinstance(tree, Map) or not tree:
        raise error(
            "this file holds no budget: it needs `inputs`, and usually a `model`",
            tree.place,
            "`uncbudget init` prints one to start from; "
            "`uncbudget import` reads other tools' files",
        )
    keys = set(map(standard_key, tree))
    if "instrument" in keys and not keys & {"inputs", "model"}:
        raise error(
            "this file describes an instrument, and is no budget",
            tree.place,
            "name it in a budget's input, as `instrument: FILE`; `uncbudget check` validates it",
        )
    if is_of_a_job(keys):
        hint = "name it as in `uncbudget certificate BUDGET --details FILE -o OUT.pdf`"
        raise error("this file holds a job's details, and is no budget", tree.place, hint)
    if keys == {"functions"}:
        hint = "name it in a budget, as `functions: [{file: …}]`"
        raise error("this file holds only functions, and is no budget", tree.place, hint)
    for key, value in tree.pairs():
        if standard_key(key) == "version":
            _refuse_newer(value)
        if standard_key(key) == "inputs" and isinstance(value, Map):
            limits.enforce(len(value), limits.INPUTS, "inputs", key.place, "split the budget")
    budget = BudgetSpec.model_validate(tree, context=problems)
    # With a whole section lost, whatever else is reported would only follow from that.
    lost = any(standard_key(key) not in keys_of(BudgetSpec) for key in tree)
    if lost or not budget.model_fields_set >= set(budget.given_keys):
        problems.raise_any()
    return budget


def _refuse_newer(version: Value) -> None:
    found = leading_number(version, version.place) if isinstance(version, Text) else None
    if found and found[0] > FORMAT_VERSION:
        raise error(
            f"this file is in format version {version}; this uncbudget reads {FORMAT_VERSION}",
            version.place,
            "upgrade uncbudget; a revision number of your own goes under `metadata`",
        )


def is_of_a_job(keys: Set[str | None]) -> bool:
    """Whether a file with these keys holds the details of a certificate."""
    own = {"number", "issued", "calibrated", "laboratory", "customer", "item", "authorised_by"}
    return len(keys & own) >= 4 and not keys & {"inputs", "model", "fits"}
