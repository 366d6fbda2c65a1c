"""Constant coefficients, in about log n steps. See docs/proofs/recurrences.md."""

from ladderfpp._kernels.core cimport binding as c
from ladderfpp._kernels.core.ball cimport Ball, new_ball
from ladderfpp._kernels.core.binding cimport arb_ptr, arb_srcptr, fmpz, slong
from ladderfpp._kernels.core.jobs cimport cancelled, checkpoint
from ladderfpp._kernels.recurrence.integers cimport Integers
from ladderfpp._kernels.recurrence.sums cimport Sums, Term, add_up, transforms_pay


cdef enum:
    SHORT = 32  # an order up to which order**2 products of transforms cost less than one long one

SHORT_ORDER = SHORT


cdef void square_polynomial(fmpz *out, const fmpz *x, slong length, slong bits) noexcept nogil:
    """The coefficients have so many bits, and x[length] is 0."""
    cdef Term terms[2 * SHORT * SHORT]
    cdef Sums sums = Sums(out, 2 * length - 1, x, length + 1, &terms[0], length)
    cdef slong i, k
    if length > SHORT or not transforms_pay(bits, bits, 1):
        c._fmpz_poly_sqr(out, x, length)
        return
    for k in range(sums.count):
        for i in range(length):
            terms[k * length + i] = Term(i, k - i if 0 <= k - i < length else length)
    add_up(&sums)


def exact_term(list modulus, list initial, slong n, watch):
    """y[n], for integers y[0], ..., y[k-1] and a monic characteristic polynomial (Lemma 1).

    Before x**m is squared, watch(m, bits of its longest coefficient) may raise.
    """
    cdef slong i, bit, odd, bits, order = len(initial)
    if len(modulus) != order + 1 or modulus[order] != 1 or n < 0:
        raise ValueError("the polynomial does not fit the terms")
    cdef Integers divisor = Integers([modulus], order + 1), terms = Integers([initial], order)
    cdef Integers power = Integers([[1]], 2 * order), square = Integers([[]], 2 * order)
    for bit in range(int(n).bit_length() - 1, -1, -1):
        bits, odd = 0, n >> bit & 1
        for i in range(order):
            bits = max(bits, <slong>c.fmpz_bits(power.entries + i))
        watch(n >> (bit + 1), bits)
        with nogil:
            c.fmpz_set_si(square.entries + (0 if odd else 2 * order - 1), 0)
            c.fmpz_set_si(power.entries + order, 0)
            square_polynomial(square.entries + odd, power.entries, order, bits)
            if not cancelled():
                c._fmpz_poly_rem(
                    power.entries, square.entries, 2 * order, divisor.entries, order + 1
                )
        checkpoint()
    result = c.new_fmpz()
    cdef fmpz *total = c.fmpz_of(result)
    with nogil:
        for i in range(order):
            c.fmpz_addmul(total, power.entries + i, terms.entries + i)
    return result


cdef void reciprocal_slice(
    arb_ptr out, arb_srcptr q, slong length, slong ones, slong n, slong prec
) noexcept nogil:
    """The coefficients n - d + 1, ..., n of 1 / (q(x) (1 - x)**ones), of degree d (Lemma 2)."""
    cdef slong i, j, degree = length - 1 + ones, size = 2 * length - 1 + 6 * degree + 1
    if n == 0 or cancelled():
        c.arb_set_si(out + degree - 1, 1)
        return
    cdef arb_ptr mirror = c._arb_vec_init(size)
    cdef arb_ptr halved = mirror + degree + 1
    cdef arb_ptr inner = halved + 2 * length - 1
    cdef arb_ptr spread = inner + degree
    cdef arb_ptr product = spread + 2 * degree
    for i in range(length):
        if i % 2:
            c.arb_neg(mirror + i, q + i)
        else:
            c.arb_set(mirror + i, q + i)
    # Coefficient i of a polynomial leaves the first i coefficients of its reciprocal alone.
    c._arb_poly_mullow(halved, q, length, mirror, length, min(2 * length - 1, n + 1), prec)
    for i in range(1, length):
        c.arb_swap(halved + i, halved + 2 * i)
    reciprocal_slice(inner, halved, length, ones, n // 2, prec)

    for j in range(ones):
        for i in range(length + j, 0, -1):
            c.arb_add(mirror + i, mirror + i, mirror + i - 1, prec)
    for i in range(degree):
        c.arb_swap(spread + 2 * i + 1 - n % 2, inner + i)
    if not cancelled():
        c._arb_poly_mullow(product, spread, 2 * degree, mirror, degree + 1, 2 * degree, prec)
    for i in range(degree):
        c.arb_swap(out + i, product + degree + i)
    c._arb_vec_clear(mirror, size)


def weights(list denominator, slong ones, slong n, slong prec):
    """Balls w[i] such that coefficient n of p(x) / (q(x) (1 - x)**ones) is the sum of p[i] w[i].

    The denominator q is a list of balls that starts with 1, and i runs below the whole degree.
    """
    cdef slong i, length = len(denominator), degree = length - 1 + ones
    if length < 1 or ones < 0 or degree < 1 or n < 0:
        raise ValueError("the series needs a denominator of positive degree")
    balls = [new_ball(prec) for _ in range(degree)]
    cdef arb_ptr q = c._arb_vec_init(length + degree)
    try:
        for i in range(length):
            c.arb_set(q + i, (<Ball?>denominator[i]).value)
        with nogil:
            reciprocal_slice(q + length, q, length, ones, n, prec)
        for i in range(degree):
            c.arb_swap((<Ball>balls[i]).value, q + length + degree - 1 - i)
    finally:
        c._arb_vec_clear(q, length + degree)
    checkpoint()
    return balls
