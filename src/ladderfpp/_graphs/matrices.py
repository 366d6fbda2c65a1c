"""From what the user typed to matrices of rates."""

from collections.abc import Sequence
from typing import Any

from ladderfpp._arguments.rates import Rate, Span, public, rate
from ladderfpp._numbers import describe
from ladderfpp.checker import MAX_WIDTH


def read_matrix(matrix: Any, name: str, *, infinite: bool = False) -> list[list[Rate]]:
    """A square matrix of rates, from nested lists or from the matrices of the usual libraries."""
    shape = getattr(matrix, "shape", None)
    if isinstance(shape, tuple) and len(shape) != 2:
        raise ValueError(f"{name} must be a square matrix, not an array of shape {shape}")
    if isinstance(shape, tuple) and max(shape) > MAX_WIDTH:
        raise ValueError(f"the width must be from 1 to {MAX_WIDTH}, but {name} has shape {shape}")
    for conversion in "toarray", "to_numpy", "tolist":
        if hasattr(matrix, conversion):
            matrix = getattr(matrix, conversion)()
    rows = _entries(matrix, name, "a list of rows")
    if not 0 < len(rows) <= MAX_WIDTH:
        raise ValueError(
            f"the width must be from 1 to {MAX_WIDTH}, but {name} has {len(rows)} rows"
        )
    rates = []
    for i, row in enumerate(rows):
        row = _entries(row, f"{name}[{i}]", "a list of rates")
        if len(row) != len(rows):
            raise ValueError(
                f"{name} must be square, but it has {len(rows)} rows, and {name}[{i}] has "
                f"{len(row)} entries"
            )
        rates.append([one_rate(x, f"{name}[{i}][{j}]", infinite) for j, x in enumerate(row)])
    return rates


def one_rate(value: Any, name: str, infinite: bool) -> Rate:
    try:
        return rate(value, name, infinite=infinite)
    except TypeError as error:  # its advice on arrays is for other models
        raise TypeError(str(error).partition("; for an array")[0]) from None


def _entries(values: Any, name: str, kind: str) -> Sequence[Any]:
    if getattr(values, "ndim", None) == 1 and hasattr(values, "tolist"):
        values = values.tolist()
    if isinstance(values, str | bytes | bytearray) or not isinstance(values, Sequence):
        raise TypeError(f"{name} must be {kind}, not {describe(values)}")
    return values


def require_symmetric(within: list[list[Rate]]) -> None:
    for i, row in enumerate(within):
        for j in range(i):
            if row[j] != within[j][i]:
                above, below = (_shown(value) for value in (within[j][i], row[j]))
                raise ValueError(
                    f"within must be symmetric, but within[{j}][{i}] is {above} and "
                    f"within[{i}][{j}] is {below}"
                )


def _shown(value: Rate) -> str:
    return f"{public(value):.17}" if isinstance(value, Span) else describe(public(value))
