from ladderfpp._kernels.core.ball import Ball
from ladderfpp._kernels.recurrence.integers import Integers

EXACT: int

def leaf_bits(prec: int) -> int: ...
def stepping_pays(
    order: int, count: int, step_bits: float, start_bits: float, prec: int
) -> bool: ...
def run_steps(
    polynomials: Integers, radii: Integers | None, start: Integers, first: int, stop: int, prec: int
) -> list[list[Ball]]: ...
