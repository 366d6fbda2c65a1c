from typing import Any

import numpy as np
from numpy.typing import NDArray

from ladderfpp._kernels.front.front import Front
from ladderfpp._kernels.search.table import Table

def rows(front: Front, table: Table, start: int, stop: int) -> list[NDArray[Any]]: ...
def ranks(front: Front, table: Table, start: int, stop: int) -> NDArray[np.float64]: ...
def proposals(
    front: Front, table: Table, start: int, times: NDArray[np.float64], floor: float
) -> list[NDArray[Any]]: ...
