"""A table in LaTeX. Each column keeps one notation, and no value changes."""

from collections.abc import Sequence
from decimal import Decimal

from flint import fmpq

from ladderfpp._interval import Interval
from ladderfpp._numbers import rational


def tabular(header: list[str], rows: list[list[str]]) -> str:
    columns = map(_cells, zip(*rows, strict=True))
    return "\n".join(
        [
            rf"\begin{{tabular}}{{{'l' * len(header)}}}",
            " & ".join(header) + r" \\",
            r"\hline",
            *(" & ".join(row) + r" \\" for row in zip(*columns, strict=True)),
            r"\end{tabular}",
        ]
    )


def _cells(column: Sequence[str]) -> list[str]:
    numbers = iter(_column([cell for cell in column if not cell.isalpha()]))
    return [cell if cell.isalpha() else f"${next(numbers)}$" for cell in column]


def _column(numbers: Sequence[str]) -> Sequence[str]:
    """Powers of ten if any number has one; or else fractions, if any number is one."""
    if any("e" in number for number in numbers):
        return list(map(_with_power_of_ten, numbers))
    if any("/" in number for number in numbers):
        return [str(rational(number, "a rate")) if "." in number else number for number in numbers]
    return numbers


def _with_power_of_ten(number: str) -> str:
    if number == "0":
        return number
    if "/" in number:
        value = rational(number, "a rate")
        power = Decimal(Interval(abs(value))._decimals(1)[0]).adjusted()
        number = f"({value / fmpq(10) ** power})e{power}"
    elif "e" not in number:
        zeros = len(number) - len(number.rstrip("0")) if "." not in number else 0
        number = format(Decimal(f"{number[: len(number) - zeros]}e{zeros}"), "e")
    mantissa, _, exponent = number.partition("e")
    return rf"{mantissa} \times 10^{{{int(exponent)}}}"
