from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ladderfpp._kernels.columns.states import States

_Indices: TypeAlias = NDArray[np.int32]
_Vector: TypeAlias = NDArray[np.float64]

def parents(
    states: States,
    chosen: _Indices,
    up: bool,
    levels: NDArray[np.int64],
    old: int,
    allowances: NDArray[np.int64],
    onward: NDArray[np.uint8],
) -> tuple[_Indices, NDArray[np.uint8]]: ...
def gather(
    order: _Indices, parents: _Indices, levels: NDArray[np.uint8], heavy: _Vector, mass: _Vector
) -> _Indices: ...
def inherit(order: _Indices, parents: _Indices, images: _Indices) -> None: ...
def push(targets: _Indices, chances: _Vector, mass: _Vector, size: int) -> _Vector: ...
def pull(targets: _Indices, chances: _Vector, later: _Vector) -> _Vector: ...
