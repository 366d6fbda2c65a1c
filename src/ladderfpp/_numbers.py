"""What the user typed, turned into exact numbers or a clear error."""

import math
import numbers
import operator
import re
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from functools import reduce
from typing import Any, SupportsIndex

from flint import fmpq, fmpz

from ladderfpp._kernels.core.rationals import coprime, lowest_terms

MAX_DIGITS = 10**9
MAX_INDEX = 2**60
MAX_BITS = 2**22  # of a numerator or a denominator: enough for 1e-1000000

_DECIMAL = re.compile(r"([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?)(\d+))?", re.ASCII)
_NAMED = re.compile(r"[+-]?(?:inf|infinity|nan)")
_ACCEPTED = "an int, float, Fraction, Decimal, fmpq, arb, Interval or a string like '0.1' or '1/3'"


def describe(value: object) -> str:
    """A short text for a value in an error message, however large the value is."""
    parts = (getattr(value, "numerator", None), getattr(value, "denominator", None))
    if any(isinstance(part, int | fmpz) and part.bit_length() > 200 for part in parts):
        return f"a very long {type(value).__name__}"
    if not isinstance(value, str | numbers.Number | fmpz | fmpq | None):
        return f"an object of type {type(value).__name__}"
    text = str(value) if isinstance(value, Fraction) else repr(value)
    return text if len(text) <= 60 else f"{text[:40]}...{text[-15:]}"


def integer(value: SupportsIndex, name: str, least: int = 0, most: int = MAX_INDEX) -> int:
    """An integer argument in [least, most]."""
    try:
        number = operator.index(value)
    except TypeError:
        number = None
    if number is None or isinstance(value, bool):
        raise TypeError(f"{name} must be an integer, not {describe(value)}")
    if not least <= number <= most:
        raise ValueError(f"{name} must be from {least:,} to {most:,}, not {describe(number)}")
    return number


def digit_count(digits: SupportsIndex) -> int:
    return integer(digits, "digits", 1, MAX_DIGITS)


def exact(value: Any, name: str, max_bits: int = MAX_BITS) -> fmpq | float:
    """The exact value of a number: an fmpq, or a float that is infinite or NaN."""
    numerator: int | fmpz
    denominator: int | fmpz
    kind = type(value)
    if isinstance(value, str | Decimal):
        return _parse(str(value), name, max_bits)
    if kind is Fraction or kind is int:
        numerator, denominator = map(int, value.as_integer_ratio())  # it may hold NumPy integers
    elif isinstance(value, fmpq | fmpz):
        numerator, denominator = value.numerator, value.denominator
    elif kind is bool or getattr(getattr(value, "dtype", None), "kind", "f") not in "iuf":
        raise TypeError(f"{name} must be {_ACCEPTED}, not {describe(value)}")
    elif isinstance(value, numbers.Rational):
        numerator, denominator = int(value.numerator), int(value.denominator)
    elif isinstance(value, float) or (isinstance(value, numbers.Real) and hasattr(value, "dtype")):
        try:
            numerator, denominator = value.as_integer_ratio()  # type: ignore[union-attr]
        except (OverflowError, ValueError):
            return float(value)
    else:
        raise TypeError(f"{name} must be {_ACCEPTED}, not {describe(value)}")
    check_length(max(numerator.bit_length(), denominator.bit_length()), value, name, max_bits)
    return coprime(numerator, denominator)


def rational(value: object, name: str) -> fmpq:
    """A finite exact number."""
    number = exact(value, name)
    if isinstance(number, float):
        raise ValueError(f"{name} must be finite, not {describe(value)}")
    return number


def check_length(bits: float, value: object, name: str, max_bits: int = MAX_BITS) -> None:
    if bits > max_bits:
        raise ValueError(
            f"{name} is too large, too small or too long: {describe(value)} needs a numerator or "
            f"denominator of more than {int(max_bits * math.log10(2)):,} digits"
        )


def log2(number: fmpq) -> float:
    """An estimate of log2 |number| that cannot overflow; -inf for 0."""
    return math.log2(abs(int(number.p))) - math.log2(int(number.q)) if number else -math.inf


def common_denominator(denominators: Iterable[fmpz]) -> fmpz:
    return reduce(fmpz.lcm, denominators, fmpz(1))


def _parse(text: str, name: str, max_bits: int) -> fmpq | float:
    top, slash, bottom = text.partition("/")
    if _NAMED.fullmatch(text.strip().lower()):
        return float(text.strip())
    number = _parse_decimal(top, text, name, max_bits)
    if slash:
        divisor = _parse_decimal(bottom, text, name, max_bits)
        if not divisor:
            raise ValueError(f"{name} divides by zero: {describe(text)}")
        number /= divisor
        check_length(number.height_bits(), text, name, max_bits)
    return number


def _parse_decimal(part: str, text: str, name: str, max_bits: int) -> fmpq:
    if "," in part:
        raise ValueError(
            f"{name} has a comma: {describe(text)}; use a decimal point and no thousands separator"
        )
    match = _DECIMAL.fullmatch(part.strip().lower().replace("−", "-"))
    if not match:
        raise ValueError(
            f"{name} is not a number: {describe(text)}; write it like '2', '0.1', '1/3' or '1e-30'"
        )
    sign, whole, fraction, exponent_sign, exponent_digits = match.groups("")
    # Twenty digits of the exponent are enough to know that it is absurd.
    exponent = int(exponent_sign + (exponent_digits.lstrip("0")[:20] or "0")) - len(fraction)
    digits = (whole + fraction).lstrip("0")
    if not digits:
        return fmpq(0)
    check_length(max(len(digits) + max(exponent, 0), -exponent) / 0.30103, text, name, max_bits)
    mantissa = -fmpz(digits) if sign == "-" else fmpz(digits)
    if exponent >= 0:
        return coprime(mantissa * fmpz(10) ** exponent, 1)
    return lowest_terms(mantissa, [(fmpz(2), -exponent), (fmpz(5), -exponent)])
