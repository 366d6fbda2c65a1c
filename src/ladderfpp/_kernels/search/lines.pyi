import numpy as np
from numpy.typing import NDArray

from ladderfpp._kernels.search.integers import Integers

def written(states: NDArray[np.uint64], potentials: Integers, first: int) -> str: ...
def parsed(block: bytes) -> tuple[NDArray[np.uint64], Integers] | None: ...
