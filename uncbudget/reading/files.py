"""Opening and decoding files. A Reader remembers what one run has read."""

from __future__ import annotations

import codecs
import hashlib
import os
import re
import stat
import sys

from uncbudget.errors import Place, Problem, closest, error
from uncbudget.limits import MEGABYTE
from uncbudget.reading.text import decoded_or_none

STANDARD_INPUT = "<stdin>"

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Two-byte GBK text often happens to be valid UTF-8 for these scripts.
_UNLIKELY_UTF8 = re.compile("[\u0100-\u036f\u0400-\u1fff]")
_SHELL_PIPE = re.compile(r"/dev/(fd/\d+|stdin)|/proc/self/fd/\d+")
_ZIP = b"PK\x03\x04"
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
# Some instruments write Excel's records with no container around them.
_BARE_EXCEL = (b"\t\0\4\0", b"\t\2\6\0", b"\t\4\6\0", b"\t\x08\x08\0", b"\t\x08\x10\0")


class Reader:
    """Reads each file once, and keeps its SHA-256 for reports."""

    def __init__(self, encoding: str | None = None) -> None:
        self.encoding = encoding
        self.digests: dict[str, str] = {}
        self.doubts: dict[str, Problem] = {}  # files that were read in a doubtful encoding
        self.paths: set[str] = set()
        self._contents: dict[str, bytes] = {}

    def hold(self, path: str, data: bytes) -> None:
        """Serve these bytes for a file that is not on disk."""
        self._contents[os.path.realpath(path)] = data

    def for_next_budget(self) -> Reader:
        """The same files, with a record of digests for one more report."""
        self.digests, self.doubts = {}, {}
        return self

    def read(self, path: str, limit: int, named_at: Place | None = None) -> bytes:
        """The bytes of a file. `named_at` is the place in a budget that asks for it."""
        if "\0" in path:
            raise error("a file name cannot hold a NUL character", named_at, "retype the name")
        from_pipe = path == "-" and named_at is None
        name = STANDARD_INPUT if from_pipe else path
        identity = name if from_pipe else os.path.realpath(path)
        place = named_at or Place(name)
        if identity not in self._contents:
            if from_pipe:
                data = sys.stdin.buffer.read(limit + 1) if sys.stdin else b""
            else:
                data = _read_file(path, limit, place, allow_shell_pipe=named_at is None)
            self._contents[identity] = data
            self.paths.add(identity)
        if len(self._contents[identity]) > limit:
            raise _too_large(name, limit, place)
        if name not in self.digests:
            self.digests[name] = hashlib.sha256(self._contents[identity]).hexdigest()
        return self._contents[identity]

    def decode(self, data: bytes, name: str) -> str:
        encoding = self._encoding_of(data, name)
        try:
            text = data.decode(encoding)
        except UnicodeError as failure:
            line = data.count(b"\n", 0, getattr(failure, "start", 0)) + 1
            hint = "retype the special characters of this line, and save the file as UTF-8"
            if encoding == self.encoding:
                from uncbudget.reading.code_pages import encoding_hint

                hint = encoding_hint(data)
            message = f"this file is not valid {encoding} text"
            raise error(message, Place(name, line, 1), hint) from None
        if "\0" in text:
            raise error(
                "this is not a text file", Place(name, 1, 1), "save it as plain text in UTF-8"
            )
        return text.replace("\r\n", "\n").replace("\r", "\n").replace("\ufeff", "").rstrip("\x1a")

    def _encoding_of(self, data: bytes, name: str) -> str:
        for mark, encoding in _MARKS:
            if data.startswith(mark):
                return encoding
        start = data[:200]
        if start.count(0) > len(start) / 4:
            return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
        if data.isascii():
            return self.encoding or "utf-8"
        as_utf8 = decoded_or_none(data, "utf-8")
        # A budget in UTF-8 may name a table that needs --encoding, and must stay UTF-8 itself.
        has_two_bytes = bool(self.encoding and "力".encode(self.encoding, "ignore"))
        if as_utf8 is not None and not (has_two_bytes and _UNLIKELY_UTF8.search(as_utf8)):
            return "utf-8"
        if self.encoding:
            return self.encoding
        if b"\0" in data:
            return "latin-1"  # which decodes anything, so that it is refused as no text
        from uncbudget.reading.code_pages import WESTERN, doubt_about_western

        if doubt := doubt_about_western(data, name):
            self.doubts[name] = doubt
        return WESTERN


def display_name(path: str) -> str:
    return STANDARD_INPUT if path == "-" else path


def real_path(path: str) -> str:
    """What tells two names of one file apart. A name with a NUL is refused when it is read."""
    return path if "\0" in path else os.path.realpath(path)


def beside(file: str, relative: str) -> str:
    """The path of a file that another one names. Backslashes are Windows' folder separator."""
    joined = os.path.join(os.path.dirname(file), relative.replace("\\", "/"))
    tidy = os.path.normpath(joined)
    # `..` after a symbolic link leads elsewhere than the tidied path says.
    return joined if ".." in joined and os.path.realpath(joined) != os.path.realpath(tidy) else tidy


def _read_file(path: str, limit: int, place: Place, allow_shell_pipe: bool) -> bytes:
    try:
        status = os.stat(path)
        if not stat.S_ISREG(status.st_mode) and not (
            allow_shell_pipe and _SHELL_PIPE.fullmatch(path)
        ):
            kind = "a folder" if stat.S_ISDIR(status.st_mode) else "a device or a pipe"
            raise error(f"{path} is {kind}, not a regular file", place, "name an ordinary file")
        if status.st_size > limit:
            raise _too_large(path, limit, place)
        with open(path, "rb") as file:
            return file.read(status.st_size + 1 if status.st_size else limit + 1)
    except FileNotFoundError:
        raise error(f"the file {path} does not exist", place, _missing_hint(path)) from None
    except OSError as failure:
        raise error(
            f"cannot read {path}: {failure.strerror}", place, "check the path and its permissions"
        ) from None


def _missing_hint(path: str) -> str:
    folder, name = os.path.split(path)
    try:
        near = closest(name, os.listdir(folder or "."))
    except OSError:
        near = None
    if near:
        # Not the whole path: a budget names a file from its own folder, and not from here.
        return f"did you mean `{near}` in place of `{name}`?"
    return "check the spelling; a path in a budget starts from that budget's folder"


def _too_large(name: str, limit: int, place: Place) -> Exception:
    return error(
        f"{name} is too large: the limit is {limit // MEGABYTE} MB",
        place,
        "keep long series of data in table files, and split a table that is this large",
    )


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_EXCEL, *_BARE_EXCEL))


def path_from(budget: str, file: str) -> str:
    """The path of a file from a budget's folder, which is the same wherever the run starts."""
    try:
        path = os.path.relpath(file, os.path.dirname(budget) or ".")
    except ValueError:  # on Windows, no relative path leads to another drive
        path = os.path.abspath(file)
    return path.replace(os.sep, "/")
