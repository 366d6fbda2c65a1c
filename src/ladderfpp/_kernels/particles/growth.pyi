from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ladderfpp._kernels.search.integers import Integers

_Starts: TypeAlias = NDArray[np.int64]
_Codes: TypeAlias = NDArray[np.uint16]
_Targets: TypeAlias = NDArray[np.int32]
_Vector: TypeAlias = NDArray[np.float64]

def exits(starts: _Starts, codes: _Codes, losses: _Vector, out: _Vector) -> None: ...
def pull(
    starts: _Starts,
    codes: _Codes,
    targets: _Targets,
    gains: _Vector,
    exits: _Vector,
    growth: float,
    least: float,
    weights: _Vector,
) -> None: ...
def push(
    starts: _Starts,
    codes: _Codes,
    targets: _Targets,
    gains: _Vector,
    exits: _Vector,
    growth: float,
    waiting: _Vector,
    masses: _Vector,
) -> None: ...
def flows(
    starts: _Starts,
    codes: _Codes,
    targets: _Targets,
    masses: _Vector,
    weights: _Vector,
    out: _Vector,
) -> None: ...
def greatest_growth(
    starts: _Starts,
    codes: _Codes,
    targets: _Targets,
    gains: Integers,
    losses: Integers,
    weights: Integers,
) -> tuple[int, int]: ...
