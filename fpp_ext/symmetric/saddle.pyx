"""Taylor coefficients at the saddle point sinh w - w = x**3 / 6. See docs/proofs/small-rates.md."""

from ladderfpp._kernels.core cimport binding as c
from ladderfpp._kernels.core.ball cimport Ball, new_ball
from ladderfpp._kernels.core.binding cimport arb_ptr, arb_t, slong
from ladderfpp._kernels.core.jobs cimport cancelled, checkpoint


cdef void solve(arb_ptr w, arb_ptr cosh, slong count, slong prec) noexcept nogil:
    """Recurrence (3) of the proof. slope[j] is the coefficient of x**(2j) in w'."""
    cdef arb_ptr slope = c._arb_vec_init(count)
    cdef arb_t known
    cdef slong j, bits
    c.arb_init(known)
    c.arb_set_si(w, 1)
    c.arb_set_si(slope, 1)
    c.arb_mul_2exp_si(cosh, w, -1)
    for j in range(1, count):
        if cancelled():
            break
        bits = prec - prec * j // count + 64  # later terms of the series matter less
        c.arb_div_si(known, slope + j - 1, 6 * (j + 1), bits)
        c.arb_dot(cosh + j, known, 0, w + 1, 1, w + j - 1, -1, j - 1, bits)
        c.arb_mul_2exp_si(cosh + j, cosh + j, -1)
        c.arb_dot(known, cosh + j, 0, cosh + 1, 1, slope + j - 1, -1, j - 1, bits)
        c.arb_div_si(known, known, -(2 * j + 3), bits)
        c.arb_mul_2exp_si(w + j, known, 1)
        c.arb_add(cosh + j, cosh + j, w + j, bits)
        c.arb_mul_si(slope + j, w + j, 2 * j + 1, bits)
    c.arb_clear(known)
    c._arb_vec_clear(slope, count)


def taylor_coefficients(slong count, slong prec):
    """The coefficients of x, x**2, ..., x**(2 count) in w(x) + cosh w(x).

    The odd ones belong to w and the even ones to cosh w. Their accuracy falls linearly from prec.
    """
    if count < 1:
        raise ValueError(f"count must be positive, not {count}")
    cdef list coefficients = [new_ball(prec) for _ in range(2 * count)]
    cdef arb_ptr table = c._arb_vec_init(2 * count)
    cdef slong k
    with nogil:
        solve(table, table + count, count, prec)
    for k in range(2 * count):
        c.arb_swap((<Ball>coefficients[k]).value, table + k % 2 * count + k // 2)
    c._arb_vec_clear(table, 2 * count)
    checkpoint()
    return coefficients
