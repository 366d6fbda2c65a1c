"""The leaves of the product tree: steps of a recurrence, applied one after another."""

from ladderfpp._kernels.core cimport binding as c
from ladderfpp._kernels.core.binding cimport arb_ptr, fmpz, slong
from ladderfpp._kernels.core.jobs cimport cancelled

cdef extern from * nogil:
    bint product_overflows "__builtin_smull_overflow"(slong, slong, slong *)
    bint sum_overflows "__builtin_saddl_overflow"(slong, slong, slong *)

cdef enum:
    # With more rows, a dense block of words costs more to apply than its sparse steps.
    WORD_ROWS = 4


cdef inline bint extend_block(
    slong *block, const slong *polynomials, slong order, slong rows, slong length, slong n
) noexcept nogil:
    """Multiply the block by step n, or leave it alone and return False on overflow."""
    cdef slong values[WORD_ROWS + 1]
    cdef slong extended[WORD_ROWS * WORD_ROWS]
    cdef slong i, j, term, total
    for i in range(rows + 1):
        total = polynomials[i * length + length - 1]
        for j in range(length - 2, -1, -1):
            if product_overflows(total, n, &term):
                return False
            if sum_overflows(term, polynomials[i * length + j], &total):
                return False
        values[i] = total
    for j in range(rows):
        total = 0
        for i in range(rows):
            if product_overflows(values[i + 1], block[i * rows + j], &term):
                return False
            if sum_overflows(total, term, &total):
                return False
        extended[j] = total
    for i in range(rows, rows * rows):
        if product_overflows(values[0], block[i - rows if i < order * rows else i], &extended[i]):
            return False
    for i in range(rows * rows):
        block[i] = extended[i]
    return True


cdef inline slong fill_block(
    slong *block, const slong *polynomials, slong order, slong rows, slong length, slong n,
    slong stop,
) noexcept nogil:
    """Set block to the product of as many steps from n as fit in words; return the next step."""
    cdef slong i
    for i in range(rows * rows):
        block[i] = i % (rows + 1) == 0
    while n < stop and extend_block(block, polynomials, order, rows, length, n):
        n += 1
    return n


cdef inline void swap(fmpz *x, fmpz *y) noexcept nogil:
    x[0], y[0] = y[0], x[0]


cdef void apply_block(
    fmpz *state, slong rows, slong columns, const slong *block, fmpz *scratch
) noexcept nogil:
    cdef slong i, j, k
    for j in range(columns):
        for i in range(rows):
            c.fmpz_mul_si(scratch + i, state + j, block[i * rows])
            for k in range(1, rows):
                c.fmpz_addmul_si(scratch + i, state + k * columns + j, block[i * rows + k])
        for i in range(rows):
            swap(state + i * columns + j, scratch + i)


cdef void evaluate_at(
    fmpz *values, const fmpz *polynomials, slong count, slong length, slong n
) noexcept nogil:
    """The values at n of `count` polynomials that lie one after another."""
    cdef slong i, j
    for i in range(count):
        c.fmpz_set(values + i, polynomials + i * length + length - 1)
        for j in range(length - 2, -1, -1):
            c.fmpz_mul_si(values + i, values + i, n)
            c.fmpz_add(values + i, values + i, polynomials + i * length + j)


cdef void apply_step(
    fmpz *state, slong rows, slong columns, const Steps *steps, slong n, fmpz *scratch
) noexcept nogil:
    cdef slong i, j
    cdef fmpz *values = scratch + 1
    evaluate_at(values, steps.polynomials, rows + 1, steps.length, n)
    for j in range(columns):
        c.fmpz_mul(scratch, values + 1, state + j)
        for i in range(1, rows):
            c.fmpz_addmul(scratch, values + i + 1, state + i * columns + j)
        for i in range(rows - 1, 0, -1):
            if i < steps.order:
                swap(state + i * columns + j, state + (i - 1) * columns + j)
            if values[0] != 1:
                c.fmpz_mul(state + i * columns + j, state + i * columns + j, values)
        swap(state + j, scratch)


cdef void sweep(
    fmpz *state, slong rows, slong columns, const Steps *steps, slong first, slong stop
) noexcept nogil:
    """Apply steps first, ..., stop - 1 to each column of the row-major state, exactly."""
    cdef slong block[WORD_ROWS * WORD_ROWS]
    cdef fmpz *scratch = c._fmpz_vec_init(rows + 2)
    cdef slong i, reached, n = first
    cdef bint words = rows <= WORD_ROWS
    for i in range((rows + 1) * steps.length):
        words = words and c.fmpz_is_word(steps.polynomials[i])
    while n < stop:
        if not words:
            reached = n
        elif steps.order == rows == steps.length == 2:  # literals, for the compiler to unroll
            reached = fill_block(block, steps.polynomials, 2, 2, 2, n, stop)
        else:
            reached = fill_block(block, steps.polynomials, steps.order, rows, steps.length, n, stop)
        if reached > n:
            apply_block(state, rows, columns, block, scratch)
            n = reached
        elif cancelled():
            break
        else:
            apply_step(state, rows, columns, steps, n, scratch)
            n += 1
    c._fmpz_vec_clear(scratch, rows + 2)


cdef void sweep_in_balls(
    arb_ptr state, slong columns, const Steps *steps, const fmpz *radii, slong first, slong stop,
    slong prec,
) noexcept nogil:
    """`sweep` on k + 1 rows, with each coefficient known only to within its radius.

    Each step is divided by c_0(n), since a product of wide balls soon contains 0.
    """
    cdef slong i, j, n, count = steps.order + 2
    cdef fmpz *integers = c._fmpz_vec_init(2 * count)
    cdef arb_ptr values = c._arb_vec_init(count + 1)
    cdef arb_ptr spare = values + count
    for n in range(first, stop):
        if cancelled():
            break
        evaluate_at(integers, steps.polynomials, count, steps.length, n)
        evaluate_at(integers + count, radii, count, steps.length, abs(n))
        for i in range(count):
            c.arb_set_round_fmpz(values + i, integers + i, prec)
            c.arb_set_fmpz(spare, integers + count + i)
            c.arb_add_error(values + i, spare)
        for j in range(columns):
            c.arb_dot(spare, NULL, 0, values + 1, 1, state + j, columns, count - 1, prec)
            for i in range(steps.order - 1, 0, -1):
                c.arb_swap(state + i * columns + j, state + (i - 1) * columns + j)
            c.arb_div(state + j, spare, values, prec)
    c._fmpz_vec_clear(integers, 2 * count)
    c._arb_vec_clear(values, count + 1)
