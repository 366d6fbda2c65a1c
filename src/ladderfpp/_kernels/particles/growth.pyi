from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ladderfpp._kernels.search.integers import Integers

_Starts: TypeAlias = NDArray[np.int64]
_Codes: TypeAlias = NDArray[np.uint8]
_Targets: TypeAlias = NDArray[np.int32]
_Vector: TypeAlias = NDArray[np.float64]

def exits(starts: _Starts, codes: _Codes, deaths: _Codes, rates: _Vector, out: _Vector) -> None: ...
def pull(
    starts: _Starts,
    codes: _Codes,
    targets: _Targets,
    rates: _Vector,
    exits: _Vector,
    growth: float,
    floor: float,
    weights: _Vector,
) -> None: ...
def push(
    starts: _Starts,
    codes: _Codes,
    targets: _Targets,
    rates: _Vector,
    exits: _Vector,
    growth: float,
    waiting: _Vector,
    masses: _Vector,
) -> None: ...
def mean_flow(
    starts: _Starts,
    codes: _Codes,
    targets: _Targets,
    rates: _Vector,
    masses: _Vector,
    weights: _Vector,
) -> float: ...
def greatest_growth(
    starts: _Starts,
    codes: _Codes,
    targets: _Targets,
    deaths: _Codes,
    rates: Integers,
    weights: Integers,
) -> tuple[int, int]: ...
