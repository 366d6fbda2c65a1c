"""From a text file in any usual encoding to its lines, and from a line to its cells."""

import codecs
import csv
import os
import re
import stat
import unicodedata
from collections.abc import Iterable
from itertools import chain
from typing import IO, Any, TypeAlias

from ladderfpp._numbers import describe

File: TypeAlias = str | os.PathLike[str] | IO[str] | IO[bytes]

MAX_BYTES, MAX_LINES, MAX_CELLS = 2**22, 10**5, 100

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_PACKED = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b", b"\xfd7zXZ", b"PAR1")
# Invisible characters go, and full-width ones become plain.
_PLAIN = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\x1a")) | {
    0xFF00 + k: 0x20 + k for k in range(1, 0x5F)
}


def read_lines(file: Any) -> tuple[str, list[str]]:
    """What an error should call the file, and its lines."""
    if hasattr(file, "read"):
        name, content = getattr(file, "name", None), file.read(MAX_BYTES + 1)
        name = name if isinstance(name, str) else "the file"
    elif isinstance(file, str | bytes | os.PathLike):
        name = os.fsdecode(file)
        if not stat.S_ISREG(os.stat(name).st_mode):  # a pipe or a terminal may never end
            raise ValueError(f"{name} is a folder, a pipe or a device; the graph must be in a file")
        with open(name, "rb") as stream:
            content = stream.read(MAX_BYTES + 1)
    else:
        raise TypeError(f"path must be the name of a file or an open file, not {describe(file)}")
    if len(content) > MAX_BYTES:
        raise ValueError(f"{name} is larger than {MAX_BYTES >> 20} MiB, the limit for a graph")
    text = content if isinstance(content, str) else _decoded(content, name)
    text = re.sub(r"\r\n?", "\n", text.translate(_PLAIN))
    if control := re.search(r"[\x00-\x08\x0e-\x1b]", text):
        line = text.count("\n", 0, control.start()) + 1
        raise ValueError(
            f"line {line} of {name} is not plain text, as it has the character {control[0]!r}; "
            "save the table as CSV"
        )
    lines = text.rstrip().split("\n", MAX_LINES)
    if len(lines) > MAX_LINES:
        raise ValueError(f"{name} has more than {MAX_LINES:,} lines, which is the limit")
    return name, lines


def split(line: str, separator: str, place: str, later: Iterable[str] = ()) -> list[str]:
    """The cells up to the last that is filled. One in quotes may run on into the later lines."""
    line = line.replace("\t", " ").lstrip() if separator == " " else line
    lines = (f"{text}\n" for text in chain([line], later))
    try:
        cells = next(csv.reader(lines, delimiter=separator, skipinitialspace=True))
    except csv.Error:
        raise ValueError(f"{place} has an open quote, or a cell that is too long") from None
    if any(cell.partition("\n")[2].count(separator) > 1 for cell in cells):
        raise ValueError(f"{place} has an open quote, which takes in the next line")
    while cells and not cells[-1].strip():
        cells.pop()
    if len(cells) > MAX_CELLS:
        raise ValueError(f"{place} has more than {MAX_CELLS} cells, which is the limit")
    joined = (" ".join(cell.split()) for cell in _joined(cells, separator))
    # Systems differ in how they store an accent. Composing can take quadratic time.
    return [unicodedata.normalize("NFC", cell) if len(cell) < 1000 else cell for cell in joined]


def _decoded(content: bytes, name: str) -> str:
    if content.startswith(_PACKED):
        raise ValueError(f"{name} is a workbook or is compressed; save the table as CSV")
    encoding = next((found for mark, found in _MARKS.items() if content.startswith(mark)), None)
    if not encoding and b"\0" in content[:2]:
        encoding = "utf-16-le" if content[0] else "utf-16-be"
    try:
        return content.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise ValueError(f"{name} is not text, or is cut short; save it as CSV") from None
    # Names need only be told apart, so any code page will do.
    return content.removeprefix(codecs.BOM_UTF8).decode("cp1252", "backslashreplace")


def _joined(cells: list[str], separator: str) -> list[str]:
    """A separator within brackets, as in uniform(0, 1), needs no quotes."""
    groups: list[list[str]] = []
    depth = 0
    for cell in cells:
        if not depth:
            groups.append([])
        groups[-1].append(cell)
        depth = max(depth + sum(map(cell.count, "([")) - sum(map(cell.count, ")]")), 0)
    unclosed = groups.pop() if depth else []
    return [*map(separator.join, groups), *unclosed]
