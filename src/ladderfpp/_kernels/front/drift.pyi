import numpy as np
from numpy.typing import NDArray

from ladderfpp._kernels.front.front import Front
from ladderfpp._kernels.search.integers import Integers
from ladderfpp._kernels.search.table import Table

def drifts(
    front: Front,
    table: Table,
    first: int,
    starts: NDArray[np.int64],
    vertices: NDArray[np.uint8],
    targets: NDArray[np.int32],
    potentials: Integers,
    scale: int,
    centre: int = 0,
) -> tuple[int | None, int | None, NDArray[np.float64]]: ...
