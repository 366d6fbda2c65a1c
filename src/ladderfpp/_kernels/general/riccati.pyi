from typing import TypeAlias

from ladderfpp._kernels.core.ball import Ball

_Balls: TypeAlias = tuple[Ball, ...]

def continued_fraction(
    last: _Balls, diagonals: _Balls, step: Ball, swap: bool, depth: int, prec: int
) -> _Balls: ...
def taylor_step(
    m: _Balls, u: _Balls, weights: _Balls, exponents: _Balls, terms: int, prec: int
) -> list[_Balls]: ...
