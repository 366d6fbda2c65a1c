"""Exact endpoints, whose exponents may be far too large to write out.

Doubles are put together from their bits, so the state of the FPU plays no part.
See docs/proofs/intervals.md.
"""

from libc.stdint cimport uint64_t
from libc.string cimport memcpy

from ladderfpp._kernels.core cimport binding as c
from ladderfpp._kernels.core.binding cimport ARF_PREC_EXACT, DOWN, arf_t

cdef slong FAR = 1LL << 60

cdef enum Toward:
    ZERO, NEAREST, INFINITY


cdef void init(End *x) noexcept nogil:
    c.arf_init(&x.top)
    x.den = 1


cdef void clear(End *x) noexcept nogil:
    c.arf_clear(&x.top)
    c.fmpz_clear(&x.den)


cdef void copy(End *out, const End *x) noexcept nogil:
    c.arf_set(&out.top, &x.top)
    c.fmpz_set(&out.den, &x.den)


cdef void negate(End *out, const End *x) noexcept nogil:
    c.arf_neg(&out.top, &x.top)
    c.fmpz_set(&out.den, &x.den)


cdef void invert(End *out, const End *x) noexcept nogil:
    """1 / x, exactly. x is not 0, and is not `out`."""
    cdef fmpz exponent = 0
    c.arf_get_fmpz_2exp(&out.den, &exponent, &x.top)
    c.fmpz_abs(&out.den, &out.den)
    c.fmpz_neg(&exponent, &exponent)
    c.arf_set_fmpz_2exp(&out.top, &x.den, &exponent)
    if sign(x) < 0:
        c.arf_neg(&out.top, &out.top)
    c.fmpz_clear(&exponent)


cdef void set_ratio(End *out, const fmpz *numerator, const fmpz *denominator) noexcept nogil:
    """The two are coprime, and the denominator is positive."""
    cdef slong twos = c.fmpz_val2(denominator)
    c.arf_set_fmpz(&out.top, numerator)
    c.arf_mul_2exp_si(&out.top, &out.top, -twos)
    c.fmpz_fdiv_q_2exp(&out.den, denominator, twos)


cdef int sign(const End *x) noexcept nogil:
    return c.arf_sgn(&x.top)


cdef bint equal(const End *x, const End *y) noexcept nogil:
    return c.arf_equal(&x.top, &y.top) and c.fmpz_cmp(&x.den, &y.den) == 0


cdef int compare(const End *x, const End *y) noexcept nogil:
    """The sign of x - y."""
    cdef End difference
    cdef int result
    if c.fmpz_cmp(&x.den, &y.den) == 0:
        result = c.arf_cmp(&x.top, &y.top)
        return (result > 0) - (result < 0)
    init(&difference)
    negate(&difference, y)
    add(&difference, x, &difference, 2, DOWN)  # floats without underflow keep the sign
    result = sign(&difference)
    clear(&difference)
    return result


cdef slong length(const End *x) noexcept nogil:
    """Bits of the longer of the numerator and the denominator, without their powers of two."""
    return max(c.arf_bits(&x.top), <slong>c.fmpz_bits(&x.den))


cdef slong exponent_of(const arf_struct *x) noexcept nogil:
    """The e with 2**(e - 1) <= |x| < 2**e, clamped to within FAR; 0 for 0."""
    cdef fmpz zero = 0
    if c.arf_sgn(x) == 0:
        return 0
    if c.fmpz_is_word(x.exp):
        return max(-FAR, min(x.exp, FAR))
    return FAR if c.fmpz_cmp(&x.exp, &zero) > 0 else -FAR


cdef slong height(const End *x) noexcept nogil:
    """Bits of the longer of the two integers that `to_ratio` gives, up to about FAR."""
    cdef slong bits = c.arf_bits(&x.top), twos = exponent_of(&x.top) - bits
    return max(bits + max(twos, 0), <slong>c.fmpz_bits(&x.den) + max(-twos, 0))


cdef bint add(End *out, const End *x, const End *y, slong prec, int rounding) noexcept nogil:
    """x + y, not in lowest terms, and whether its numerator had to be rounded.

    The numerator has room for the product of the new denominator and any number of prec bits.
    """
    cdef arf_t left, right
    if x.den == 1 and y.den == 1:
        c.fmpz_set_si(&out.den, 1)
        return c.arf_add(&out.top, &x.top, &y.top, prec, rounding)
    c.arf_init(left)
    c.arf_init(right)
    c.arf_mul_fmpz(left, &x.top, &y.den, ARF_PREC_EXACT, DOWN)
    c.arf_mul_fmpz(right, &y.top, &x.den, ARF_PREC_EXACT, DOWN)
    c.fmpz_mul(&out.den, &x.den, &y.den)
    cdef bint rounded = c.arf_add(&out.top, left, right, prec + c.fmpz_bits(&out.den), rounding)
    c.arf_clear(left)
    c.arf_clear(right)
    return rounded


cdef void to_ratio(fmpq *out, const End *x) noexcept nogil:
    """x written out. The caller has made sure that its height is affordable."""
    cdef fmpz twos = 0
    c.arf_get_fmpz_2exp(&out.num, &twos, &x.top)
    c.fmpz_mul_2exp(&out.num, &out.num, max(twos, 0))
    c.fmpz_mul_2exp(&out.den, &x.den, max(-twos, 0))


cdef void to_ball(arb_ptr out, const End *x, slong prec) noexcept nogil:
    c.arb_set_arf(out, &x.top)
    if x.den != 1:
        c.arb_div_fmpz(out, out, &x.den, prec)


cdef double double_bound(const End *x, bint up) noexcept nogil:
    """The least double that is at least x if `up`; otherwise the greatest that is at most x."""
    return to_double(x, False, INFINITY if up == (sign(x) > 0) else ZERO)


cdef double double_midpoint(const End *x, const End *y) noexcept nogil:
    """The double nearest to (x + y) / 2."""
    cdef End middle
    init(&middle)
    # Cutting the sum leaves the first 62 bits of the quotient as they are.
    cdef bint cut = add(&middle, x, y, 62, DOWN)
    c.arf_mul_2exp_si(&middle.top, &middle.top, -1)
    cdef double result = to_double(&middle, cut, NEAREST)
    clear(&middle)
    return result


cdef double to_double(const End *x, bint cut, Toward toward) noexcept nogil:
    """x rounded. If it was `cut`, the true number is larger in magnitude, beyond its 62nd bit."""
    cdef arf_t quotient
    cdef fmpz mantissa = 0, twos = 0
    c.arf_init(quotient)
    cut |= c.arf_div_fmpz(quotient, &x.top, &x.den, 62, DOWN)
    cdef slong exponent = exponent_of(quotient), spare = 62 - c.arf_bits(quotient)
    c.arf_get_fmpz_2exp(&mantissa, &twos, quotient)
    c.arf_clear(quotient)
    c.fmpz_clear(&twos)
    if mantissa == 0 or (exponent < -1100 and toward != INFINITY):
        return 0

    # A normal double keeps 53 of the 62 bits, and a subnormal one fewer.
    cdef int dropped = min(9 + max(-1021 - exponent, 0), 63)
    cdef uint64_t whole = <uint64_t>abs(mantissa) << spare, half = 1ULL << (dropped - 1)
    cdef uint64_t rest = (whole & (2 * half - 1)) | cut
    cdef uint64_t bits = (<uint64_t>max(min(exponent, 1024) + 1021, 0) << 52) + (whole >> dropped)
    if exponent > 1024:
        bits = (0x7FFULL << 52) - (toward == ZERO)
    elif toward == INFINITY:
        bits += rest > 0  # a carry goes on into the exponent, as it should
    elif toward == NEAREST:
        bits += rest + (bits & 1) > half
    bits |= <uint64_t>(mantissa < 0) << 63
    cdef double result
    memcpy(&result, &bits, sizeof(result))
    return result
