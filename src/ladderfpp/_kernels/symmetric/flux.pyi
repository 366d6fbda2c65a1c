from flint import fmpq

from ladderfpp._interval import Interval
from ladderfpp._kernels.core.ball import Ball

def symmetric_speed(u: int, vertical: fmpq, horizontal: fmpq, prec: int, inverse: bool) -> Ball: ...
def rails_speed(
    fast: fmpq, slow: fmpq, vertical: fmpq, prec: int, inverse: bool, quick: bool
) -> Ball | None: ...
def quick_speed(
    u: int, rates: tuple[object, ...], digits: object, method: object, inverse: bool
) -> Interval | None: ...
