"""Products of small matrices of balls."""

from ladderfpp._kernels.core cimport binding as c
from ladderfpp._kernels.core.binding cimport arb_ptr, arb_srcptr, slong
from ladderfpp._kernels.core.jobs cimport cancelled, run_both, thread_is_spare

cdef enum:
    STRASSEN = 4000      # bits from which a product costs more than several sums
    PARALLEL = 50_000    # bits of work that pay for starting a thread

# The entries first, ..., stop - 1 of out = left * right.
ctypedef struct Entries:
    arb_ptr out
    arb_srcptr left
    arb_srcptr right
    slong order
    slong columns
    slong first
    slong stop
    slong prec
    bint worth_a_thread


cdef void multiply_2x2_exactly(arb_ptr out, arb_srcptr x, arb_srcptr y) noexcept nogil:
    """Seven products instead of eight, by Winograd's form of Strassen's method."""
    cdef slong exact = c.ARF_PREC_EXACT
    cdef arb_ptr s = c._arb_vec_init(3)
    cdef arb_ptr t = s + 1
    cdef arb_ptr shared = s + 2
    c.arb_mul(shared, x, y, exact)
    c.arb_mul(out, x + 1, y + 2, exact)
    c.arb_add(out, out, shared, exact)
    c.arb_add(s, x + 2, x + 3, exact)
    c.arb_sub(t, y + 1, y, exact)
    c.arb_mul(out + 3, s, t, exact)
    c.arb_sub(s, s, x, exact)
    c.arb_sub(t, y + 3, t, exact)
    c.arb_addmul(shared, s, t, exact)
    c.arb_add(out + 1, shared, out + 3, exact)
    c.arb_sub(s, x + 1, s, exact)
    c.arb_addmul(out + 1, s, y + 3, exact)
    c.arb_sub(t, y + 2, t, exact)
    c.arb_mul(out + 2, x + 3, t, exact)
    c.arb_sub(s, x, x + 2, exact)
    c.arb_sub(t, y + 3, y + 1, exact)
    c.arb_addmul(shared, s, t, exact)
    c.arb_add(out + 2, out + 2, shared, exact)
    c.arb_add(out + 3, out + 3, shared, exact)
    c._arb_vec_clear(s, 3)


cdef void multiply(void *argument) noexcept nogil:
    cdef Entries *work = <Entries *>argument
    cdef Entries low = work[0], high = work[0]
    cdef slong entry, k
    if work.worth_a_thread and work.stop - work.first > 1:
        low.stop = high.first = (work.first + work.stop) // 2
        run_both(multiply, &low, &high, True)
        return
    for entry in range(work.first, work.stop):
        c.arb_zero(work.out + entry)
        for k in range(work.order):
            if cancelled():
                return
            c.arb_addmul(
                work.out + entry,
                work.left + entry // work.columns * work.order + k,
                work.right + k * work.columns + entry % work.columns,
                work.prec,
            )


cdef void multiply_matrices(
    arb_ptr out, arb_srcptr left, arb_srcptr right, slong rows, slong columns, slong prec
) noexcept nogil:
    """Set out to left * right. All are row-major, and left is square."""
    cdef slong bits = c.arb_bits(left)
    cdef Entries entries = Entries(
        out, left, right, rows, columns, 0, rows * columns, prec,
        bits > PARALLEL and thread_is_spare(),
    )
    if not rows == columns == 2 or entries.worth_a_thread or not STRASSEN < bits < prec // 2:
        multiply(&entries)
    elif not cancelled():
        multiply_2x2_exactly(out, left, right)
