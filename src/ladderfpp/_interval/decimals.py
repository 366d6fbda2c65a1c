"""The one place where decimals are rounded outward."""

from ladderfpp._interval.endpoint import Endpoint
from ladderfpp._kernels.core.ball import Ball
from ladderfpp._kernels.core.rationals import decimal_digits
from ladderfpp._work import costs, limits

_LOG10_OF_2 = 3010299956639811952137388947244930267681898814621, 10**49


def decimal_bound(end: Endpoint, digits: int, *, up: bool) -> str:
    """A decimal with that many significant digits, at least `end` if up and at most `end` if not.

    A value that has such a decimal is written exactly, with no trailing zeros.
    """
    if not end.sign:
        return "0"
    cost = costs.arithmetic(4 * digits, 20 + abs(end.size).bit_length())
    magnitude = end._replace(numerator=abs(end.numerator))
    text, exponent = limits.run(
        lambda: _round(magnitude, digits, up == (end.sign > 0)),
        cost,
        f"printing {digits:,} digits",
    )
    return ("-" if end.sign < 0 else "") + _place_point(text, exponent, digits)


def _round(end: Endpoint, digits: int, up: bool) -> tuple[str, int]:
    """The digits of a positive number, and the power of ten of the first."""
    scale = digits - (end.size - 1) * _LOG10_OF_2[0] // _LOG10_OF_2[1]
    # With this precision each operation is exact if the scaled number is an integer.
    prec = end.length + 4 * digits + abs(scale).bit_length() + 64
    ten, scaled = Ball(10, prec), Ball(end.numerator, prec).shifted(end.exponent)
    scaled = scaled * ten ** max(scale, 0) / (ten ** max(-scale, 0) * end.denominator)
    mantissa, shift = scaled.ends()[up]
    text = decimal_digits(mantissa << shift if shift >= 0 else mantissa >> -shift)
    exponent = len(text) - 1 - scale

    kept = text[:digits]
    if shift >= 0 and not text[digits:].strip("0"):
        return kept.rstrip("0"), exponent
    if not up:
        return kept, exponent
    head = kept.rstrip("9")
    if not head:
        return "1".ljust(digits, "0"), exponent + 1
    return (head[:-1] + str(int(head[-1]) + 1)).ljust(digits, "0"), exponent


def _place_point(text: str, exponent: int, digits: int) -> str:
    if -7 < exponent < 0:
        return "0." + "0" * (-exponent - 1) + text
    if 0 <= exponent < digits:
        whole, rest = text[: exponent + 1].ljust(exponent + 1, "0"), text[exponent + 1 :]
        return f"{whole}.{rest}" if rest else whole
    return f"{text[0]}{'.' if text[1:] else ''}{text[1:]}e{exponent:+}"
