"""The command line. A command imports what it needs when it runs, so that --help is instant."""

from __future__ import annotations

import gc
import os
import sys
from typing import Any

import click

from uncbudget.cli import (
    certificate,
    check,
    cmc,
    diff,
    evaluate,
    importing,
    selftest,
    solve,
    starters,
)
from uncbudget.cli.output import CLOSED_PIPE, INTERRUPTED, UNUSABLE, prepare_streams, tell
from uncbudget.errors import BudgetError, internal_error
from uncbudget.version import VERSION


class _Commands(click.Group):
    """Turns every way of failing into a message and an exit status."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except BudgetError as failure:
            tell(str(failure))
            ctx.exit(UNUSABLE)
        except KeyboardInterrupt:
            ctx.exit(INTERRUPTED)
        except BrokenPipeError:
            # Or Python would complain again as it flushes on the way out.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            ctx.exit(CLOSED_PIPE)
        except (click.ClickException, click.exceptions.Exit, click.Abort):
            raise
        except Exception as failure:
            tell(internal_error(failure, None).render())
            ctx.exit(UNUSABLE)


@click.group(
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog="\b\nExample:\n  uncbudget init tensile > tensile.yaml\n  uncbudget eval tensile.yaml",
)
@click.version_option(VERSION, "--version", message="uncbudget %(version)s")
def main() -> None:
    """Measurement-uncertainty budgets, by the GUM (JCGM 100) and Monte Carlo (JCGM 101)."""


for _command in (
    evaluate.command,
    check.command,
    diff.command,
    solve.command,
    cmc.command,
    certificate.command,
    importing.command,
    starters.init,
    starters.schema,
    selftest.command,
):
    main.add_command(_command)


def run() -> None:
    # Our own threads do the parallel work; BLAS's would compete with them and slow start-up.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Pydantic would search every installed package for plug-ins, and we use none.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
    # Imports make many objects and no garbage.
    gc.set_threshold(100_000)
    prepare_streams()
    try:
        main(prog_name="uncbudget")
    finally:
        gc.freeze()
