"""The leaves of the product tree: steps of a recurrence, applied one after another, exactly."""

from ladderfpp._kernels.core cimport binding as c
from ladderfpp._kernels.core.binding cimport fmpz, slong
from ladderfpp._kernels.core.jobs cimport cancelled

cdef extern from * nogil:
    bint product_overflows "__builtin_smull_overflow"(slong, slong, slong *)
    bint sum_overflows "__builtin_saddl_overflow"(slong, slong, slong *)

cdef enum:
    # Above this order, a dense block of words costs more to apply than its sparse steps.
    WORD_ORDER = 4


cdef inline bint extend_block(
    slong *block, const slong *polynomials, slong order, slong length, slong n
) noexcept nogil:
    """Multiply the block by step n, or leave it alone and return False on overflow."""
    cdef slong values[WORD_ORDER + 1]
    cdef slong extended[WORD_ORDER * WORD_ORDER]
    cdef slong i, j, term, total
    for i in range(order + 1):
        total = polynomials[i * length + length - 1]
        for j in range(length - 2, -1, -1):
            if product_overflows(total, n, &term):
                return False
            if sum_overflows(term, polynomials[i * length + j], &total):
                return False
        values[i] = total
    for j in range(order):
        total = 0
        for i in range(order):
            if product_overflows(values[i + 1], block[i * order + j], &term):
                return False
            if sum_overflows(total, term, &total):
                return False
        extended[j] = total
    for i in range(order, order * order):
        if product_overflows(values[0], block[i - order], &extended[i]):
            return False
    for i in range(order * order):
        block[i] = extended[i]
    return True


cdef inline slong fill_block(
    slong *block, const slong *polynomials, slong order, slong length, slong n, slong stop
) noexcept nogil:
    """Set block to the product of as many steps from n as fit in words; return the next step."""
    cdef slong i
    for i in range(order * order):
        block[i] = i % (order + 1) == 0
    while n < stop and extend_block(block, polynomials, order, length, n):
        n += 1
    return n


cdef inline void swap(fmpz *x, fmpz *y) noexcept nogil:
    x[0], y[0] = y[0], x[0]


cdef void apply_block(
    fmpz *state, slong columns, const slong *block, slong order, fmpz *scratch
) noexcept nogil:
    cdef slong i, j, k
    for j in range(columns):
        for i in range(order):
            c.fmpz_mul_si(scratch + i, state + j, block[i * order])
            for k in range(1, order):
                c.fmpz_addmul_si(scratch + i, state + k * columns + j, block[i * order + k])
        for i in range(order):
            swap(state + i * columns + j, scratch + i)


cdef void apply_step(
    fmpz *state, slong columns, const Steps *steps, slong n, fmpz *scratch
) noexcept nogil:
    cdef slong i, j, order = steps.order
    cdef fmpz *values = scratch + 1
    for i in range(order + 1):
        c.fmpz_set_si(values + i, 0)
        for j in range(steps.length - 1, -1, -1):
            c.fmpz_mul_si(values + i, values + i, n)
            c.fmpz_add(values + i, values + i, steps.polynomials + i * steps.length + j)
    for j in range(columns):
        c.fmpz_mul(scratch, values + 1, state + j)
        for i in range(1, order):
            c.fmpz_addmul(scratch, values + i + 1, state + i * columns + j)
        for i in range(order - 1, 0, -1):
            swap(state + i * columns + j, state + (i - 1) * columns + j)
            if values[0] != 1:
                c.fmpz_mul(state + i * columns + j, state + i * columns + j, values)
        swap(state + j, scratch)


cdef void sweep(
    fmpz *state, slong columns, const Steps *steps, slong first, slong stop
) noexcept nogil:
    """Apply steps first, ..., stop - 1 to each column of the row-major state."""
    cdef slong block[WORD_ORDER * WORD_ORDER]
    cdef fmpz *scratch = c._fmpz_vec_init(steps.order + 2)
    cdef slong i, reached, n = first
    cdef bint words = steps.order <= WORD_ORDER
    for i in range((steps.order + 1) * steps.length):
        words = words and c.fmpz_is_word(steps.polynomials[i])
    while n < stop:
        if not words:
            reached = n
        elif steps.order == 2 and steps.length == 2:  # literals, for the compiler to unroll
            reached = fill_block(block, steps.polynomials, 2, 2, n, stop)
        else:
            reached = fill_block(block, steps.polynomials, steps.order, steps.length, n, stop)
        if reached > n:
            apply_block(state, columns, block, steps.order, scratch)
            n = reached
        elif cancelled():
            break
        else:
            apply_step(state, columns, steps, n, scratch)
            n += 1
    c._fmpz_vec_clear(scratch, steps.order + 2)
