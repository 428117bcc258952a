"""`uncbudget init` and `uncbudget schema`: help with writing a budget."""

from __future__ import annotations

import click

from uncbudget.cli import options, output
from uncbudget.errors import error, listed, suggestion


@click.command(
    epilog=options.example("init > budget.yaml", "init --list", "init tensile > tensile.yaml")
)
@click.argument("example", required=False)
@click.option("--list", "list_them", is_flag=True, help="Name the bundled examples.")
def init(example: str | None, list_them: bool) -> None:
    """Print a commented starter budget, or a bundled example."""
    if list_them:
        _list_examples()
    else:
        _print_example(example)


def _list_examples() -> None:
    from uncbudget import bundled

    known = bundled.examples()
    budgets = [name for name, path in known.items() if path.suffix == ".yaml"]
    standalone = [name for name in budgets if not bundled.files_needed(name, known)]
    width = max(map(len, standalone))
    output.show(f"{name:{width}}  {bundled.title_of(known[name])}\n" for name in standalone)
    others = listed(name for name in budgets if name not in standalone)
    output.tell(f"These need a second file, which init names: {others}")


def _print_example(example: str | None) -> None:
    from uncbudget import bundled

    known = bundled.examples()
    name = (example or bundled.STARTER).removesuffix(".yaml")
    if name not in known:
        raise error(f"there is no example `{name}`", None, suggestion(name, known, "examples"))

    output.emit([known[name].read_bytes()])
    for needed in bundled.files_needed(name, known):
        output.tell(f"note: it reads {needed}; get that with `uncbudget init {needed} > {needed}`")


@click.command(epilog=options.example("schema > budget.schema.json"))
@click.option("--result", "of_results", is_flag=True, help="The schema of `eval -f json` instead.")
def schema(of_results: bool) -> None:
    """Print the JSON Schema of budgets and instrument files, for completion in an editor."""
    from uncbudget.spec.schema import schema_text

    output.emit([schema_text(of_results)])
