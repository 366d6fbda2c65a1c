from typing import Any

import numpy as np
from numpy.typing import NDArray

from ladderfpp._kernels.search.table import Table

class Window:
    def __init__(self, tables: object) -> None: ...

def vet(window: Window, table: Table) -> None: ...
def rows(window: Window, table: Table, start: int, stop: int) -> list[NDArray[Any]]: ...
def parents(window: Window, table: Table, start: int, stop: int) -> list[NDArray[Any]]: ...
def fit(
    window: Window,
    table: Table,
    sample: NDArray[np.int64],
    shares: NDArray[np.float64],
    effects: NDArray[np.float32],
    pace: float,
) -> None: ...
def proposals(
    window: Window,
    table: Table,
    start: int,
    masses: NDArray[np.float64],
    weights: NDArray[np.float64],
    gains: NDArray[np.float64],
    effects: NDArray[np.float32],
    later: float,
    least: float,
) -> list[NDArray[Any]]: ...
