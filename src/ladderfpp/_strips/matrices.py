"""From what the user typed to the edges of a periodic graph."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any, TypeAlias

from flint import fmpq, fmpz

from ladderfpp._arguments.rates import Rate, Span, bounds, public, rate
from ladderfpp._numbers import describe, log2
from ladderfpp._strips.graph import Edge, Graph, parts
from ladderfpp.checker import MAX_BITS, MAX_WIDTH

# The rate of the edges (x, i)-(x + forward, j), by (i, j, forward). If forward is 0, then i < j.
Rates: TypeAlias = dict[tuple[int, int, int], Span]

_GRID_BITS = MAX_BITS - 200  # rates that are too long are rounded outward to this many places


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


def merged(width: int, edges: Iterable[tuple[int, int, int, Rate]]) -> tuple[int, Rates]:
    """The simple graph: an infinite rate makes two rows one, loops go, and parallel edges add."""
    edges = list(edges)
    names = list(range(width))
    for i, j, _, value in edges:
        if isinstance(value, float):
            names = [names[i] if name == names[j] else name for name in names]
    rows = list(dict.fromkeys(names))
    rates: Rates = {}
    for i, j, forward, value in edges:
        i, j = rows.index(names[i]), rows.index(names[j])
        if not isinstance(value, float) and (forward or i != j) and bounds(value).high:
            edge = (i, j, 1) if forward else (min(i, j), max(i, j), 0)
            (low, high), before = bounds(value), rates.get(edge, (fmpq(), fmpq()))
            rates[edge] = Span(before[0] + low, before[1] + high)
    if not _lead_forward(rates):
        raise ValueError("no path leads forward: edges of positive rate must join all the columns")
    return len(rows), dict(sorted(rates.items()))


def _lead_forward(edges: Iterable[tuple[int, int, int]]) -> bool:
    return bool(parts([Edge(*edge, Fraction(1)) for edge in edges]))


def short_graph(width: int, rates: Rates) -> Graph:
    """The graph in numbers that a certificate can hold. Longer ones are rounded outward."""
    size = log2(max(ends.high for ends in rates.values()))
    exponent = round(size * math.log10(2)) if abs(size) > 100 else 0
    unit = fmpq(10) ** exponent
    scaled = {edge: (low / unit, high / unit) for edge, (low, high) in rates.items()}
    denominator = fmpz(1)
    for end in (end for ends in scaled.values() for end in ends):
        denominator = denominator.lcm(end.q)
        if denominator.bit_length() > _GRID_BITS:
            grid = fmpq(2) ** _GRID_BITS
            scaled = {
                edge: ((low * grid).floor() / grid, (high * grid).ceil() / grid)
                for edge, (low, high) in scaled.items()
            }
            break
    low, high = (
        tuple(
            Edge(*edge, Fraction(int(x.p), int(x.q)))
            for edge, x in zip(scaled, ends, strict=True)
            if x
        )
        for ends in zip(*scaled.values(), strict=True)
    )
    moving = _lead_forward(edge for edge, ends in rates.items() if ends.low)
    if not parts(low if moving else high):
        raise ValueError(
            "the rates are too far apart: every way forward has one below 1e-1100 of the largest"
        )
    return Graph(width, exponent, low, high)
