import numpy as np
from numpy.typing import NDArray

SERIES_TERMS: int

def available_paths() -> list[str]: ...
def scale(
    out: NDArray[np.float64], values: NDArray[np.float64], factor: float, divides: bool, up: bool
) -> None: ...

class Evaluator:
    def __init__(
        self,
        u: int,
        cutoff: float,
        depths: bytes,
        numerator: list[float] | None = ...,
        denominator: list[float] | None = ...,
    ) -> None: ...
    def fill(
        self,
        lower: NDArray[np.float64],
        upper: NDArray[np.float64],
        rates: NDArray[np.float64],
        path: str,
    ) -> int: ...
