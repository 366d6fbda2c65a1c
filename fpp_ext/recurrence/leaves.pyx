"""The leaves of the product tree: steps of a recurrence, applied one after another."""

from ladderfpp._kernels.core cimport binding as c
from ladderfpp._kernels.core.binding cimport arb_ptr, fmpz, slong
from ladderfpp._kernels.core.jobs cimport cancelled
from ladderfpp._kernels.recurrence.blocks cimport evaluate_in_words, sweep_in_words


cdef inline void swap(fmpz *x, fmpz *y) noexcept nogil:
    x[0], y[0] = y[0], x[0]


cdef void evaluate_at(
    fmpz *values, const fmpz *polynomials, slong count, slong length, slong n
) noexcept nogil:
    """The values at n of `count` polynomials that lie one after another."""
    cdef slong i, j, word
    for i in range(count):
        if evaluate_in_words(&word, polynomials + i * length, length, n):
            if c.fmpz_is_word(values[i]) and -(1LL << 62) < word < 1LL << 62:
                values[i] = word
            else:
                c.fmpz_set_si(values + i, word)
            continue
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
    cdef slong n = sweep_in_words(state, rows, columns, steps, first, stop)
    if n == stop:
        return
    cdef fmpz *scratch = c._fmpz_vec_init(rows + 2)
    while n < stop and not cancelled():
        apply_step(state, rows, columns, steps, n, scratch)
        n = sweep_in_words(state, rows, columns, steps, n + 1, stop)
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
