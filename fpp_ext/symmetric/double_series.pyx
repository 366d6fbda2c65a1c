"""The paper's double series, summed as a single one. See docs/proofs/double-series.md.

With w[m] = α**m / (2α)_m, its partial sums P, their partial sums Q, and t[n] = (-2α)**n / n!,
the kernel gives Σ t[n] P[n + shift] and Σ t[n] Q[n + shift].
"""

from ladderfpp._kernels.core cimport binding as c
from ladderfpp._kernels.core.ball cimport Ball, new_ball
from ladderfpp._kernels.core.binding cimport arb_ptr, arb_srcptr, arb_t, mag_t, slong
from ladderfpp._kernels.core.jobs cimport cancelled, checkpoint

cdef enum:
    # The running values, each multiplied by t[n].
    W, P, Q, RUNNING


cdef void next_weight(
    arb_ptr running, arb_srcptr p, arb_srcptr q, slong m, slong prec
) noexcept nogil:
    """From index m to m + 1: w gains the factor α / (2α + m)."""
    cdef arb_t divisor
    c.arb_init(divisor)
    c.arb_mul_2exp_si(divisor, p, 1)
    c.arb_addmul_si(divisor, q, m, prec)
    c.arb_mul(running + W, running + W, p, prec)
    c.arb_div(running + W, running + W, divisor, prec)
    c.arb_add(running + P, running + P, running + W, prec)
    c.arb_add(running + Q, running + Q, running + P, prec)
    c.arb_clear(divisor)


cdef void add_up(
    arb_ptr p_sum, arb_ptr q_sum, arb_srcptr p, arb_srcptr q,
    slong first, slong shift, slong cutoff, slong prec,
) noexcept nogil:
    cdef arb_ptr running = c._arb_vec_init(RUNNING)
    cdef arb_t divisor
    cdef mag_t t, factor, tail
    cdef slong i, n = 0, bits = prec
    c.arb_init(divisor)
    c.mag_init(t)
    c.mag_init(factor)
    c.mag_init(tail)

    c.arb_set_si(running + W, 1)
    c.arb_set_si(running + P, first == 0)
    c.arb_set_si(running + Q, first == 0)
    for i in range(shift):
        next_weight(running, p, q, i, prec)
    c.mag_set_ui(t, 1)
    while not cancelled():
        # Lemma 1: from n >= 2 on, either series has a tail of at most 4 (n + shift + 1) |t[n]|.
        c.mag_mul_ui(tail, t, 4 * (n + shift + 1))
        if n >= 2 and c.mag_cmp_2exp_si(tail, -cutoff) <= 0:
            break
        if c.fmpz_is_word(t.exp):
            bits = max(64, prec + t.exp + 32)  # small terms need few bits
        c.arb_add(p_sum, p_sum, running + P, prec)
        c.arb_add(q_sum, q_sum, running + Q, prec)
        next_weight(running, p, q, n + shift, bits)
        n += 1
        c.arb_mul_si(divisor, q, -n, bits)
        c.arb_mul_2exp_si(divisor, divisor, -1)
        for i in range(RUNNING):
            c.arb_mul(running + i, running + i, p, bits)
            c.arb_div(running + i, running + i, divisor, bits)
        c.arb_div(divisor, p, divisor, 32)
        c.arb_get_mag(factor, divisor)
        c.mag_mul(t, t, factor)
    c.arb_add_error_mag(p_sum, tail)
    c.arb_add_error_mag(q_sum, tail)

    c._arb_vec_clear(running, RUNNING)
    c.arb_clear(divisor)
    c.mag_clear(t)
    c.mag_clear(factor)
    c.mag_clear(tail)


def sums(Ball p not None, Ball q not None, slong first, slong shift, slong cutoff):
    """Both sums for 0 < α = p / q <= 1/2, with P starting at w[first] (0 or 1).

    The series stop when their tails are below 2**-cutoff. With short exact p and q, a term takes
    linear time.
    """
    if not (p / q).is_finite():
        raise ValueError("α must be finite")
    cdef Ball p_sum = new_ball(p.prec), q_sum = new_ball(p.prec)
    with nogil:
        add_up(p_sum.value, q_sum.value, p.value, q.value, first, shift, cutoff, p.prec)
    checkpoint()
    return p_sum, q_sum
