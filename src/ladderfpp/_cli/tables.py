"""Rows of exact strings as text, CSV, JSON or LaTeX."""

from collections.abc import Mapping, Sequence

_JSON_FORMAT = 1

Row = Sequence[str | int | None]  # None stands for what was refused


def as_json(record: Mapping[str, object]) -> str:
    import json  # slow to import

    return json.dumps({"format": _JSON_FORMAT, **record}, indent=2)


def render(
    style: str | None, header: list[str], rows: Sequence[Row], about: Mapping[str, object]
) -> str:
    """`about` says what was computed; only JSON has room for it."""
    if style == "json":
        return as_json({**about, "rows": [dict(zip(header, row, strict=True)) for row in rows]})
    gap = "" if style == "csv" else "refused"
    lines = [header, *([gap if cell is None else str(cell) for cell in row] for row in rows)]
    if style == "csv":
        return "\n".join(map(",".join, lines))
    if style == "latex":
        from ladderfpp._cli import latex

        return latex.tabular(header, lines[1:])
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)
