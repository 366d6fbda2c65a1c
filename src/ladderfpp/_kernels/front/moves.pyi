from typing import Any

import numpy as np
from numpy.typing import NDArray

from ladderfpp._kernels.front.front import Front
from ladderfpp._kernels.search.table import Table

def rows(front: Front, table: Table, start: int, stop: int) -> list[NDArray[Any]]: ...
def ranks(front: Front, table: Table, start: int, stop: int) -> list[NDArray[np.float64]]: ...
def parents(
    front: Front, table: Table, older: int, start: int, stop: int
) -> list[NDArray[Any]]: ...
def proposals(
    front: Front,
    table: Table,
    worths: NDArray[np.float64],
    decays: NDArray[np.float64],
    start: int,
    visits: NDArray[np.float64],
    least: float,
) -> list[NDArray[Any]]: ...
