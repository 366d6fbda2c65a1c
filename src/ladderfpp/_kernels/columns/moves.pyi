import numpy as np
from numpy.typing import NDArray

from ladderfpp._kernels.columns.states import States

def moves(
    before: States,
    chosen: NDArray[np.int32],
    times: NDArray[np.uint64],
    routes: NDArray[np.int32],
    symmetries: NDArray[np.int32],
    after: States,
    targets: NDArray[np.int32],
    gains: NDArray[np.uint64],
) -> None: ...
