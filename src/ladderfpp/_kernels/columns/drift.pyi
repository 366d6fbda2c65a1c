from collections.abc import Sequence

import numpy as np
from flint import fmpq, fmpz
from numpy.typing import NDArray

from ladderfpp._kernels.search.integers import Integers

def means(
    targets: NDArray[np.int32],
    gains: NDArray[np.uint64],
    times: NDArray[np.uint64],
    weights: Sequence[int],
    scale: int,
    images: NDArray[np.int32],
    later: Integers,
) -> Integers: ...
def differences(values: Integers, potentials: Integers) -> tuple[int, int, NDArray[np.float64]]: ...
def reconstruct(residue: fmpz, modulus: fmpz) -> fmpq: ...
