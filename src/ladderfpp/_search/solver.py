"""Iteration in floats, with results that do not depend on the number of threads.

NumPy's `dot` and `@` may split a long sum among threads, so sums here go through `einsum`.
"""

from collections.abc import Callable, Sequence
from functools import wraps
from typing import ParamSpec, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from ladderfpp._kernels.search.sweeps import both

P = ParamSpec("P")
T = TypeVar("T")
Vector: TypeAlias = NDArray[np.float64]


def parallel(calls: Sequence[Callable[[], T]]) -> list[T]:
    """The result of each call, computed on as many threads as the job can spare."""
    if len(calls) < 2:
        return [call() for call in calls]
    half = len(calls) // 2
    left, right = both(lambda: parallel(calls[:half]), lambda: parallel(calls[half:]))
    return left + right


def quietly(function: Callable[P, T]) -> Callable[P, T]:
    """Whatever the thread's settings, NumPy may overflow and underflow without a word."""

    @wraps(function)
    def quiet(*arguments: P.args, **keywords: P.kwargs) -> T:
        with np.errstate(all="ignore"):
            return function(*arguments, **keywords)

    return quiet


def dot(x: Vector, y: Vector) -> float:
    return float(np.einsum("i,i", x, y))


def fixed_point(
    step: Callable[[Vector], None], x: Vector, tolerance: float, most: int, memory: int = 4
) -> tuple[Vector, int]:
    """A vector that step(x), which works in place, changes by at most `tolerance` in each entry.

    This is Anderson's acceleration, restarted after `memory` steps. It also returns the number
    of steps, and gives up after `most`.
    """
    # Differences of successive changes, made orthonormal, and the same combinations of results.
    basis, results = np.empty((2, memory, len(x)))
    known, previous = 0, None
    for count in range(1, most + 1):
        result = x.copy()
        step(result)
        change = result - x
        if count == most or not max(change.max(), -change.min()) > tolerance:
            break
        if previous is not None:
            known %= memory
            new = np.subtract(change, previous[0], out=basis[known])
            np.subtract(result, previous[1], out=results[known])
            before = dot(new, new)
            if known:
                shares = np.einsum("ki,i", basis[:known], new)
                new -= np.einsum("k,ki", shares, basis[:known])
                results[known] -= np.einsum("k,ki", shares, results[:known])
            after = dot(new, new)
            if after > 1e-20 * before:
                new /= after**0.5
                results[known] /= after**0.5
                known += 1
            else:
                known = 0
        previous = change, result
        x = result - np.einsum("k,ki", np.einsum("ki,i", basis[:known], change), results[:known])
    return result, count
