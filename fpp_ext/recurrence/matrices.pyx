"""Products of small matrices of balls."""

from ladderfpp._kernels.core cimport binding as c
from ladderfpp._kernels.core.binding cimport arb_ptr, arb_srcptr, fmpz, mag_t, slong
from ladderfpp._kernels.core.jobs cimport cancelled, run_both, thread_is_spare
from ladderfpp._kernels.recurrence.sums cimport Sums, Term, add_up, transforms_pay


cdef enum:
    STRASSEN = 4000      # bits from which a product costs more than several sums
    PARALLEL = 50_000    # bits of work that pay for starting a thread

cdef slong FAR = 1LL << 60  # sums of smaller exponents cannot overflow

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


cdef slong longest(arb_srcptr balls, slong count) noexcept nogil:
    cdef slong i, bits = 0
    for i in range(count):
        bits = max(bits, c.arb_bits(balls + i))
    return bits


cdef bint find_unit(slong *unit, arb_srcptr balls, slong count) noexcept nogil:
    """Whether the midpoints are multiples of one 2**unit, and little longer as such."""
    cdef slong i, bits, top = -FAR
    unit[0] = FAR
    for i in range(count):
        if not (c.arb_is_finite(balls + i) and -FAR < balls[i].mid.exp < FAR):
            return False
        bits = c.arb_bits(balls + i)
        if bits:
            top, unit[0] = max(top, balls[i].mid.exp), min(unit[0], balls[i].mid.exp - bits)
    return top - unit[0] <= 2 * longest(balls, count)


cdef void add_product_error(arb_ptr out, arb_srcptr x, arb_srcptr y) noexcept nogil:
    """The product of the midpoints is within |x| rad(y) + |y| rad(x) of any other."""
    cdef mag_t size
    c.mag_init(size)
    c.arb_get_mag(size, x)
    c.mag_addmul(&out.rad, size, &y.rad)
    c.arb_get_mag(size, y)
    c.mag_addmul(&out.rad, size, &x.rad)
    c.mag_clear(size)


cdef bint multiply_by_transforms(
    arb_ptr out, arb_srcptr left, arb_srcptr right, slong rows, slong columns, slong prec
) noexcept nogil:
    """Multiply the midpoints exactly, as integers. Returns False if that does not pay."""
    cdef slong i, k, left_unit, right_unit, square = rows * rows, size = rows * columns
    if not (
        transforms_pay(
            longest(left, square), longest(right, size), 3.0 * rows * size / (square + 2 * size)
        )
        and find_unit(&left_unit, left, square)
        and find_unit(&right_unit, right, size)
    ):
        return False
    cdef fmpz *integers = c._fmpz_vec_init(square + 2 * size)
    cdef Term *terms = <Term *>c.flint_realloc(NULL, size * rows * sizeof(Term))
    cdef Sums sums = Sums(integers + square + size, size, integers, square + size, terms, rows)
    for i in range(square):
        c.arf_get_fmpz_fixed_si(integers + i, &left[i].mid, left_unit)
    for i in range(size):
        c.arf_get_fmpz_fixed_si(integers + square + i, &right[i].mid, right_unit)
        for k in range(rows):
            terms[i * rows + k] = Term(i // columns * rows + k, square + k * columns + i % columns)
    add_up(&sums)
    for i in range(size):
        c.arb_set_round_fmpz(out + i, sums.out + i, prec)
        c.arb_mul_2exp_si(out + i, out + i, left_unit + right_unit)
        for k in range(i * rows, (i + 1) * rows):
            add_product_error(out + i, left + terms[k].left, right + terms[k].right - square)
    c.flint_free(terms)
    c._fmpz_vec_clear(integers, square + 2 * size)
    return True


cdef void multiply_matrices(
    arb_ptr out, arb_srcptr left, arb_srcptr right, slong rows, slong columns, slong prec
) noexcept nogil:
    """Set out to left * right. All are row-major, and left is square."""
    if multiply_by_transforms(out, left, right, rows, columns, prec):
        return
    cdef slong bits = c.arb_bits(left)
    cdef Entries entries = Entries(
        out, left, right, rows, columns, 0, rows * columns, prec,
        bits > PARALLEL and thread_is_spare(),
    )
    if not rows == columns == 2 or entries.worth_a_thread or not STRASSEN < bits < prec // 2:
        multiply(&entries)
    elif not cancelled():
        multiply_2x2_exactly(out, left, right)
