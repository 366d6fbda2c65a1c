from collections.abc import Callable
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

_S = TypeVar("_S")
_T = TypeVar("_T")

def pull(
    starts: NDArray[np.int64],
    targets: NDArray[np.int32],
    weights: NDArray[np.float32],
    rewards: NDArray[np.float64],
    stays: NDArray[np.float64],
    charge: float,
    x: NDArray[np.float64],
) -> None: ...
def push(
    starts: NDArray[np.int64],
    targets: NDArray[np.int32],
    weights: NDArray[np.float32],
    waiting: NDArray[np.float64],
    visits: NDArray[np.float64],
) -> None: ...
def subtract_from(x: NDArray[np.float64], y: NDArray[np.float64]) -> float: ...
def orthonormalise(basis: NDArray[np.float64], results: NDArray[np.float64], new: int) -> bool: ...
def extrapolate(
    basis: NDArray[np.float64],
    results: NDArray[np.float64],
    known: int,
    change: NDArray[np.float64],
    result: NDArray[np.float64],
    spare: int,
) -> None: ...
def both(first: Callable[[], _S], second: Callable[[], _T]) -> tuple[_S, _T]: ...
