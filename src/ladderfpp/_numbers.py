"""What the user typed, turned into exact numbers or a clear error."""

import math
import numbers
import operator
import re
import sys
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from functools import reduce
from typing import Any, NamedTuple, SupportsIndex

from flint import fmpq, fmpz

from ladderfpp._kernels.core.rationals import coprime, lowest_terms
from ladderfpp._kernels.core.short_numbers import MAX_BITS as MAX_BITS
from ladderfpp._kernels.core.short_numbers import plain

MAX_DIGITS = 10**9
MAX_INDEX = 2**60

_DECIMAL = re.compile(r"([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?)(\d+))?", re.ASCII)
_GROUPING = re.compile(r"(?<=\d)_(?=\d)", re.ASCII)
_NAMED = re.compile(r"[+-]?(?:inf|infinity|nan)")
# By the bits after the point: the bits of the mantissa's field, and those of the exponent's.
_IEEE_FIELDS = {10: (10, 5), 23: (23, 8), 52: (52, 11), 63: (64, 15), 112: (112, 15)}


class Binary(NamedTuple):
    """mantissa * 2**exponent, which may be far too long to write out."""

    mantissa: int
    exponent: int


def describe(value: object) -> str:
    """A short text for a value in an error message, however large the value is."""
    parts = (getattr(value, "numerator", None), getattr(value, "denominator", None))
    if any(isinstance(part, int | fmpz) and part.bit_length() > 200 for part in parts):
        return f"a very long {type(value).__name__}"
    if not isinstance(value, str | numbers.Number | fmpz | fmpq | None):
        # Other libraries have an Interval or a Fraction too.
        home = _home(type(value))
        prefix = "" if home in ("builtins", "flint", "ladderfpp") else f"{home}."
        return f"an object of type {prefix}{type(value).__name__}"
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


def exact(value: Any, name: str, max_bits: int = MAX_BITS, *, balls: bool = False) -> fmpq | float:
    """The exact value of a number: an fmpq, or a float that is infinite or NaN.

    `balls` says that the caller takes balls and intervals too, so that an error can list them.
    """
    number = plain(value)
    if number is None:
        return _uncommon(value, name, max_bits, balls)
    check_length(number.height_bits(), value, name, max_bits)
    return number


def binary(value: Any) -> Binary | float | None:
    """A binary float of another library, read without the FPU; a float if it is infinite or NaN.

    The mantissa is odd or 0. Anything that is no such float gives None.
    """
    library = _library(value)
    if library == "gmpy2" and hasattr(value, "as_mantissa_exp"):
        return _normal(*value.as_mantissa_exp()) if value.is_finite() else float(value)
    if library == "sympy" and getattr(value, "is_Number", False) and not value.is_finite:
        return float(value)
    # A constant such as mpmath.pi has no exact value of its own, only a function that rounds it.
    is_float = library == "sympy" or (library == "mpmath" and not hasattr(value, "func"))
    if is_float and not hasattr(value, "_mpi_") and hasattr(value, "_mpf_"):
        return mpmath_binary(value._mpf_)
    if library == "numpy" and isinstance(value, sys.modules["numpy"].floating):
        places = sys.modules["numpy"].finfo(value.dtype).nmant
        return _ieee(value.tobytes(), places) if places in _IEEE_FIELDS else None
    return None


def mpmath_binary(parts: tuple[int, int, int, int]) -> Binary | float:
    """From mpmath's tuple, in which a mantissa of 0 with some exponent is a special value."""
    negative, mantissa, exponent, _ = parts
    if exponent and not mantissa:
        return {-456: math.inf, -789: -math.inf}.get(exponent, math.nan)
    return _normal(-mantissa if negative else mantissa, exponent)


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


def decimal_parts(part: str, text: str, name: str) -> tuple[str, str, int]:
    """The sign, the digits and the power of ten of a decimal, which is a part of the text."""
    if "," in part:
        raise ValueError(
            f"{name} has a comma: {describe(text)}; use a decimal point and no thousands separator"
        )
    part = part.strip().lower().replace("−", "-")
    match = _DECIMAL.fullmatch(_GROUPING.sub("", part) if "_" in part else part)
    if not match:
        raise ValueError(
            f"{name} is not a number: {describe(text)}; write it like '2', '0.1', '1/3' or '1e-30'"
        )
    sign, whole, fraction, exponent_sign, exponent_digits = match.groups("")
    exponent = int(fmpz(exponent_digits or 0)) * (-1 if exponent_sign == "-" else 1)
    return sign, (whole + fraction).lstrip("0"), exponent - len(fraction)


def _uncommon(value: Any, name: str, max_bits: int, balls: bool) -> fmpq | float:
    if isinstance(value, (str, Decimal)):
        return _parse(str(value), name, max_bits)
    if isinstance(value, float):
        return float(value)
    if _is_rational(value):
        number = coprime(int(value.numerator), int(value.denominator))
        check_length(number.height_bits(), value, name, max_bits)
        return number
    if _holds_one_number(value):
        return exact(value[()], name, max_bits)
    parts = binary(value)
    if parts is None:
        raise TypeError(_wrong_type(value, name, balls))
    if isinstance(parts, float):
        return parts
    mantissa, twos = parts
    check_length(max(mantissa.bit_length() + max(twos, 0), 1 - twos), value, name, max_bits)
    return coprime(mantissa << max(twos, 0), 1 << max(-twos, 0))


def _library(value: object) -> str:
    """Which of the libraries with floats of their own the value's class, or a base, comes from."""
    for kind in type(value).__mro__:
        if (home := _home(kind)) in ("gmpy2", "mpmath", "numpy", "sympy"):
            return home
    return ""


def _home(kind: type) -> str:
    return str(kind.__module__).partition(".")[0]


def _is_rational(value: object) -> bool:
    if isinstance(value, bool) or getattr(getattr(value, "dtype", None), "kind", "i") not in "iu":
        return False  # NumPy counts a timedelta as an integer
    return isinstance(value, (fmpz, fmpq, numbers.Rational))


def _holds_one_number(value: Any) -> bool:
    """Whether it is a NumPy array of no dimensions, whose entry is not masked and has no unit."""
    numpy = sys.modules.get("numpy")
    if numpy is None or not isinstance(value, numpy.ndarray) or value.ndim:
        return False
    return isinstance(value[()], (numpy.integer, numpy.floating))


def _wrong_type(value: Any, name: str, balls: bool) -> str:
    kinds = "arb, Interval, " if balls else ""
    message = (
        f"{name} must be an int, float, Fraction, Decimal, fmpq, mpf, {kinds}or a string like "
        f"'0.1' or '1/3', not {describe(value)}"
    )
    if _library(value) == "mpmath" and hasattr(value, "func"):
        return f"{message}, which changes with mpmath's precision; a unary + makes it an mpf"
    return message


def _normal(mantissa: SupportsIndex, exponent: SupportsIndex) -> Binary:
    number = operator.index(mantissa)
    twos = (number & -number).bit_length() - 1
    return Binary(number >> twos, operator.index(exponent) + twos) if number else Binary(0, 0)


def _ieee(memory: bytes, places: int) -> Binary | float:
    width, exponent_width = _IEEE_FIELDS[places]
    bits, largest = int.from_bytes(memory, sys.byteorder), (1 << exponent_width) - 1
    sign = -1 if bits >> (width + exponent_width) & 1 else 1
    field, fraction = bits >> width & largest, bits & ((1 << width) - 1)
    if field == largest:
        return math.nan if fraction % (1 << places) else sign * math.inf
    mantissa = fraction | (field > 0) << places
    return _normal(sign * mantissa, max(field, 1) - largest // 2 - places)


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
    sign, digits, exponent = decimal_parts(part, text, name)
    if not digits:
        return fmpq(0)
    length = max(len(digits) + max(exponent, 0), -exponent)
    check_length(-(-length * 100_000 // 30_103), text, name, max_bits)
    mantissa = -fmpz(digits) if sign == "-" else fmpz(digits)
    if exponent >= 0:
        return coprime(mantissa * fmpz(10) ** exponent, 1)
    return lowest_terms(mantissa, [(fmpz(2), -exponent), (fmpz(5), -exponent)])
