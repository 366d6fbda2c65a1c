"""The leaves of the product tree: steps of a recurrence, applied one after another, exactly."""

from ladderfpp._kernels cimport binding as c
from ladderfpp._kernels.binding cimport fmpz, slong
from ladderfpp._kernels.jobs cimport cancelled

cdef extern from * nogil:
    bint product_overflows "__builtin_smull_overflow"(slong, slong, slong *)
    bint sum_overflows "__builtin_saddl_overflow"(slong, slong, slong *)

cdef enum:
    # Above this order, a dense block of words costs more to apply than its sparse steps.
    WORD_ORDER = 4


cdef inline bint evaluate_in_words(slong *values, const Steps *steps, slong n) noexcept nogil:
    """Set values[i] = c_i(n), or return False if that takes more than words."""
    cdef const fmpz *polynomial = steps.polynomials
    cdef slong i, j, value
    cdef bint overflow = False
    for i in range(steps.order + 1):
        value = 0
        for j in range(steps.length - 1, -1, -1):
            overflow |= not c.fmpz_is_word(polynomial[j])
            overflow |= product_overflows(value, n, &value)
            overflow |= sum_overflows(value, polynomial[j], &value)
        values[i] = value
        polynomial += steps.length
    return not overflow


cdef inline bint extend_block(slong *block, const slong *values, slong order) noexcept nogil:
    """Multiply the block by one step, or leave it alone and return False on overflow."""
    cdef slong extended[WORD_ORDER * WORD_ORDER]
    cdef slong i, j, term, total
    cdef bint overflow = False
    for j in range(order):
        total = 0
        for i in range(order):
            overflow |= product_overflows(values[i + 1], block[i * order + j], &term)
            overflow |= sum_overflows(total, term, &total)
        extended[j] = total
    for i in range(order, order * order):
        overflow |= product_overflows(values[0], block[i - order], &extended[i])
    if overflow:
        return False
    for i in range(order * order):
        block[i] = extended[i]
    return True


cdef slong fill_block(slong *block, const Steps *steps, slong n, slong stop) noexcept nogil:
    """Set block to the product of as many steps from n as fit in words; return the next step."""
    cdef slong values[WORD_ORDER + 1]
    cdef slong i, order = steps.order
    for i in range(order * order):
        block[i] = 0
    for i in range(order):
        block[i * (order + 1)] = 1
    while n < stop and evaluate_in_words(values, steps, n):
        # The literal lets the compiler unroll the commonest order.
        if not (extend_block(block, values, 2) if order == 2 else
                extend_block(block, values, order)):
            break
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
    cdef slong reached, n = first
    while n < stop:
        reached = fill_block(block, steps, n, stop) if steps.order <= WORD_ORDER else n
        if reached > n:
            apply_block(state, columns, block, steps.order, scratch)
            n = reached
        elif cancelled():
            break
        else:
            apply_step(state, columns, steps, n, scratch)
            n += 1
    c._fmpz_vec_clear(scratch, steps.order + 2)
