from flint import fmpz

from ladderfpp._kernels.core.ball import Ball

def sums(
    r: tuple[tuple[fmpz, fmpz], tuple[fmpz, fmpz]],
    vertical: fmpz,
    start: int,
    kappa: fmpz,
    threshold: fmpz,
    cutoff: int,
    prec: int,
) -> tuple[tuple[Ball, Ball], tuple[Ball, Ball]]: ...
