from collections.abc import Callable

from flint import fmpz

from ladderfpp._kernels.core.ball import Ball

SHORT_ORDER: int

def exact_term(
    modulus: list[fmpz], initial: list[fmpz], n: int, watch: Callable[[int, int], None]
) -> fmpz: ...
def weights(denominator: list[Ball], ones: int, n: int, prec: int) -> list[Ball]: ...
