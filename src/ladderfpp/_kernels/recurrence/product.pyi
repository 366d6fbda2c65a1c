from flint import fmpz

from ladderfpp._kernels.core.ball import Ball

EXACT: int
LEAF_BITS: int

def newest_term(
    polynomials: list[list[fmpz]], column: list[fmpz], count: int, prec: int
) -> Ball: ...
