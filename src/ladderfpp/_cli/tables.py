"""Rows of exact strings as text, CSV, JSON or LaTeX."""

import json
from collections.abc import Sequence

from ladderfpp._cli import latex

FORMATS = ("text", "csv", "json", "latex")
_JSON_FORMAT = 1

Row = Sequence[str | int]


def as_json(record: dict[str, object]) -> str:
    return json.dumps({"format": _JSON_FORMAT, **record}, indent=2)


def render(
    style: str | None, header: list[str], rows: Sequence[Row], about: dict[str, object]
) -> str:
    """`about` says what was computed; only JSON has room for it."""
    if style == "json":
        return as_json({**about, "rows": [dict(zip(header, row, strict=True)) for row in rows]})
    lines = [header, *(list(map(str, row)) for row in rows)]
    if style == "csv":
        return "\n".join(map(",".join, lines))
    if style == "latex":
        return latex.tabular(header, lines[1:])
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)
