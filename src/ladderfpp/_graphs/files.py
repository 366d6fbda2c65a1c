"""A table of edges from a text file, as people and spreadsheets save it."""

import codecs
import csv
import os
import re
import stat
import unicodedata
from collections.abc import Hashable, Iterator
from typing import IO, Any, TypeAlias

from ladderfpp._graphs.edges import AXES, Row, heading, require_few, table_rows
from ladderfpp._numbers import describe

File: TypeAlias = "str | os.PathLike[str] | IO[str] | IO[bytes]"
Line: TypeAlias = tuple[str, list[Any]]  # its place, and its cells

MAX_BYTES, MAX_TITLE_LINES = 2**22, 100

_SEPARATORS = ",;\t| "
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_PACKED = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b", b"\xfd7zXZ", b"PAR1")
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\x1a"))
_TWO_WAYS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")  # a decimal mark, or one of thousands
_DECIMAL = re.compile(r"[+-]?\d*([.,])\d+(?:[eE][+-]?\d+)?")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([., '’])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
_INTEGER = re.compile(r"(0|-?[1-9]\d{0,17})(?:[.,]0)?")


def file_rows(file: File) -> list[Row]:
    name, text = _read(file)
    lines = re.split(r"\r\n?|\n", text)
    start, separator, labels = _header(lines, name)
    headings = list(map(heading, labels))
    table = list(_body(lines, start + 1, separator, headings, name))
    if not table:
        raise ValueError(f"{name} has no edges below its header, which is line {start + 1}")
    width = max(len(cells) for _, cells in table)
    headings += [""] * (width - len(headings))
    table = [(place, cells + [""] * (len(headings) - len(cells))) for place, cells in table]
    _read_numbers(
        table, [k for k, x in enumerate(headings) if x in (*AXES, "rate", "time")], separator
    )
    _read_names(table, [headings.index("source"), headings.index("target")])
    return list(table_rows(headings, table, f"the header in line {start + 1} of {name}"))


def _read(file: Any) -> tuple[str, str]:
    """The file's name and its text."""
    if hasattr(file, "read"):
        name, content = "the file", file.read(MAX_BYTES + 1)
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
    if control := re.search(r"[\x00-\x08]", text):
        line = text.count("\n", 0, control.start()) + 1
        raise ValueError(f"line {line} of {name} is not text; save the table as CSV")
    return name, unicodedata.normalize("NFC", text.translate(_INVISIBLE))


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
    return content.decode("cp1252", "surrogateescape")


def _header(lines: list[str], name: str) -> tuple[int, str, list[str]]:
    """The first line that names the columns. Those above it are a title."""
    filled = [(k, line) for k, line in enumerate(lines) if line.strip()][: MAX_TITLE_LINES + 1]
    found = []
    for k, line in filled:
        for separator in _SEPARATORS:
            try:
                labels = _cells(
                    line.lstrip("# ") if line[:2] != f"#{separator}" or separator == " " else line,
                    separator,
                )
            except csv.Error:
                continue
            if {"source", "target"} <= (headings := set(map(heading, labels))):
                found.append(
                    (not headings & {*AXES, "offset"}, separator == " ", k, separator, labels)
                )
    if not found:
        first = f"line {filled[0][0] + 1} is {describe(filled[0][1])}" if filled else "it is empty"
        raise ValueError(f"{name} has no header such as 'source,target,dx,rate': {first}")
    return min(found)[2:]


def _body(
    lines: list[str], start: int, separator: str, headings: list[str], name: str
) -> Iterator[Line]:
    count = 0
    for k, line in enumerate(lines[start:], start + 1):
        if not line.strip(f'{separator}"-:= \t') or line.lstrip().startswith("#"):
            continue
        place = f"line {k} of {name}"
        try:
            cells = _cells(line, separator)
        except csv.Error:
            raise ValueError(f"{place} has an open quote, or a cell that is too long") from None
        if list(map(heading, cells)) == headings or not any(cells):
            continue
        if any(cells[len(headings) :]):
            raise ValueError(
                f"{place} has more cells than the header; if a number has a decimal comma, write "
                "a point"
            )
        require_few(count := count + 1)
        yield place, cells[: len(headings)]


def _cells(line: str, separator: str) -> list[str]:
    """A separator within brackets, as in uniform(0, 1), needs no quotes."""
    line = line.replace("\t", " ").strip() if separator == " " else line
    cells: list[str] = []
    depth = 0
    for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True), []):
        if depth > 0:
            cells[-1] += f"{separator} {cell}"
        else:
            cells.append(cell)
        depth = max(depth + sum(map(cell.count, "([")) - sum(map(cell.count, ")]")), 0)
    return [" ".join(cell.split()) for cell in cells]


def _read_numbers(table: list[Line], columns: list[int], separator: str) -> None:
    """Puts decimal points for decimal commas, and takes out the marks of thousands."""
    texts = {cells[k] for _, cells in table for k in columns}
    plain = (_DECIMAL.fullmatch(text) for text in texts if not _TWO_WAYS.fullmatch(text))
    marks = {match[1] for match in plain if match} or set("" if separator == ";" else ".")
    for place, cells in table:
        for k in columns:
            cells[k] = _number(cells[k], marks, place)


def _number(text: str, marks: set[str], place: str) -> str:
    """`marks` are the decimal marks that the file is known to use."""
    if _TWO_WAYS.fullmatch(text):
        if marks != {text[-4]}:
            raise ValueError(
                f"{place} has {text!r}, where the mark may be decimal or of thousands; write "
                f"{text[:-4]}{text[-3:]} or {text[:-4]}.{text[-3:]}0"
            )
    elif grouped := _GROUPED.fullmatch(text):
        return text.replace(grouped[1], "").replace(",", ".")
    if _DECIMAL.fullmatch(text) or ";" in text:
        return text.replace(",", ".").replace(";", ",")
    if "," in marks and re.search(r"\d,\d", text):
        raise ValueError(
            f"{place} has {describe(text)} in a file with decimal commas; write decimal points "
            "there, and a space after each comma"
        )
    return text


def _read_names(table: list[Line], columns: list[int]) -> None:
    """Integers become numbers, so that they are sorted as such."""
    seen: dict[str, tuple[Hashable, str]] = {}
    for place, cells in table:
        for k in columns:
            text = cells[k]
            cells[k] = int(match[1]) if (match := _INTEGER.fullmatch(text)) else text
            twin, where = seen.setdefault(str(cells[k]).casefold().lstrip("0"), (cells[k], place))
            if text and twin != "" and twin != cells[k]:
                raise ValueError(
                    f"{place} has the site {describe(text)}, and {where} has "
                    f"{describe(str(twin))}; if they are one site, spell them alike; if not, "
                    "rename one"
                )
