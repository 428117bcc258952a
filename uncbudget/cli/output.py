"""Where output goes: standard output, standard error, or a file that is replaced whole."""

from __future__ import annotations

import io
import os
import shutil
import signal
import stat
import sys
import time
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from typing import TYPE_CHECKING, TextIO

from uncbudget.errors import Place, error
from uncbudget.report.encoding import ERROR_HANDLER
from uncbudget.report.registry import Options

if TYPE_CHECKING:
    from rich.progress import Progress

    from uncbudget.report.blocks import Chart
    from uncbudget.result import Notice

FAILED, UNUSABLE, INTERRUPTED, CLOSED_PIPE = 1, 2, 130, 141
_PATIENCE = 1.0  # seconds before a progress bar appears


def prepare_streams() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=ERROR_HANDLER)


def has_colour(stream: TextIO) -> bool:
    return stream.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"


def screen_options() -> Options:
    return Options(
        width=shutil.get_terminal_size((80, 24)).columns,
        colour=has_colour(sys.stdout),
        encoding=sys.stdout.encoding or "utf-8",
    )


def tell(text: str) -> None:
    """Write to standard error, after whatever standard output still holds."""
    sys.stdout.flush()
    if has_colour(sys.stderr):
        for word, colour in ("error", 31), ("warning", 33):
            text = text.replace(f": {word}: ", f": \x1b[1;{colour}m{word}:\x1b[0m ")
    print(text, file=sys.stderr, flush=True)


def warn(warnings: Iterable[Notice]) -> None:
    for warning in warnings:
        first, newline, rest = warning.problem.render("warning").partition("\n")
        tell(f"{first} [{warning.code}]{newline}{rest}")


def show(pieces: Iterable[str]) -> None:
    """For people: in the terminal's own encoding."""
    with _writing("standard output"):
        sys.stdout.writelines(pieces)
        sys.stdout.flush()


def emit(pieces: Iterable[str | bytes]) -> None:
    """For programs: always UTF-8, with line ends as they are."""
    with _writing("standard output"):
        sys.stdout.flush()
        sys.stdout.buffer.writelines(map(_encoded, pieces))
        sys.stdout.buffer.flush()


def _encoded(piece: str | bytes) -> bytes:
    return piece.encode(errors="replace") if isinstance(piece, str) else piece


@contextmanager
def _writing(name: str) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as failure:
        hint = (
            "check that the folder exists and has room, and that no other program has the file open"
        )
        raise error(f"cannot write to {name}: {failure.strerror}", None, hint) from None


def refuse_to_overwrite(path: str, read: Collection[str]) -> None:
    """`read` has the real paths of the files that this run read."""
    with suppress(OSError):
        target = os.stat(path)
        # Replacing a file needs only the folder's permission, so the file's own is asked here.
        is_writable = target.st_mode & 0o222 != 0 and os.access(path, os.W_OK)
        if stat.S_ISREG(target.st_mode) and not is_writable:
            hint = "write to another file, or make this one writable"
            raise error("this file is write-protected, so it is not replaced", Place(path), hint)
        if any(_is_same_file(source, target) for source in read):
            message = "this run read this file, so it will not overwrite it"
            raise error(message, Place(path), "write to another file")


def _is_same_file(source: str, target: os.stat_result) -> bool:
    """A source that is no absolute path is standard input, which may come from a file."""
    try:
        status = os.stat(source) if os.path.isabs(source) else os.fstat(sys.stdin.fileno())
    except (OSError, ValueError):
        return False
    return stat.S_ISREG(status.st_mode) and os.path.samestat(target, status)


def make_folder(path: str) -> None:
    with _writing(path):
        os.makedirs(path or ".", exist_ok=True)


def save(path: str, pieces: Iterable[str | bytes], read: Collection[str]) -> None:
    """A failure at any moment leaves the old file whole."""
    refuse_to_overwrite(path, read)
    with _writing(path):
        if os.path.exists(path) and not os.path.isfile(path):  # a device, a pipe or a folder
            with open(path, "wb") as device:
                device.writelines(map(_encoded, pieces))
            return
        target = os.path.realpath(path)
        temporary = os.path.join(os.path.dirname(target), f".uncbudget-{os.urandom(6).hex()}.tmp")
        with _removed_afterwards(temporary):
            with open(temporary, "xb") as file:
                file.writelines(map(_encoded, pieces))
                file.flush()
                os.fsync(file.fileno())
            if os.path.exists(target):
                shutil.copymode(target, temporary)
            os.replace(temporary, target)


@contextmanager
def _removed_afterwards(path: str) -> Iterator[None]:
    """Also on the signals that would end the process without running any `finally`."""

    def remove() -> None:
        with suppress(FileNotFoundError):
            os.unlink(path)

    def remove_and_end(number: int, _: object) -> None:
        remove()
        signal.signal(number, signal.SIG_DFL)
        signal.raise_signal(number)

    with ExitStack() as stack:
        for name in ("SIGTERM", "SIGHUP"):
            number = getattr(signal, name, None)  # Windows has no SIGHUP
            if number is not None and signal.getsignal(number) is signal.SIG_DFL:
                with suppress(ValueError):  # only the main thread may handle signals
                    signal.signal(number, remove_and_end)
                    stack.callback(signal.signal, number, signal.SIG_DFL)
        stack.callback(remove)
        yield


@contextmanager
def progress_bar() -> Iterator[Callable[[str, float, float], None]]:
    """Appears only on a terminal, and only once the work has taken a while."""
    started, is_terminal = time.monotonic(), sys.stderr.isatty()
    with ExitStack() as stack:
        bar: Progress | None = None

        def update(what: str, done: float, total: float) -> None:
            nonlocal bar
            if bar is None:
                if not is_terminal or time.monotonic() - started <= _PATIENCE:
                    return
                bar = stack.enter_context(_new_bar())
                bar.add_task(what)
            description = f"{total:.0f} {what}"
            bar.update(bar.task_ids[0], description=description, completed=done, total=total)

        yield update


def _new_bar() -> Progress:
    from rich.console import Console
    from rich.progress import Progress

    return Progress(console=Console(stderr=True), transient=True, redirect_stdout=False)


def save_plot(path: str, charts: Sequence[Chart], read: Collection[str]) -> None:
    from uncbudget.report.plots import drawn

    save(path, [drawn(charts, path.rpartition(".")[2].lower())], read)


def refuse_to_replace(path: str, reason: str) -> None:
    """For a command whose file is kept, and not made anew with each run."""
    if os.path.isfile(path) and os.path.getsize(path):
        hint = "choose another name, or add --force to overwrite it"
        raise error(f"this file exists, and {reason}", Place(path), hint)
