"""The edges in a graph file, as people and spreadsheets save it."""

import re
from collections.abc import Hashable, Iterator
from decimal import Decimal
from typing import Any, TypeAlias

from ladderfpp._graphs.edges import AXES, Row, heading, require_few, table_rows
from ladderfpp._graphs.text import File, read_lines, split
from ladderfpp._numbers import describe

Line: TypeAlias = tuple[str, list[Any]]  # its place, and its cells

MAX_TITLE_LINES = 100

_SEPARATORS = ",;\t| "
_OFFSETS = (*AXES, "offset")
_MISSING = re.compile(r"NaN|nan|NA|<NA>|NULL|#?N/A|n/a|#[A-Z/0]+[!?]")
_INTEGER = re.compile(r"[+−-]?\d+([.,]0*)?")
_NUMERAL = re.compile(r"-?\d{1,18}(?:[.,]\d{1,18})?(?:[eE][+-]\d\d)?", re.ASCII)
_TWO_WAYS = re.compile(r"[+−-]?[1-9]\d{0,2}[.,]\d{3}")  # a decimal mark, or one of thousands
_DECIMAL = re.compile(r"[+−-]?\d*([.,])\d+(?:[eE][+-]?\d+)?")
_GROUPED = re.compile(r"[+−-]?[1-9]\d{0,2}([., '’])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d+)?")


def file_rows(file: File) -> list[Row]:
    name, lines = read_lines(file)
    start, separator, headings = _header(lines, name)
    _require_title(lines[:start], separator, headings, name)
    table: list[Line] = []
    comments: list[Line] = []
    for place, cells, is_comment in _body(lines, start, separator, headings, name):
        (comments if is_comment else table).append((place, cells))
        require_few(max(len(table), len(comments)))
    if not table:
        raise ValueError(f"{name} has no edges below its header, which is line {start + 1}")
    ends = [headings.index("source"), headings.index("target")]
    _require_comments(comments, {cells[k] for _, cells in table for k in ends}, 0 in ends)
    numeric = [k for k, label in enumerate(headings) if label in (*_OFFSETS, "rate", "time")]
    _read_numbers(table, numeric, separator)
    _read_names(table, ends)
    return list(table_rows(headings, table, f"the header in line {start + 1} of {name}"))


def _header(lines: list[str], name: str) -> tuple[int, str, list[str]]:
    """The line that names the columns, its separator and the names. A title may have some too."""
    found = []
    for k, line in enumerate(lines[: MAX_TITLE_LINES + 1]):
        for separator in _SEPARATORS if "source" in line.lower() else "":
            text = re.sub(r"^\s*#+\s*(?=\w)", "", line)  # as numpy.savetxt writes it
            if separator == " " and len(text.split(maxsplit=20)) > 20:  # prose
                continue
            headings = list(map(heading, split(text, separator, f"line {k + 1} of {name}")))
            if {"source", "target"} <= set(headings):
                doubt = set(headings).isdisjoint(_OFFSETS), text != line, separator == " "
                found.append((doubt, k, separator, headings))
    if not found:
        filled = (f"line {k + 1} is {describe(x)}" for k, x in enumerate(lines) if x.strip())
        raise ValueError(
            f"{name} has no header such as 'source,target,dx,rate': {next(filled, 'it is empty')}"
        )
    return min(found)[1:]


def _require_title(lines: list[str], separator: str, headings: list[str], name: str) -> None:
    """Sorting a file can leave its header in the middle."""
    for k, line in enumerate(lines, 1):
        place = f"line {k} of {name}"
        if not line.lstrip().startswith("#") and _is_edge(split(line, separator, place), headings):
            raise ValueError(
                f"{place} looks like an edge, but is above the header; move it down, or begin it "
                "with '# '"
            )


def _is_edge(cells: list[str], headings: list[str]) -> bool:
    record = dict(zip(headings, cells, strict=False))
    offset = record.get("dx") or record.get("offset", "")
    has_ends = record.get("source") and record.get("target")
    return bool(has_ends and _INTEGER.fullmatch(offset) and len(cells) <= len(headings))


def _body(
    lines: list[str], start: int, separator: str, headings: list[str], name: str
) -> Iterator[tuple[str, list[str], bool]]:
    """Each line's place and cells, and whether it is a comment that could be taken for an edge."""
    numbered = enumerate(lines[start + 1 :], start + 2)
    for k, line in numbered:
        if not line.strip(f'{separator}"-:= \t') or line.lstrip().startswith(("# ", "##", "```")):
            continue
        place, is_comment = f"line {k} of {name}", line.lstrip().startswith("#")
        cells = split(line, separator, place, () if is_comment else (x for _, x in numbered))
        if list(map(heading, cells)) in ([], headings) or (
            is_comment and not _is_edge(cells, headings)
        ):
            continue
        if len(cells) > len(headings):
            raise ValueError(
                f"{place} has more cells than the header; if a number has a decimal comma, write "
                "a point"
            )
        yield place, cells + [""] * (len(headings) - len(cells)), is_comment


def _require_comments(comments: list[Line], names: set[str], begins_with_name: bool) -> None:
    """'#a,b,0' is an edge that was commented out if there is a site a, and none called #a."""
    for place, (first, *_) in comments:
        is_known = first[1:] in names and first not in names
        if _MISSING.fullmatch(first) or (begins_with_name and not is_known):
            raise ValueError(
                f"{place} begins with {describe(first)}; if that is a comment, put a space after "
                "the #, and if it is a name, put it in quotes"
            )


def _read_numbers(table: list[Line], columns: list[int], separator: str) -> None:
    """Puts decimal points for decimal commas, and takes out the marks of thousands."""
    decimal, thousands = set[str](), set[str]()
    for text in {cells[k] for _, cells in table for k in columns}:
        if _TWO_WAYS.fullmatch(text):
            continue
        if match := _GROUPED.fullmatch(text):
            thousands.add(match[1])
            decimal.update(match[2] or "")
        elif match := _DECIMAL.fullmatch(text):
            decimal.add(match[1])
    if not decimal and separator != ";" and "." not in thousands:
        decimal.add(".")
    for place, cells in table:
        for k in columns:
            cells[k] = _number(cells[k], decimal, thousands, place)


def _number(text: str, decimal: set[str], thousands: set[str], place: str) -> str:
    """Given the marks that other numbers show the file to use."""
    grouped = _GROUPED.fullmatch(text)
    if _TWO_WAYS.fullmatch(text):
        whole, mark, rest = text[:-4], text[-4], text[-3:]
        if decimal == {mark} and mark not in thousands:
            return f"{whole}.{rest}"
        if mark in decimal or mark not in thousands:
            raise ValueError(
                f"{place} has {text!r}, where the mark may be decimal or of thousands; write "
                f"{whole}{rest} or {whole}.{rest}0"
            )
    if grouped:
        return text.replace(grouped[1], "").replace(",", ".")
    if _DECIMAL.fullmatch(text) or re.search(r"[(\[][^;]*;", text[:1000]):  # uniform(0,5; 1)
        return re.sub(r"(?<![^\d+-]),(?=\d)", ".", text).replace(";", ",")
    if "," in decimal and re.search(r"\d,\d", text):
        raise ValueError(
            f"{place} has {describe(text)} in a file with decimal commas; write decimal points "
            "there, and a space after each comma"
        )
    return text


def _read_names(table: list[Line], columns: list[int]) -> None:
    """Integers become numbers. Two names that are nearly the same may be meant as one."""
    seen: dict[Hashable, tuple[Hashable, str, str]] = {}
    for place, cells in table:
        for k in (k for k in columns if cells[k]):
            text = cells[k]
            if _MISSING.fullmatch(text):
                raise ValueError(f"{place} has {text!r}, a missing value, as the name of a site")
            key: Hashable = text.casefold().replace(" ", "").rstrip(".")
            if _NUMERAL.fullmatch(text):
                key = number = Decimal(text.replace(",", "."))
                if number == int(number) and not (
                    _TWO_WAYS.fullmatch(text) or re.match(r"0\d", text)
                ):
                    cells[k] = int(number)
            twin, spelling, where = seen.setdefault(key, (cells[k], text, place))
            if twin != cells[k]:
                raise ValueError(
                    f"{place} has the site {describe(text)}, and {where} has {describe(spelling)}; "
                    "if they are one site, spell them alike, and if not, rename one"
                )
