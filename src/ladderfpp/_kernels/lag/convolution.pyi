import numpy as np
from flint import fmpz_poly
from numpy.typing import NDArray

def averages(values: NDArray[np.int64], weights: fmpz_poly) -> NDArray[np.int64]: ...
