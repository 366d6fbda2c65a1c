"""Bounds on the speed for whole arrays of rates."""

import math
from collections.abc import Callable, Iterator, Sequence, Sized
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ladderfpp._arguments.rates import rate
from ladderfpp._interval import Interval
from ladderfpp._kernels.core.fpu import DefaultRounding
from ladderfpp._kernels.symmetric.doubles import Evaluator, available_paths, scale
from ladderfpp._symmetric.double_tables import evaluator
from ladderfpp._symmetric.family import Family
from ladderfpp._work import limits
from ladderfpp._work.costs import Cost

Doubles = NDArray[np.float64]
Mask = NDArray[np.bool_]

_FASTEST_PATH = available_paths()[0]
_SLICE = 2**20  # Ctrl-C is seen between slices
_LAST_EXACT_INTEGER = 2**53
_MOST_AXES = 32  # for NumPy's iterator


def speed_bounds(
    family: Family,
    vertical: Any,
    horizontal: tuple[float, float],
    exact_speed: Callable[[Any], Interval],
    path: str = _FASTEST_PATH,
) -> tuple[Doubles, Doubles]:
    """`horizontal` bounds that rate. Entries that are not doubles are given to exact_speed."""
    with DefaultRounding():
        given = _as_array(vertical)
        whole = given if hasattr(vertical, "__array__") else vertical
        masked = False
        for array in _arrays_in([whole], given.ndim):
            _require_real(array)  # among objects, NumPy has turned a date into an integer
            masked |= hasattr(array, "mask") and isinstance(array, np.ma.MaskedArray)
        mask = _mask(whole, given.shape) if masked else None
        given = np.asarray(given)
        rates = _as_doubles(given)
        if mask is not None:
            rates = np.where(mask.ravel(), 1.0, rates)
        # One block: malloc hands a freed pair back to the system, and page faults double the time.
        lower, upper = np.empty((2, rates.size))
        kernel = evaluator(family)
        slices = (slice(start, start + _SLICE) for start in range(0, rates.size, _SLICE))
        if sum(_fill(kernel, lower[s], upper[s], rates[s], horizontal, path) for s in slices):
            left = np.flatnonzero(np.isnan(lower) | np.isnan(upper))
            _check(given, left)
            for position in left:
                lower[position], upper[position] = exact_speed(given.flat[position])._floats()
    return _masked(lower.reshape(given.shape), mask), _masked(upper.reshape(given.shape), mask)


def _fill(
    kernel: Evaluator,
    lower: Doubles,
    upper: Doubles,
    rates: Doubles,
    horizontal: tuple[float, float],
    path: str,
) -> bool:
    """Write the bounds, by Theorem 4 of docs/proofs/doubles.md; true if any is left as NaN."""
    slow, fast = horizontal
    if slow == fast == 1:
        return kernel.fill(lower, upper, rates, path) > 0
    lam, unused = np.empty((2, rates.size))
    scale(lam, rates, slow, divides=True, up=False)
    failures = kernel.fill(lower, unused, lam, path)
    scale(lower, lower, slow, divides=False, up=False)
    scale(lam, rates, fast, divides=True, up=True)
    failures += kernel.fill(unused, upper, lam, path)
    scale(upper, upper, fast, divides=False, up=True)
    return failures > 0


def _check(given: NDArray[Any], positions: NDArray[np.intp]) -> None:
    """Raise, before any slow work, for the first entry that is no rate or if there are too many."""
    for position in positions:
        index = ", ".join(map(str, np.unravel_index(position, given.shape)))
        rate(given.flat[position], f"vertical[{index}]" if index else "vertical", infinite=True)
    limits.require(Cost(positions.size * 5e-5), "an array of so many non-doubles")


def _as_array(vertical: Any) -> NDArray[Any]:
    if isinstance(vertical, bytearray) or (type(vertical) is memoryview and vertical.format == "B"):
        raise TypeError("vertical must hold real numbers, not bytes")
    if isinstance(vertical, range):  # its len() can overflow
        _require_room(min((vertical.stop - vertical.start) // vertical.step, 2**70))
    if isinstance(vertical, Sized) and not isinstance(vertical, np.ndarray):
        _require_room(3 * len(vertical))  # its entries may yet have to become objects
    if isinstance(vertical, list | tuple | range) and len(vertical) > _SLICE:
        starts = range(0, len(vertical), _SLICE)
        return np.concatenate([_as_array(vertical[start : start + _SLICE]) for start in starts])
    # NumPy would round a long int in a list that also holds floats.
    given = np.asanyarray(vertical, dtype=None if hasattr(vertical, "__array__") else object)
    _require_real(given)
    _require_room(given.size)
    return given


def _require_real(array: NDArray[Any]) -> None:
    if array.dtype.kind not in "fiuOU":
        raise TypeError(f"vertical must hold real numbers, not the dtype {array.dtype}")
    if array.dtype.kind in "OU" and array.ndim > _MOST_AXES:
        raise ValueError(f"vertical has {array.ndim} dimensions, and the limit is {_MOST_AXES}")


def _require_room(size: int) -> None:
    limits.require(Cost(0.0, 32 * size), "the array vertical")


def _as_doubles(given: NDArray[Any]) -> Doubles:
    """The entries as a row of doubles, with NaN for each that would have to be rounded."""
    if given.dtype.kind == "O" and set(map(type, given.flat)) == {float}:
        return given.astype(np.float64).ravel()
    if given.dtype.kind in "OU":
        return np.fromiter(map(_as_double, given.flat), np.float64, given.size)
    if given.dtype.kind == "f" and given.dtype.itemsize <= 8:
        return np.require(given, np.float64, ["C", "A"]).ravel()
    with np.errstate(all="ignore"):
        doubles = given.astype(np.float64)
        exact = doubles == given if given.dtype.kind == "f" else doubles < _LAST_EXACT_INTEGER
    return np.where(exact, doubles, np.nan).ravel()


def _as_double(entry: object) -> float:
    if isinstance(entry, float) or (type(entry) is int and 0 <= entry <= _LAST_EXACT_INTEGER):
        return entry
    return math.nan


def _is_nesting(kind: type) -> bool:
    return issubclass(kind, Sequence) and kind not in (range, memoryview)


def _arrays_in(parts: list[Any], depth: int) -> Iterator[NDArray[Any]]:
    """Those that lie in lists up to this deep. Going level by level keeps the loops in C."""
    kinds = set(map(type, parts))
    if any(issubclass(kind, np.ndarray) for kind in kinds):
        yield from (part for part in parts if isinstance(part, np.ndarray))
    if depth and (nesting := set(filter(_is_nesting, kinds))):
        inner = chain.from_iterable(part for part in parts if type(part) in nesting)
        yield from _arrays_in(list(inner), depth - 1)


def _mask(part: Any, shape: tuple[int, ...]) -> Mask:
    # A part of another shape is an entry of a ragged list, and is refused later.
    if isinstance(part, np.ma.MaskedArray) and part.shape == shape:
        return np.broadcast_to(part.mask, shape)
    if shape and _is_nesting(type(part)):
        return np.array([_mask(item, shape[1:]) for item in part], bool).reshape(shape)
    return np.zeros(shape, bool)


def _masked(bounds: Doubles, mask: Mask | None) -> Doubles:
    if mask is None:
        return bounds
    bounds[mask] = np.nan  # code that drops the mask must not find a number there
    return np.ma.MaskedArray(bounds, mask.copy(), fill_value=np.nan)
