"""The division that ends a long product, by Newton's method on the products of sums.pyx."""

from ladderfpp._kernels.core cimport binding as c
from ladderfpp._kernels.core.ball cimport Ball, new_ball
from ladderfpp._kernels.core.binding cimport arb_ptr, arb_srcptr, slong
from ladderfpp._kernels.core.jobs cimport cancelled, checkpoint
from ladderfpp._kernels.recurrence.matrices cimport multiply_matrices
from ladderfpp._kernels.recurrence.sums cimport transforms_pay


cdef enum:
    GUARD = 32


cdef void divide_balls(arb_ptr out, arb_srcptr x, arb_srcptr y, slong prec) noexcept nogil:
    """For any q, x / y = q + (x - q y) / y. If q has half the bits, 1 / y needs only half."""
    cdef slong half = prec // 2 + GUARD
    if not transforms_pay(min(c.arb_bits(y), half) // 2, half, 1):
        c.arb_div(out, x, y, prec)
        return
    cdef arb_ptr inverse = c._arb_vec_init(4)
    cdef arb_ptr q = inverse + 1
    cdef arb_ptr factor = inverse + 2
    cdef arb_ptr rest = inverse + 3
    c.arb_set_si(q, 1)
    c.arb_set_round(factor, y, half)
    divide_balls(inverse, q, factor, half)
    if not c.arb_is_finite(inverse):
        c.arb_div(out, x, y, GUARD)
    elif not cancelled():
        c.arb_set_round(factor, x, half)
        multiply_matrices(q, factor, inverse, 1, 1, half)
        c.mag_set_ui(&q.rad, 0)
        multiply_matrices(rest, q, y, 1, 1, prec + GUARD)
        c.arb_sub(factor, x, rest, half)
        multiply_matrices(rest, factor, inverse, 1, 1, half)
        c.arb_add(out, q, rest, prec)
    c._arb_vec_clear(inverse, 4)


def quotient(Ball x not None, Ball y not None, slong prec):
    cdef Ball result = new_ball(prec)
    with nogil:
        divide_balls(result.value, x.value, y.value, prec)
    checkpoint()
    return result
