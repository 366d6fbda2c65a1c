"""Iteration in floats, with results that do not depend on the number of threads.

NumPy's `dot` and `@` may split a long sum among threads, so sums here go through `einsum`.
"""

from collections.abc import Callable, Sequence
from functools import wraps
from typing import ParamSpec, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from ladderfpp._kernels.search.sweeps import both, extrapolate, orthonormalise, subtract_from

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
    # The row that is filled next holds the last change and the last result meanwhile.
    basis, results = np.empty((2, memory, len(x)))
    known, result, change = 0, x.copy(), np.empty(len(x))
    for count in range(1, most + 1):
        change[:] = result
        step(result)
        largest = subtract_from(result, change)
        if count == most or not largest > tolerance:
            break
        if count > 1:
            subtract_from(change, basis[known])
            subtract_from(result, results[known])
            known = known + 1 if orthonormalise(basis, results, known) else 0
        extrapolate(basis, results, known, change, result, known % memory)
        known %= memory
    return result, count
