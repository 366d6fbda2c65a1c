from ladderfpp._kernels.core.ball import Ball
from ladderfpp._kernels.recurrence.integers import Integers

EXACT: int
LEAF_BITS: int

def run_steps(
    polynomials: Integers, radii: Integers | None, start: Integers, first: int, stop: int, prec: int
) -> list[list[Ball]]: ...
