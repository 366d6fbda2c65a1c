"""Rows that stay true when pandas reads them as doubles: docs/proofs/floats.md."""

from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, Context, Decimal

from flint import fmpq

from ladderfpp._interval import Interval

_DIGITS = 17
_SHRINK = Decimal("0.999999999999999")  # 1 - ε, where ε is from Lemma 1
_LEAST, _MOST = Decimal("1e-307"), Decimal("1e308")
_UP = Context(_DIGITS, ROUND_CEILING, MIN_EMIN, MAX_EMAX)


def argument(point: fmpq) -> str:
    """A text that is read as a double within a factor 1 ± ε of the point."""
    number = Decimal(Interval(point)._decimals(_DIGITS)[0])
    if number and not _LEAST <= number.copy_abs() <= _MOST:
        raise ValueError("--floats needs a grid within 1e-307 and 1e308, the range of a double")
    return _scientific(number)


def bounds(value: Interval | fmpq) -> tuple[str, str]:
    """Lemma 2: the ends moved outward, by one step for reading them and one for the rate."""
    lower, upper = map(Decimal, Interval(value)._decimals(_DIGITS))
    return _scientific(_above(lower.copy_negate()).copy_negate()), _scientific(_above(upper))


def _above(number: Decimal) -> Decimal:
    for _ in range(2):
        number = max(_UP.multiply(number, _SHRINK), _UP.divide(number, _SHRINK))
    if number > 0:
        return Decimal("inf") if number > _MOST else max(number, _LEAST)
    return Decimal(0) if number.copy_abs() < _LEAST else max(number, _MOST.copy_negate())


def _scientific(number: Decimal) -> str:
    """With no leading zeros, which pandas counts among the 17 digits that it reads."""
    if number.is_infinite():
        return str(float(number))
    return f"{_UP.normalize(number):e}" if number else "0.0"
