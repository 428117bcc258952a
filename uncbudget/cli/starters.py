"""`uncbudget init` and `uncbudget schema`: help with writing a budget."""

from __future__ import annotations

import os

import click

from uncbudget.cli import options, output
from uncbudget.errors import Place, error, listed, suggestion


@click.command(
    epilog=options.example(
        "init > budget.yaml", "init --list", "init tensile > tensile.yaml", "init laboratory -o lab"
    )
)
@click.argument("example", required=False)
@click.option("--list", "list_them", is_flag=True, help="Name the bundled examples.")
@click.option(
    "-o",
    "--out",
    type=options.PATH,
    metavar="FOLDER",
    help="Write the example, and the files that it reads, into this folder.",
)
def init(example: str | None, list_them: bool, out: str | None) -> None:
    """Print a commented starter budget, or a bundled example.

    The example `instrument` is an instrument's file, `details` those of a certificate, and
    `laboratory` a folder of instruments, procedures and data.
    """
    from uncbudget import bundled

    if list_them:
        _list_examples()
        return
    name = (example or bundled.STARTER).removesuffix(".yaml")
    name = bundled.FORMULAS if name == "formulas" else name
    names = [*bundled.examples(), bundled.LABORATORY]
    if name not in names:
        raise error(f"there is no example `{name}`", None, suggestion(name, names, "examples"))
    if out is not None:
        _write_example(name, out)
    elif name == bundled.LABORATORY:
        hint = f"name one to write it into, as in `uncbudget init {name} -o lab`"
        raise error(f"the example `{name}` is a folder of files", None, hint)
    else:
        _print_example(name)


def _list_examples() -> None:
    from uncbudget import bundled

    known = bundled.examples()
    budgets = [name for name, path in known.items() if path.suffix == ".yaml"]
    budgets.remove(bundled.DETAILS)
    standalone = [name for name in budgets if not bundled.files_needed(name, known)]
    width = max(map(len, standalone))
    output.show(f"{name:{width}}  {bundled.title_of(known[name])}\n" for name in standalone)
    others = listed(name for name in budgets if name not in standalone)
    output.tell(f"These need a second file, which init names: {others}")
    output.tell(f"Formulas for water, air and platinum: `uncbudget init {bundled.FORMULAS}`")
    output.tell(f"The details of a certificate: `uncbudget init {bundled.DETAILS}`")
    output.tell(f"A whole example laboratory: `uncbudget init {bundled.LABORATORY} -o FOLDER`")


def _write_example(name: str, folder: str) -> None:
    from uncbudget import bundled

    if options.extension_of(folder) in (".yaml", ".yml"):
        hint = f"for one file, write `uncbudget init {name} > {folder}`"
        raise error("-o names a folder here", Place(folder), hint)
    files = {os.path.join(folder, path): source for path, source in bundled.files_of(name).items()}
    for path in filter(os.path.lexists, files):
        raise error("this file exists, so nothing was written", Place(path), "name a new folder")
    for path, source in files.items():
        output.make_folder(os.path.dirname(path))
        output.save(path, [source.read_bytes()], ())
        output.tell(f"wrote {path}")


def _print_example(name: str) -> None:
    from uncbudget import bundled

    known = bundled.examples()
    output.emit([known[name].read_bytes()])
    for needed in bundled.files_needed(name, known):
        output.tell(f"note: it reads {needed}; get that with `uncbudget init {needed} > {needed}`")


@click.command(epilog=options.example("schema > budget.schema.json"))
@click.option("--result", "of_results", is_flag=True, help="The schema of `eval -f json` instead.")
def schema(of_results: bool) -> None:
    """Print the JSON Schema of budgets and instrument files, for completion in an editor."""
    from uncbudget.tasks.schema import schema_text

    output.emit([schema_text(of_results)])
