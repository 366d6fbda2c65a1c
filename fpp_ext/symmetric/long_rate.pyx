"""The steps of three_term.pyx in ball arithmetic, for a rate b too long to carry exactly.

A plain step costs one full multiplication. At high precision, blocks of steps are expanded as
integer polynomials in b and evaluated on a table of its powers (rectangular splitting), which
costs four full multiplications a block.
"""

from libc.math cimport sqrt

from ladderfpp._kernels.core cimport binding as c
from ladderfpp._kernels.core.binding cimport arb_ptr, arb_srcptr, arb_t, fmpz, slong
from ladderfpp._kernels.core.jobs cimport cancelled
from ladderfpp._kernels.recurrence.matrices cimport multiply_matrices

cdef enum:
    BLOCKS_PAY = 5000  # bits


cpdef slong block_length(slong prec) noexcept nogil:
    """Steps in a block at this precision; 1 means plain steps."""
    return 1 if prec < BLOCKS_PAY else min(<slong>(sqrt(prec) / 7), 200)


cdef void plain_steps(
    arb_ptr total, arb_ptr gap, slong u, arb_srcptr b, slong top, slong count, slong prec
) noexcept nogil:
    cdef arb_t coefficient
    cdef slong n
    c.arb_init(coefficient)
    for n in range(top, top - count, -1):
        if cancelled():
            break
        c.arb_mul_si(coefficient, b, n, prec)
        if u == 2:
            c.arb_add_si(coefficient, coefficient, -1, prec)
        c.arb_addmul(gap, coefficient, total, prec)
        if u == 2:
            c.arb_mul_2exp_si(total, total, 1)
        c.arb_add(total, total, gap, prec)
    c.arb_clear(coefficient)


cdef void expand_block(fmpz *total, fmpz *gap, slong u, slong top, slong count) noexcept nogil:
    """Apply the steps to a pair of constant polynomials in b, with room for degree count."""
    cdef slong step, i
    for step in range(count):
        for i in range(step + 1, -1, -1):
            if i > 0:
                c.fmpz_addmul_si(gap + i, total + i - 1, top - step)
            if u == 2:
                c.fmpz_sub(gap + i, gap + i, total + i)
                c.fmpz_add(total + i, total + i, total + i)
            c.fmpz_add(total + i, total + i, gap + i)


cdef void block_step(
    arb_ptr total, arb_ptr gap, slong u, arb_srcptr powers, slong top, slong count, slong prec
) noexcept nogil:
    cdef slong i, length = count + 1
    cdef fmpz *polynomials = c._fmpz_vec_init(4 * length)
    cdef arb_ptr matrix = c._arb_vec_init(8)
    cdef arb_ptr before = matrix + 4
    cdef arb_ptr after = matrix + 6
    polynomials[0] = polynomials[3 * length] = 1
    expand_block(polynomials, polynomials + length, u, top, count)
    expand_block(polynomials + 2 * length, polynomials + 3 * length, u, top, count)
    for i in range(4):  # the images of (1, 0) and of (0, 1) are the columns
        entry = matrix + i % 2 * 2 + i // 2
        c.arb_dot_fmpz(entry, NULL, 0, powers, 1, polynomials + i * length, 1, length, prec)
    c.arb_swap(total, before)
    c.arb_swap(gap, before + 1)
    multiply_matrices(after, matrix, before, 2, 1, prec)
    c.arb_swap(total, after)
    c.arb_swap(gap, after + 1)
    c._arb_vec_clear(matrix, 8)
    c._fmpz_vec_clear(polynomials, 4 * length)


cdef void descend_in_balls(
    arb_ptr total, arb_ptr gap, slong u, arb_srcptr b, slong top, slong count, slong prec
) noexcept nogil:
    """Apply steps top, top - 1, ..., top - count + 1 to the pair."""
    cdef slong i, block = min(block_length(prec), count // 8)
    cdef arb_ptr powers
    if block > 4:
        powers = c._arb_vec_init(block + 1)
        c.arb_set_si(powers, 1)
        for i in range(block):
            if not cancelled():
                multiply_matrices(powers + i + 1, powers + i, b, 1, 1, prec)
        while count >= block and not cancelled():
            block_step(total, gap, u, powers, top, block, prec)
            top -= block
            count -= block
        c._arb_vec_clear(powers, block + 1)
    plain_steps(total, gap, u, b, top, count, prec)


cdef void descend_on_rails(
    arb_ptr total, arb_ptr gap, const fmpz *p, const fmpz *q, const fmpz *excess, slong top,
    slong count, slong prec,
) noexcept nogil:
    """The same for unequal rails, times q: a quotient of two floats would be a long factor."""
    cdef arb_ptr rung = c._arb_vec_init(4)
    cdef arb_ptr slow = rung + 1, fast = rung + 2, coefficient = rung + 3
    cdef slong n
    c.arb_set_round_fmpz(rung, p, prec)
    c.arb_set_round_fmpz(slow, q, prec)
    c.arb_set_round_fmpz(fast, excess, prec)
    c.arb_add(fast, fast, slow, prec)
    for n in range(top, top - count, -1):
        if cancelled():
            break
        c.arb_mul_si(coefficient, rung, n, prec)
        c.arb_mul(gap, gap, slow, prec)
        c.arb_addmul(gap, coefficient, total, prec)
        c.arb_mul(total, total, fast, prec)
        c.arb_add(total, total, gap, prec)
    c._arb_vec_clear(rung, 4)
