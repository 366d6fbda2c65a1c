"""Every term of a recurrence, one after another."""

from cpython.mem cimport PyMem_Free, PyMem_Malloc

from ladderfpp._kernels.core cimport binding as c
from ladderfpp._kernels.core.binding cimport fmpq, fmpz, slong, ulong
from ladderfpp._kernels.core.jobs cimport cancelled, checkpoint
from ladderfpp._kernels.recurrence.integers cimport Integers
from ladderfpp._kernels.recurrence.leaves cimport evaluate_at

cdef extern from "exact_division.h" nogil:
    bint divide_limbs(ulong *, slong, ulong)

cdef void (*fmpq_add)(fmpq *, const fmpq *, const fmpq *) noexcept nogil
cdef void (*fmpq_mul_fmpz)(fmpq *, const fmpq *, const fmpz *) noexcept nogil
cdef void (*fmpq_div_fmpz)(fmpq *, const fmpq *, const fmpz *) noexcept nogil
cdef void (*fmpz_get_ui_array)(ulong *, slong, const fmpz *) noexcept nogil
cdef void (*fmpz_set_ui_array)(fmpz *, const ulong *, slong) noexcept nogil
cdef int (*fmpz_sgn)(const fmpz *) noexcept nogil
cdef void (*fmpz_neg)(fmpz *, const fmpz *) noexcept nogil
(<void **>&fmpq_add)[0] = c.symbol("fmpq_add")
(<void **>&fmpq_mul_fmpz)[0] = c.symbol("fmpq_mul_fmpz")
(<void **>&fmpq_div_fmpz)[0] = c.symbol("fmpq_div_fmpz")
(<void **>&fmpz_get_ui_array)[0] = c.symbol("fmpz_get_ui_array")
(<void **>&fmpz_set_ui_array)[0] = c.symbol("fmpz_set_ui_array")
(<void **>&fmpz_sgn)[0] = c.symbol("fmpz_sgn")
(<void **>&fmpz_neg)[0] = c.symbol("fmpz_neg")


cdef bint divide_exactly(fmpz *out, fmpz *integer, slong divisor) noexcept nogil:
    """Set out to integer / divisor if that is an integer. This is quicker than a remainder."""
    cdef slong size = c.fmpz_bits(integer) // 64 + 1
    cdef bint negative = fmpz_sgn(integer) < 0
    cdef ulong *limbs = <ulong *>c.flint_realloc(NULL, size * sizeof(ulong))
    if negative:
        fmpz_neg(integer, integer)
    fmpz_get_ui_array(limbs, size, integer)
    if negative:
        fmpz_neg(integer, integer)
    cdef bint divides = divide_limbs(limbs, size, abs(divisor))
    if divides:
        fmpz_set_ui_array(out, limbs, size)
        if negative != (divisor < 0):
            fmpz_neg(out, out)
    c.flint_free(limbs)
    return divides


cdef void add_unreduced(fmpq *total, const fmpq *x, const fmpz *factor, fmpq *spare) noexcept nogil:
    """total += factor * x, over the least common denominator."""
    c.fmpz_gcd(&spare.den, &total.den, &x.den)
    c.fmpz_divexact(&spare.num, &total.den, &spare.den)
    c.fmpz_divexact(&spare.den, &x.den, &spare.den)
    c.fmpz_mul(&spare.num, &spare.num, factor)
    c.fmpz_mul(&total.num, &total.num, &spare.den)
    c.fmpz_addmul(&total.num, &x.num, &spare.num)
    c.fmpz_mul(&total.den, &total.den, &spare.den)


cdef void next_over_base(
    fmpq **term, const fmpz *values, slong order, const fmpz *base, fmpq *spare
) noexcept nogil:
    """`next_term` with no long gcd, if c_0 > 0 and each prime of a denominator divides the base."""
    cdef fmpq *total = term[0]
    cdef fmpz *common = &spare.num
    cdef slong i, rounds = 0
    c.fmpz_set(&total.num, values + order + 1)
    for i in range(1, order + 1):
        if values[i] != 0 and not cancelled():
            add_unreduced(total, term[-i], values + i, spare)
    c.fmpz_mul(&total.den, &total.den, values)
    while not cancelled():
        rounds += 1
        c.fmpz_gcd(common, &total.num, base if rounds < 8 else &total.den)
        c.fmpz_gcd(common, common, &total.den)
        if common[0] == 1:
            break
        c.fmpz_divexact(&total.num, &total.num, common)
        c.fmpz_divexact(&total.den, &total.den, common)


cdef void next_term(
    fmpq **term, const fmpz *values, slong order, fmpq *total, fmpq *product
) noexcept nogil:
    """Set term[0] from those before it. The values are c_0(n), ..., c_k(n) and g(n)."""
    cdef slong i
    c.fmpz_set(&total.num, values + order + 1)
    c.fmpz_set_si(&total.den, 1)
    for i in range(1, order + 1):
        if term[-i].den == 1 and total.den == 1:
            c.fmpz_addmul(&total.num, &term[-i].num, values + i)
        elif values[i] != 0 and not cancelled():
            fmpq_mul_fmpz(product, term[-i], values + i)
            fmpq_add(total, total, product)
    if values[0] == 1:
        c.fmpz_set(&term[0].num, &total.num)
        c.fmpz_set(&term[0].den, &total.den)
    elif not (
        total.den == 1
        and c.fmpz_is_word(values[0])
        and divide_exactly(&term[0].num, &total.num, values[0])
    ):
        fmpq_div_fmpz(term[0], total, values)


def next_terms(
    Integers polynomials not None, list window not None, base, slong first, slong count
):
    """x[first], x[first + 1], ... after the k terms of the window, which end with x[first - 1].

    The polynomials are c_0, ..., c_k and g of leaves.pxd. The base is that of `next_over_base`, or
    None.
    """
    cdef slong i, order = polynomials.rows - 2, length = polynomials.length
    if len(window) != order or count < 0:
        raise ValueError("the window does not fit the polynomials")
    cdef const fmpz *primes = NULL if base is None else c.fmpz_of(base)
    terms = window + [c.new_fmpq() for _ in range(count)]
    cdef Integers scratch = Integers([[1, 1, 1, 1]], order + 6)
    cdef fmpq *ratios = <fmpq *>scratch.entries
    cdef fmpz *values = scratch.entries + 4
    cdef fmpq **pointers = <fmpq **>PyMem_Malloc(len(terms) * sizeof(fmpq *))
    if pointers == NULL:
        raise MemoryError
    try:
        for i in range(order + count):
            pointers[i] = c.fmpq_of(terms[i])
        with nogil:
            for i in range(count):
                evaluate_at(values, polynomials.entries, order + 2, length, first + i)
                if values[0] == 0:
                    raise ZeroDivisionError
                if cancelled():
                    break
                if primes == NULL:
                    next_term(pointers + order + i, values, order, ratios, ratios + 1)
                else:
                    next_over_base(pointers + order + i, values, order, primes, ratios)
    finally:
        PyMem_Free(pointers)
    checkpoint()
    return terms[order:]
