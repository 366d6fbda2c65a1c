"""The steps of three_term.pyx for a long rate at a low precision, where a ball is mostly overhead.

Every product is rounded down. See docs/proofs/bracket.md, Lemma 9.
"""

from libc.string cimport memset

from ladderfpp._kernels.core cimport binding as c
from ladderfpp._kernels.core.ball cimport Ball, new_ball
from ladderfpp._kernels.core.binding cimport fmpq, ulong

cdef extern from *:
    ctypedef unsigned long long wide "unsigned __int128"

cdef enum:
    MOST_WORDS = 12


cdef inline ulong add_multiple(ulong *out, const ulong *x, slong size, ulong factor) noexcept nogil:
    """out += factor * x. Returns the carry."""
    cdef wide carry = 0
    cdef slong i
    for i in range(size):
        carry = <wide>factor * x[i] + out[i] + <ulong>(carry >> 64)
        out[i] = <ulong>carry
    return <ulong>(carry >> 64)


cdef void enclose(arb_ptr out, const fmpz *x, slong places, slong count, slong prec) noexcept nogil:
    c.arb_set_fmpz(out, x)
    c.mag_set_fmpz(&out.rad, x)
    c.mag_mul_ui(&out.rad, &out.rad, 2 * count)
    c.mag_mul_2exp_si(&out.rad, &out.rad, -prec)
    c.arb_mul_2exp_si(out, out, -64 * places)


cdef bint descend_in_fixed_point(
    arb_ptr total, arb_ptr gap, slong u, const fmpz *p, const fmpz *q, slong top, slong count,
    slong prec,
) noexcept nogil:
    """The pair after steps top, top - 1, ... from (1, 1), unless that takes many words."""
    cdef fmpz number = top
    cdef slong i, n, size = <slong>c.fmpz_bits(p) - <slong>c.fmpz_bits(q)
    cdef slong step_bits = max(size + 1 + <slong>c.fmpz_bits(&number), 1) + 1  # of 2 + n b
    cdef slong places = (prec + 3 + max(0, -size) + 63) // 64  # words after the point
    if step_bits > 63 or count > 64 * MOST_WORDS:
        return False
    cdef slong words = places + count * step_bits // 64 + 1
    if words > MOST_WORDS:
        return False

    cdef ulong[MOST_WORDS] b, coefficient, totals, gaps
    cdef ulong[2 * MOST_WORDS] product
    c.fmpz_mul_2exp(&number, p, 64 * places)
    c.fmpz_fdiv_q(&number, &number, q)
    c.fmpz_get_ui_array(b, places + 1, &number)
    for i in range(words):
        totals[i] = gaps[i] = i == places
    for n in range(top, top - count, -1):
        memset(coefficient, 0, sizeof(coefficient))
        memset(product, 0, MOST_WORDS * sizeof(ulong))
        add_multiple(coefficient, b, places + 1, n)
        coefficient[places] -= u - 1
        for i in range(places + 1):
            product[words + i] = add_multiple(&product[i], totals, words, coefficient[i])
        add_multiple(gaps, &product[places], words, 1)
        if u == 2:
            add_multiple(totals, totals, words, 1)
        add_multiple(totals, gaps, words, 1)
    c.fmpz_set_ui_array(&number, totals, words)
    enclose(total, &number, places, count, prec)
    c.fmpz_set_ui_array(&number, gaps, words)
    enclose(gap, &number, places, count, prec)
    c.fmpz_clear(&number)
    return True


def pair(slong u, b, slong top, slong count, slong prec):
    """`descend_in_fixed_point` alone, under Lemma 9's hypotheses; None if it declines."""
    cdef const fmpq *rate = c.fmpq_of(b)
    cdef Ball total = new_ball(prec), gap = new_ball(prec)
    if descend_in_fixed_point(total.value, gap.value, u, &rate.num, &rate.den, top, count, prec):
        return total, gap
