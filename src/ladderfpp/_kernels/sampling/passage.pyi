from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

def fill_passage_times(
    out: NDArray[np.float64],
    width: int,
    ends: NDArray[np.int32],
    height: int,
    draw: Callable[[int], NDArray[np.float64]],
) -> None: ...
