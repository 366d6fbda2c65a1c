from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ladderfpp._kernels.strips.front import Front
from ladderfpp._kernels.strips.table import Table

class Integers:
    def __init__(self, size: int) -> None: ...
    def extend(self, values: Sequence[int]) -> Integers: ...
    def __len__(self) -> int: ...
    def __getitem__(self, i: int) -> int: ...
    def refined(self, shift: int, corrections: NDArray[np.float64]) -> Integers: ...

def drifts(
    front: Front,
    table: Table,
    starts: NDArray[np.int64],
    vertices: NDArray[np.uint8],
    targets: NDArray[np.int32],
    potentials: Integers,
    scale: int,
    centre: int = 0,
) -> tuple[int, int, NDArray[np.float64]]: ...
