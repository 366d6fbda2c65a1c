from collections.abc import Callable
from typing import final

import numpy as np
from numpy.typing import NDArray

from ladderfpp._kernels.search.table import Table

@final
class Flood:
    @property
    def cells(self) -> Table: ...
    @property
    def times(self) -> NDArray[np.float64]: ...
    @property
    def reached(self) -> NDArray[np.float64]: ...
    @property
    def shortest(self) -> float: ...
    def __init__(
        self,
        first: NDArray[np.int32],
        steps: NDArray[np.int32],
        moves: NDArray[np.uint64],
        guard: NDArray[np.uint64],
        draw: Callable[[int], NDArray[np.float64]],
    ) -> None: ...
    def start(self, side: int, cells: NDArray[np.uint64], sites: NDArray[np.int32]) -> None: ...
    def advance(self, most_cells: int, until: float = -1) -> bool: ...
