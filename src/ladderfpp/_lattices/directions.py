"""A direction as users give it, and as the integers that stand for it."""

import math
from collections.abc import Sequence
from typing import Any

from ladderfpp._graphs.graph import Vector
from ladderfpp._numbers import common_denominator, describe, rational
from ladderfpp.checker import MAX_BITS


def read_direction(direction: Any, dimension: int) -> Vector:
    """The shortest integer vector that points that way. By default it is the first axis."""
    if direction is None:
        return (1,) + (0,) * (dimension - 1)
    if getattr(direction, "ndim", None) == 1:
        direction = list(direction)
    if isinstance(direction, str | bytes | bytearray | memoryview) or not isinstance(
        direction, Sequence
    ):
        example = (1,) * dimension
        raise TypeError(f"direction must be a tuple such as {example}, not {describe(direction)}")
    if len(direction) != dimension:
        raise ValueError(
            f"direction must have {dimension} entries, as the lattice has {dimension} dimensions, "
            f"not {len(direction)}"
        )
    entries = [rational(x, f"direction[{i}]") for i, x in enumerate(direction)]
    if not any(entries):
        raise ValueError("direction must not be zero")
    unit = common_denominator(x.q for x in entries)
    whole = [(x * unit).p for x in entries]
    if max(x.bit_length() for x in whole) > MAX_BITS:
        raise ValueError(f"direction is too long: as integers it needs over {MAX_BITS:,} bits")
    divisor = math.gcd(*map(int, whole))
    return tuple(int(x) // divisor for x in whole)
