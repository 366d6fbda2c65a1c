from flint import fmpq

from ladderfpp._kernels.core.ball import Ball

def pair(u: int, b: fmpq, top: int, count: int, prec: int) -> tuple[Ball, Ball] | None: ...
