"""Steps with small coefficients: as many as fit are multiplied into a block, a matrix of words.

Meanwhile the state is kept in signed digits of 64 bits, so one pass applies a whole block.
"""

from ladderfpp._kernels.core cimport binding as c
from ladderfpp._kernels.core.binding cimport fmpz, slong, ulong
from ladderfpp._kernels.recurrence.leaves cimport Steps

cdef extern from * nogil:
    ctypedef long long wide "__int128"


cdef enum:
    # With more rows, a dense block costs more to apply than its sparse steps.
    MAX_ROWS = 4
    # A block's entries are below 2**62 in size, so a row times a column of digits, with a carry,
    # stays below 2**127 - 2**64.
    ENTRY_BITS = 62


cdef inline bint extend_block(
    slong *block, const fmpz *polynomials, slong order, slong rows, slong length, slong n
) noexcept nogil:
    """Multiply the block by step n, or leave it alone and return False if that does not fit."""
    cdef slong values[MAX_ROWS + 1]
    cdef slong extended[MAX_ROWS * MAX_ROWS]
    cdef slong i, j, term, total
    cdef ulong sizes = 0
    for i in range(rows + 1):
        if not evaluate_in_words(values + i, polynomials + i * length, length, n):
            return False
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
        sizes |= <ulong>extended[i] if extended[i] >= 0 else -<ulong>extended[i]
    if sizes >> ENTRY_BITS:
        return False
    for i in range(rows * rows):
        block[i] = extended[i]
    return True


cdef inline slong fill_block(
    slong *block, const Steps *steps, slong rows, slong n, slong stop
) noexcept nogil:
    """Set block to the product of as many steps from n as fit; return the next step."""
    cdef slong i
    for i in range(rows * rows):
        block[i] = 0
    for i in range(rows):
        block[i * (rows + 1)] = 1
    if steps.order == rows == steps.length == 2:  # literals, for the compiler to unroll
        while n < stop and extend_block(block, steps.polynomials, 2, 2, 2, n):
            n += 1
        return n
    while n < stop and extend_block(block, steps.polynomials, steps.order, rows, steps.length, n):
        n += 1
    return n


cdef inline slong carry_of(wide total) noexcept nogil:
    """What remains once the low word is taken for a signed digit."""
    return <slong>(total >> 64) + <slong>(<ulong>total >> 63)


cdef inline bint apply_block(
    slong *column, slong stride, slong size, slong rows, const slong *block
) noexcept nogil:
    """On entries of `size` digits, which lie `stride` apart. Returns whether one gains a digit."""
    cdef slong digits[MAX_ROWS]
    cdef slong carries[MAX_ROWS]
    cdef slong i, k, place
    cdef bint grown = False
    cdef wide total
    for i in range(rows):
        carries[i] = 0
    for place in range(size):
        for i in range(rows):
            digits[i] = column[i * stride + place]
        for i in range(rows):
            total = 0
            for k in range(rows):
                total += <wide>block[i * rows + k] * digits[k]
            total += carries[i]
            column[i * stride + place], carries[i] = <slong>total, carry_of(total)
    for i in range(rows):
        column[i * stride + size] = carries[i]
        grown |= carries[i] != 0
    return grown


cdef void to_digits(slong *digits, slong size, const fmpz *integer) noexcept nogil:
    """The integer must be below 2**(64 size - 2) in size."""
    cdef slong place
    cdef wide total = 0
    c.fmpz_get_signed_ui_array(<ulong *>digits, size, integer)
    for place in range(size):
        total = <wide><ulong>digits[place] + carry_of(total)
        digits[place] = <slong>total


cdef void from_digits(fmpz *integer, slong *digits, slong size) noexcept nogil:
    """This spoils the digits, and one more word."""
    cdef slong place
    cdef wide total = 0
    for place in range(size):
        total += digits[place]
        digits[place] = <slong>total
        total >>= 64
    digits[size] = <slong>total
    c.fmpz_set_signed_ui_array(integer, <ulong *>digits, size + 1)


cdef slong sweep_in_words(
    fmpz *state, slong rows, slong columns, const Steps *steps, slong first, slong stop
) noexcept nogil:
    """`sweep`, as far as each step fits in words. Returns the next step."""
    cdef slong block[MAX_ROWS * MAX_ROWS]
    cdef slong i, reached, n = first, size = 1
    cdef bint grown
    if rows > MAX_ROWS:
        return n
    reached = fill_block(block, steps, rows, n, stop)
    while rows == 1 and reached > n:  # GMP's own pass is quicker
        for i in range(columns):
            c.fmpz_mul_si(state + i, state + i, block[0])
        n, reached = reached, fill_block(block, steps, rows, reached, stop)
    if reached == n:
        return n

    for i in range(rows * columns):
        size = max(size, <slong>(c.fmpz_bits(state + i) + 1) // 64 + 1)
    cdef slong room = size + stop - first + 1  # a block adds at most one digit
    cdef slong *digits = <slong *>c.flint_realloc(NULL, rows * columns * room * sizeof(slong))
    for i in range(rows * columns):
        to_digits(digits + i * room, size, state + i)
    while reached > n:
        grown = False
        for i in range(columns):
            if rows == 2:  # literals again
                grown |= apply_block(digits + i * room, columns * room, size, 2, block)
            elif rows == 3:
                grown |= apply_block(digits + i * room, columns * room, size, 3, block)
            else:
                grown |= apply_block(digits + i * room, columns * room, size, MAX_ROWS, block)
        size, n = size + grown, reached
        reached = fill_block(block, steps, rows, n, stop)
    for i in range(rows * columns):
        from_digits(state + i, digits + i * room, size)
    c.flint_free(digits)
    return n
