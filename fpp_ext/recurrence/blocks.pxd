from ladderfpp._kernels.core.binding cimport fmpz, fmpz_is_word, slong
from ladderfpp._kernels.recurrence.leaves cimport Steps

cdef extern from * nogil:
    bint product_overflows "__builtin_smull_overflow"(slong, slong, slong *)
    bint sum_overflows "__builtin_saddl_overflow"(slong, slong, slong *)


cdef inline bint evaluate_in_words(
    slong *value, const fmpz *polynomial, slong length, slong n
) noexcept nogil:
    """Horner's rule. Returns False if a coefficient or a step does not fit in a word."""
    cdef slong j, product, total = polynomial[length - 1]
    if not fmpz_is_word(total):
        return False
    for j in range(length - 2, -1, -1):
        if not fmpz_is_word(polynomial[j]) or product_overflows(total, n, &product):
            return False
        if sum_overflows(product, polynomial[j], &total):
            return False
    value[0] = total
    return True


cdef slong sweep_in_words(
    fmpz *state, slong rows, slong columns, const Steps *steps, slong first, slong stop
) noexcept nogil
