"""Exact grids of rates."""

import decimal
from decimal import Decimal

from flint import fmpq

from ladderfpp._interval import Interval
from ladderfpp._numbers import rational


def linear(start: fmpq, stop: fmpq, points: int) -> list[fmpq]:
    return [start + (stop - start) * k / max(points - 1, 1) for k in range(points)]


def logarithmic(start: fmpq, stop: fmpq, points: int) -> list[fmpq]:
    """Both ends as given, and between them short decimals in nearly constant ratio."""
    if start <= 0 or stop <= 0:
        raise ValueError("a logarithmic sweep needs positive --from and --to")
    if points <= 2 or start == stop:
        return linear(start, stop, points)
    # The step must survive the rounding, so nearby ends take more digits.
    closeness = Decimal(Interval(abs(stop - start) / min(start, stop))._decimals(1)[0]).adjusted()
    digits = max(6, 3 + len(str(points)) - closeness)
    if digits > 100:
        raise ValueError("--from and --to are too close for a logarithmic sweep; use a linear one")
    short, long = (
        decimal.Context(prec, Emin=-(10**8), Emax=10**8) for prec in (digits, digits + 30)
    )
    with decimal.localcontext(long):
        first, last = (Decimal(Interval(end)._decimals(long.prec)[0]).ln() for end in (start, stop))
        inner = ((first + (last - first) * k / (points - 1)).exp() for k in range(1, points - 1))
        return [start, *(rational(short.plus(point), "a grid point") for point in inner), stop]
