"""The one place where decimals are rounded outward. See docs/proofs/intervals.md."""

from cpython.unicode cimport PyUnicode_1BYTE_DATA, PyUnicode_New
from libc.string cimport memcpy, memset, strlen

from ladderfpp._kernels.core cimport binding as c
from ladderfpp._kernels.core.binding cimport ARF_PREC_EXACT, arb_t, arf_t, fmpz
from ladderfpp._kernels.core.rationals cimport digits_of, to_int
from ladderfpp._kernels.interval cimport endpoint
from ladderfpp._kernels.interval.endpoint cimport direction

from ladderfpp._kernels.core.ball import Ball

cdef enum:
    HOLDS_GIL = 5000  # digits
    LOG10_OF_2 = 1292913986  # times 2**32

# The number text / 10**scale, with the sign. Digits beyond `size` count as zeros.
ctypedef struct Decimal:
    char *text
    slong size
    fmpz scale
    bint negative
    bint exact  # whether it is the endpoint itself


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
    cdef Decimal number = Decimal(NULL, 0, places, False, False)
    cdef fmpz exponent = 0
    cdef slong shown = max(places + (style == "e"), 1)
    try:
        if style == "f":
            set_digits(&number, x, written_digits(x, places, style), up)
            return positional(&number, number.size - places, number.size)
        choose_scale(&number.scale, x, shown)
        set_digits(&number, x, shown + 4, up)
        round_digits(&number, &exponent, shown, up)
        if style == "e":
            return positional(&number, 1, shown) + exponent_text(&exponent, 2)
        if number.exact:
            shown = number.size
        if c.fmpz_is_word(exponent) and -7 < exponent < places:
            return positional(&number, exponent + 1, shown)
        return positional(&number, 1, shown) + exponent_text(&exponent, 1)
    finally:
        c.flint_free(number.text)
        c.fmpz_clear(&number.scale)
        c.fmpz_clear(&exponent)


cdef str positional(const Decimal *number, slong whole, slong shown):
    """So many digits, with the point after `whole` of them, and zeros as far as the point needs."""
    cdef slong before = max(whole, 1), after = max(shown - whole, 0)
    cdef slong size = number.negative + before + (after > 0) + after
    cdef str result = PyUnicode_New(size, 127)
    cdef char *out = <char *>PyUnicode_1BYTE_DATA(result)
    memset(out, ord("0"), size)
    if number.negative:
        out[0] = b"-"
        out += 1
    cdef slong left = max(0, min(whole, number.size))
    memcpy(out, number.text, left)
    if after:
        out[before] = b"."
        memcpy(out + before + 1 + max(-whole, 0), number.text + left, number.size - left)
    return result


cdef str exponent_text(const fmpz *exponent, int width):
    cdef str text = digits_of(exponent, 10)
    if text[0] == "-":
        return "e" + text.zfill(width + 1)
    return "e+" + text.zfill(width)


cdef void round_digits(Decimal *number, fmpz *exponent, slong digits, bint up) noexcept:
    """Keep so many digits at most, with no trailing zeros. Set the power of ten of the first."""
    cdef char *text = number.text
    cdef fmpz first = number.size - 1
    while number.size > 1 and text[number.size - 1] == b"0":
        number.size -= 1
    if number.size > digits:
        number.size, number.exact = digits, False
        if up != number.negative:
            while number.size and text[number.size - 1] == b"9":
                number.size -= 1
            if number.size:
                text[number.size - 1] += 1
            else:
                text[0], number.size, first = b"1", 1, first + 1
    c.fmpz_sub(exponent, &first, &number.scale)


cdef int choose_scale(fmpz *scale, const End *x, slong digits) except -1:
    """A power of ten that gives x at least so many digits before the point, and 4 more at most."""
    cdef slong offset = 1 + c.fmpz_bits(&x.den)  # |x| is above 2**(exp - offset)
    if endpoint.sign(x) == 0:
        c.fmpz_set_si(scale, 0)
    elif c.fmpz_is_word(x.top.exp) and -2**24 < x.top.exp - offset < 2**24:
        c.fmpz_set_si(scale, digits - ((x.top.exp - offset) * LOG10_OF_2 >> 32))
    else:
        c.set_integer(scale, digits - decimal_exponent(to_int(&x.top.exp) - offset))
    return 0


cdef object decimal_exponent(twos):
    """The floor of a number within 0.01 of twos * log10(2)."""
    prec = twos.bit_length() + 16
    mantissa, shift = (Ball(2, prec).log() / Ball(10, prec).log() * twos).ends()[0]
    return int(mantissa) << shift if shift >= 0 else int(mantissa) >> -shift


cdef void set_digits(Decimal *number, const End *x, slong digits, bint up) noexcept:
    """The ceiling or the floor of x * 10**scale, which has at most so many digits."""
    if digits < HOLDS_GIL and c.fmpz_is_word(number.scale):
        write_digits(number, x, digits, up)
    else:
        with nogil:
            write_digits(number, x, digits, up)


cdef void write_digits(Decimal *number, const End *x, slong digits, bint up) noexcept nogil:
    cdef fmpz integer = 0
    number.exact = scaled_bound(&integer, x, &number.scale, digits, up)
    number.negative = endpoint.sign(x) < 0 and integer != 0
    c.fmpz_abs(&integer, &integer)
    number.text = c.fmpz_get_str(NULL, 10, &integer)
    number.size = strlen(number.text)
    c.fmpz_clear(&integer)


cdef bint scaled_bound(
    fmpz *out, const End *x, const fmpz *scale, slong digits, bint up
) noexcept nogil:
    """An integer above or below x * 10**scale, and whether it is that number."""
    # If the scaled number is an integer, the power of five fits in this precision.
    cdef slong prec = endpoint.length(x) + 4 * digits + c.fmpz_bits(scale) + 64
    cdef arb_t fives
    cdef arf_t top, bottom
    c.arb_init(fives)
    c.arf_init(top)
    c.arf_init(bottom)
    c.fmpz_abs(out, scale)
    cdef bint divides = c.fmpz_cmp(out, scale) != 0
    if c.fmpz_is_word(out[0]):
        c.arb_ui_pow_ui(fives, 5, out[0], prec)
    else:
        c.arb_set_si(fives, 5)
        c.arb_pow_fmpz(fives, fives, out, prec)
    cdef bint rounded = not c.arb_is_exact(fives)
    if (up == (endpoint.sign(x) > 0)) != divides:
        c.arb_get_ubound_arf(bottom, fives, prec)
    else:
        c.arb_get_lbound_arf(bottom, fives, prec)
    if divides:
        c.arf_mul_fmpz(bottom, bottom, &x.den, ARF_PREC_EXACT, c.DOWN)
        rounded |= c.arf_div(top, &x.top, bottom, 4 * digits, direction(up))
    else:
        c.arf_mul_rnd_down(top, &x.top, bottom, ARF_PREC_EXACT)
        if x.den != 1:
            rounded |= c.arf_div_fmpz(top, top, &x.den, 4 * digits, direction(up))
    c.arf_mul_2exp_fmpz(top, top, scale)
    rounded |= c.arf_get_fmpz(out, top, direction(up))
    c.arb_clear(fives)
    c.arf_clear(top)
    c.arf_clear(bottom)
    return not rounded
