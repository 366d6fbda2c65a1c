"""The range of each arithmetic operation over intervals.

Each end of a range is the value at ends of the operands, and is only ever rounded outward. An index
`up` is 0 for the lower end and 1 for the upper. See docs/proofs/intervals.md.
"""

from ladderfpp._kernels.core cimport binding as c
from ladderfpp._kernels.core.binding cimport ARF_PREC_EXACT, arb_t
from ladderfpp._kernels.interval cimport endpoint
from ladderfpp._kernels.interval.endpoint cimport direction, sign


cdef void add(End *out, const End *x, const End *y, Rounding rounding) noexcept nogil:
    cdef fmpz shared = 0
    cdef bint rounded
    cdef int up
    for up in range(2):
        if rounding.reduces:
            c.fmpz_gcd(&shared, &x[up].den, &y[up].den)
        rounded = endpoint.add(out + up, x + up, y + up, rounding.prec, direction(up))
        if rounding.reduces and not rounded:
            c.fmpz_mul(&shared, &shared, &shared)  # what can cancel divides this square
            cancel(out + up, &shared)
        if rounded or not rounding.reduces or endpoint.length(out + up) > rounding.prec:
            round_outward(out + up, rounding.prec, up)
    c.fmpz_clear(&shared)


cdef void subtract(End *out, const End *x, const End *y, Rounding rounding) noexcept nogil:
    negate(out, y)
    add(out, x, out, rounding)


cdef void multiply(End *out, const End *x, const End *y, Rounding rounding) noexcept nogil:
    """A factor from x that is positive wants the same end of y, and a negative one the other."""
    cdef bint negative = sign(x) < 0, both_signs = negative and sign(x + 1) > 0
    cdef End rival
    cdef int up
    endpoint.init(&rival)
    for up in range(2):
        extreme_product(out + up, x, y + (up ^ negative), rounding, up)
        if both_signs:
            extreme_product(&rival, x, y + up, rounding, up)
            if (endpoint.compare(&rival, out + up) > 0) == up:
                endpoint.copy(out + up, &rival)
    endpoint.clear(&rival)


cdef void divide(End *out, const End *x, const End *y, Rounding rounding) noexcept nogil:
    """y does not hold 0."""
    cdef End inverse[2]
    endpoint.init(inverse)
    endpoint.init(inverse + 1)
    invert(inverse, y)
    multiply(out, x, inverse, rounding)
    endpoint.clear(inverse)
    endpoint.clear(inverse + 1)


cdef void power(End *out, const End *x, const fmpz *n, slong prec) noexcept nogil:
    """x**n for an n >= 0 and an x on which that function does not decrease."""
    cdef slong work = prec + c.fmpz_bits(n) + 16
    cdef arb_t top, bottom
    cdef int up
    c.arb_init(top)
    c.arb_init(bottom)
    for up in range(2):
        c.arb_set_arf(top, &x[up].top)
        c.arb_set_fmpz(bottom, &x[up].den)
        c.arb_pow_fmpz(top, top, n, work)
        c.arb_pow_fmpz(bottom, bottom, n, work)
        if c.arb_is_exact(top) and c.arb_is_exact(bottom):
            c.arf_set(&out[up].top, &top.mid)
            c.arb_get_unique_fmpz(&out[up].den, bottom)
            if endpoint.length(out + up) > prec:
                round_outward(out + up, prec, up)
        else:
            c.arb_div(top, top, bottom, work)
            (c.arb_get_ubound_arf if up else c.arb_get_lbound_arf)(&out[up].top, top, prec)
            c.fmpz_set_si(&out[up].den, 1)
    c.arb_clear(top)
    c.arb_clear(bottom)


cdef void negate(End *out, const End *x) noexcept nogil:
    endpoint.negate(out, x + 1)
    endpoint.negate(out + 1, x)


cdef void invert(End *out, const End *x) noexcept nogil:
    """x does not hold 0."""
    endpoint.invert(out, x + 1)
    endpoint.invert(out + 1, x)


cdef void absolute(End *out, const End *x) noexcept nogil:
    if sign(x) >= 0:
        endpoint.copy(out, x)
        endpoint.copy(out + 1, x + 1)
        return
    negate(out, x)
    if sign(out) < 0:
        if endpoint.compare(x + 1, out + 1) > 0:
            endpoint.copy(out + 1, x + 1)
        endpoint.clear(out)
        endpoint.init(out)


cdef void extreme_product(
    End *out, const End *x, const End *factor, Rounding rounding, bint up
) noexcept nogil:
    """The greatest product of the factor with a point of x if `up`, and otherwise the least."""
    cdef const End *end = x + (up ^ (sign(factor) < 0))
    cdef End left, right
    if rounding.reduces and (end.den != 1 or factor.den != 1):
        # Each numerator can cancel only against the other's denominator.
        endpoint.init(&left)
        endpoint.init(&right)
        cross(&left, end, factor)
        cross(&right, factor, end)
        product(out, &left, &right)
        endpoint.clear(&left)
        endpoint.clear(&right)
    else:
        product(out, end, factor)
    if not rounding.reduces or endpoint.length(out) > rounding.prec:
        round_outward(out, rounding.prec, up)


cdef void product(End *out, const End *x, const End *y) noexcept nogil:
    c.arf_mul_rnd_down(&out.top, &x.top, &y.top, ARF_PREC_EXACT)
    c.fmpz_mul(&out.den, &x.den, &y.den)


cdef void cross(End *out, const End *x, const End *y) noexcept nogil:
    """The numerator of x over the denominator of y, in lowest terms."""
    c.arf_set(&out.top, &x.top)
    c.fmpz_set(&out.den, &y.den)
    cancel(out, &y.den)


cdef void cancel(End *x, const fmpz *divisor) noexcept nogil:
    """Remove what the numerator shares with this divisor of the denominator."""
    cdef fmpz mantissa = 0, twos = 0, common = 0
    if divisor[0] == 1:
        return
    c.arf_get_fmpz_2exp(&mantissa, &twos, &x.top)
    c.fmpz_gcd(&common, &mantissa, divisor)
    if common != 1:
        c.fmpz_divexact(&mantissa, &mantissa, &common)
        c.fmpz_divexact(&x.den, &x.den, &common)
        c.arf_set_fmpz_2exp(&x.top, &mantissa, &twos)
    c.fmpz_clear(&mantissa)
    c.fmpz_clear(&twos)
    c.fmpz_clear(&common)


cdef void round_outward(End *x, slong prec, bint up) noexcept nogil:
    if x.den == 1:
        c.arf_set_round(&x.top, &x.top, prec, direction(up))
    else:
        c.arf_div_fmpz(&x.top, &x.top, &x.den, prec, direction(up))
        c.fmpz_set_si(&x.den, 1)
