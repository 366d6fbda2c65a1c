"""The one place where decimals are rounded outward. See docs/proofs/intervals.md."""

from ladderfpp._kernels.core cimport binding as c
from ladderfpp._kernels.core.binding cimport ARF_PREC_EXACT, arb_t, arf_t, fmpz
from ladderfpp._kernels.core.rationals cimport digits_of, to_int
from ladderfpp._kernels.interval cimport arf as f, endpoint
from ladderfpp._kernels.interval.endpoint cimport direction

import flint

from ladderfpp._kernels.core.ball import Ball

cdef enum:
    HOLDS_GIL = 5000  # digits


cdef slong written_digits(const End *x, slong places, Py_UCS4 style) noexcept:
    """About how many digits `decimal_bound` computes, and no fewer."""
    cdef fmpz one = 1
    if style != "f" or c.fmpz_cmp(&x.top.exp, &one) < 0:
        return places + 1
    return places + 1 + (x.top.exp if c.fmpz_bits(&x.top.exp) < 58 else 1LL << 58) // 3


cdef str decimal_bound(const End *x, slong places, Py_UCS4 style, bint up):
    """A decimal that is at least x if `up`, and at most x if not.

    In the styles "f" and "e" it has that many places after the point, as for a float. In the style
    "g" it has that many significant digits, but no trailing zeros if it is x itself.
    """
    cdef int sign = endpoint.sign(x)
    cdef bint exact
    cdef str text
    if style == "f":
        text = scaled_digits(x, places, written_digits(x, places, style), up, &exact)
        sign *= text != "0"
        text = text.zfill(places + 1)
        text = with_point(text, len(text) - places)
    elif style == "e":
        text, exponent = leading_digits(x, places + 1, up, &exact)
        text = with_point(text, 1) + exponent_text(exponent, 2)
    elif sign == 0:
        text = "0"
    else:
        text, exponent = leading_digits(x, places, up, &exact)
        text = shortest_notation(text.rstrip("0") if exact else text, exponent, places)
    return "-" + text if sign < 0 else text


cdef str shortest_notation(str text, exponent, slong digits):
    if 0 <= exponent < digits:
        return with_point(text.ljust(exponent + 1, "0"), exponent + 1)
    if -7 < exponent < 0:
        return "0." + "0" * (-exponent - 1) + text
    return with_point(text, 1) + exponent_text(exponent, 1)


cdef str with_point(str text, Py_ssize_t whole):
    return f"{text[:whole]}.{text[whole:]}" if len(text) > whole else text


cdef str exponent_text(exponent, int width):
    magnitude = flint.fmpz(abs(exponent))
    return ("e-" if exponent < 0 else "e+") + digits_of(c.fmpz_of(magnitude), 10).zfill(width)


cdef tuple leading_digits(const End *x, slong digits, bint up, bint *exact):
    """So many digits of a bound on x, without its sign, and the power of ten of the first."""
    cdef Py_ssize_t last = digits - 1
    cdef int sign = endpoint.sign(x)
    if sign == 0:
        return "0" * digits, 0
    # |x| is above 2**(exp - 1) / 2**bits, so the scaled number has enough digits.
    scale = digits - decimal_exponent(to_int(&x.top.exp) - 1 - c.fmpz_bits(&x.den))
    text = scaled_digits(x, scale, digits + 4, up, exact)
    exponent = len(text) - 1 - scale
    if len(text.rstrip("0")) > digits:
        exact[0] = False
        if up == (sign > 0):
            while last >= 0 and text[last] == "9":
                last -= 1
            if last < 0:
                return "1".ljust(digits, "0"), exponent + 1
            return f"{text[:last]}{chr(ord(text[last]) + 1)}{'0' * (digits - 1 - last)}", exponent
    return text[:digits], exponent


cdef object decimal_exponent(twos):
    """The floor of a number within 0.01 of twos * log10(2)."""
    if -2**24 < twos < 2**24:
        return <slong>twos * 1292913986 >> 32
    prec = twos.bit_length() + 16
    mantissa, shift = (Ball(2, prec).log() / Ball(10, prec).log() * twos).ends()[0]
    return int(mantissa) << shift if shift >= 0 else int(mantissa) >> -shift


cdef str scaled_digits(const End *x, scale, slong digits, bint up, bint *exact):
    """The digits of the ceiling or the floor of x * 10**scale. There are at most `digits`."""
    cdef fmpz power = 0, integer = 0
    cdef bint divides = scale < 0
    try:
        c.set_integer(&power, scale)
        if digits < HOLDS_GIL and c.fmpz_is_word(power):
            exact[0] = scaled_bound(&integer, x, &power, divides, digits, up)
        else:
            with nogil:
                exact[0] = scaled_bound(&integer, x, &power, divides, digits, up)
        f.fmpz_abs(&integer, &integer)
        return digits_of(&integer, 10)
    finally:
        c.fmpz_clear(&power)
        c.fmpz_clear(&integer)


cdef bint scaled_bound(
    fmpz *out, const End *x, const fmpz *scale, bint divides, slong digits, bint up
) noexcept nogil:
    """An integer above or below x * 10**scale, and whether it is that number."""
    # If the scaled number is an integer, the power of five fits in this precision.
    cdef slong prec = endpoint.length(x) + 4 * digits + c.fmpz_bits(scale) + 64
    cdef arb_t fives
    cdef arf_t top, bottom
    c.arb_init(fives)
    c.arf_init(top)
    c.arf_init(bottom)
    f.fmpz_abs(out, scale)
    c.arb_set_si(fives, 5)
    c.arb_pow_fmpz(fives, fives, out, prec)
    cdef bint rounded = not c.arb_is_exact(fives)
    if (up == (endpoint.sign(x) > 0)) != divides:
        c.arb_get_ubound_arf(bottom, fives, prec)
    else:
        c.arb_get_lbound_arf(bottom, fives, prec)
    if divides:
        f.arf_mul_fmpz(bottom, bottom, &x.den, ARF_PREC_EXACT, f.DOWN)
        rounded |= f.arf_div(top, &x.top, bottom, 4 * digits, direction(up))
    else:
        f.arf_mul_rnd_down(top, &x.top, bottom, ARF_PREC_EXACT)
        if x.den != 1:
            rounded |= f.arf_div_fmpz(top, top, &x.den, 4 * digits, direction(up))
    f.arf_mul_2exp_fmpz(top, top, scale)
    rounded |= f.arf_get_fmpz(out, top, direction(up))
    c.arb_clear(fives)
    c.arf_clear(top)
    c.arf_clear(bottom)
    return not rounded
