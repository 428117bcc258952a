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
    from uncbudget import bundled

    known = bundled.examples()
    if list_them:
        budgets = [name for name, path in known.items() if path.suffix == ".yaml"]
        whole = [name for name in budgets if not bundled.files_needed(name, known)]
        width = max(map(len, whole))
        output.show(f"{name:{width}}  {bundled.title_of(known[name])}\n" for name in whole)
        output.tell(
            "These need a second file, which init names: "
            f"{listed(n for n in budgets if n not in whole)}"
        )
        return
    name = (example or bundled.STARTER).removesuffix(".yaml")
    if name not in known:
        raise error(f"there is no example `{name}`", None, suggestion(name, known, "examples"))

    output.emit([known[name].read_bytes()])
    for needed in bundled.files_needed(name, known):
        output.tell(f"note: it reads {needed}; get that with `uncbudget init {needed} > {needed}`")


@click.command(epilog=options.example("schema > budget.schema.json"))
@click.option("--result", "of_results", is_flag=True, help="The schema of `eval -f json` instead.")
def schema(of_results: bool) -> None:
    """Print the JSON Schema of budgets, for completion in an editor."""
    from uncbudget.spec.schema import schema_text

    output.emit([schema_text(of_results)])
