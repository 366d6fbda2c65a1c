"""Rows of exact strings as text, CSV, JSON or LaTeX."""

import json
from collections.abc import Sequence

FORMATS = ("text", "csv", "json", "latex")
_JSON_FORMAT = 1

Row = Sequence[str | int]


def as_json(record: dict[str, object]) -> str:
    return json.dumps({"format": _JSON_FORMAT, **record}, indent=2)


def render(style: str, header: list[str], rows: Sequence[Row], about: dict[str, object]) -> str:
    """`about` says what was computed; only JSON has room for it."""
    if style == "json":
        return as_json({**about, "rows": [dict(zip(header, row, strict=True)) for row in rows]})
    lines = [header, *(list(map(str, row)) for row in rows)]
    if style == "csv":
        return "\n".join(map(",".join, lines))
    if style == "latex":
        return _latex(header, lines[1:])
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)


def _latex(header: list[str], rows: list[list[str]]) -> str:
    return "\n".join(
        [
            rf"\begin{{tabular}}{{{'l' * len(header)}}}",
            " & ".join(header) + r" \\",
            r"\hline",
            *(" & ".join(map(_latex_number, row)) + r" \\" for row in rows),
            r"\end{tabular}",
        ]
    )


def _latex_number(text: str) -> str:
    mantissa, _, exponent = text.partition("e")
    return rf"${mantissa} \times 10^{{{int(exponent)}}}$" if exponent else f"${text}$"
