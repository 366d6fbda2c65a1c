"""Bounds on the speed for whole arrays of rates."""

import math
from collections.abc import Callable, Sized
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ladderfpp._arguments.rates import rate
from ladderfpp._interval import Interval
from ladderfpp._kernels.symmetric.doubles import DefaultRounding, available_paths
from ladderfpp._symmetric.double_tables import evaluator
from ladderfpp._symmetric.family import Family
from ladderfpp._work import limits
from ladderfpp._work.costs import Cost

Doubles = NDArray[np.float64]

_FASTEST_PATH = available_paths()[0]
_SLICE = 2**20  # Ctrl-C is seen between slices
_LAST_EXACT_INTEGER = 2**53


def speed_bounds(
    family: Family, vertical: Any, exact_speed: Callable[[Any], Interval], path: str = _FASTEST_PATH
) -> tuple[Doubles, Doubles]:
    """Entries that the kernel cannot take, such as 1/3, are given to exact_speed."""
    with DefaultRounding():
        given = _as_array(vertical)
        rates = _as_doubles(given).ravel()
        # One block: malloc hands a freed pair back to the system, and page faults double the time.
        lower, upper = np.empty((2, rates.size))
        fill = evaluator(family).fill
        slices = (slice(start, start + _SLICE) for start in range(0, rates.size, _SLICE))
        if sum(fill(lower[part], upper[part], rates[part], path) for part in slices):
            left = np.flatnonzero(np.isnan(lower))
            for position in left:
                index = ", ".join(map(str, np.unravel_index(position, given.shape)))
                entry = given.flat[position]
                rate(entry, f"vertical[{index}]" if index else "vertical", infinite=True)
            limits.require(Cost(left.size * 5e-5), "an array of so many non-doubles")
            for position in left:
                lower[position], upper[position] = _outward(exact_speed(given.flat[position]))
    return lower.reshape(given.shape), upper.reshape(given.shape)


def _as_array(vertical: Any) -> NDArray[Any]:
    if isinstance(vertical, Sized) and not isinstance(vertical, np.ndarray):
        _require_room(3 * len(vertical))  # its entries may yet have to become objects
    if isinstance(vertical, list | tuple | range) and len(vertical) > _SLICE:
        starts = range(0, len(vertical), _SLICE)
        return np.concatenate([_as_array(vertical[start : start + _SLICE]) for start in starts])
    # NumPy would round a long int in a list that also holds floats.
    given = np.asarray(vertical, dtype=None if hasattr(vertical, "__array__") else object)
    if given.dtype.kind not in "fiuOU":
        raise TypeError(f"vertical must hold real numbers, not the dtype {given.dtype}")
    _require_room(given.size)
    return given


def _require_room(size: int) -> None:
    limits.require(Cost(0.0, 32 * size), "the array vertical")


def _as_doubles(given: NDArray[Any]) -> Doubles:
    """The entries as doubles, with NaN for each that would have to be rounded."""
    if given.dtype.kind in "OU":
        return np.fromiter(map(_as_double, given.flat), np.float64, given.size)
    if given.dtype.kind == "f" and given.dtype.itemsize <= 8:
        return np.require(given, np.float64, ["C", "A"])
    with np.errstate(all="ignore"):
        doubles = given.astype(np.float64)
        exact = doubles == given if given.dtype.kind == "f" else doubles < _LAST_EXACT_INTEGER
    return np.where(exact, doubles, np.nan)


def _as_double(entry: object) -> float:
    if isinstance(entry, float) or (type(entry) is int and 0 <= entry <= _LAST_EXACT_INTEGER):
        return entry
    return math.nan


def _outward(speed: Interval) -> tuple[float, float]:
    low, high = speed.lower, speed.upper
    lower, upper = float(low), float(high)
    return (
        lower if lower <= low else math.nextafter(lower, -math.inf),
        upper if upper >= high else math.nextafter(upper, math.inf),
    )
