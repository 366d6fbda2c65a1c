import numpy as np
from numpy.typing import NDArray

def fill_passage_times(
    out: NDArray[np.float64],
    rates: list[float],
    height: int,
    generator: np.random.Generator,
    buffer: NDArray[np.float64],
) -> None: ...
