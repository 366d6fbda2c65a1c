from typing import TypeAlias

from flint import fmpz

from ladderfpp._kernels.core.ball import Ball

_Pair: TypeAlias = tuple[fmpz, fmpz]

def sums(
    leaving: _Pair, roots: _Pair, steps: _Pair, weights: _Pair, start: int, cutoff: int
) -> tuple[tuple[Ball, Ball], tuple[Ball, Ball], int]: ...
