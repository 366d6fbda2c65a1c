"""Products of long polynomials, which python-flint would compute on one core, holding the GIL."""

from libc.stdlib cimport free, malloc

from ladderfpp._kernels.core cimport binding as c
from ladderfpp._kernels.core.binding cimport fmpz_poly_struct, slong
from ladderfpp._kernels.core.jobs cimport cancelled, checkpoint, run_both

import flint

cdef enum:
    WORTH_A_THREAD = 100  # coefficients in the factor

# polynomials[2 i] = polynomials[2 i + 1] * factor, for i < count.
ctypedef struct Batch:
    fmpz_poly_struct **polynomials
    slong count
    const fmpz_poly_struct *factor


cdef void multiply(void *argument) noexcept nogil:
    cdef Batch *batch = <Batch *>argument
    cdef slong half = batch.count // 2
    cdef Batch first = Batch(batch.polynomials, half, batch.factor)
    cdef Batch rest = Batch(batch.polynomials + 2 * half, batch.count - half, batch.factor)
    if half:
        run_both(multiply, &first, &rest, batch.factor.length >= WORTH_A_THREAD)
    elif batch.count and not cancelled():
        c.fmpz_poly_mul(batch.polynomials[0], batch.polynomials[1], batch.factor)


def multiples(tuple polynomials, factor):
    """Each of the polynomials times the factor."""
    cdef list results = [flint.fmpz_poly() for _ in polynomials]
    cdef Batch batch = Batch(NULL, len(results), c.fmpz_poly_of(factor))
    cdef slong i
    batch.polynomials = <fmpz_poly_struct **>malloc((2 * batch.count + 1) * sizeof(void *))
    if batch.polynomials == NULL:
        raise MemoryError
    try:
        for i in range(batch.count):
            batch.polynomials[2 * i] = c.fmpz_poly_of(results[i])
            batch.polynomials[2 * i + 1] = c.fmpz_poly_of(polynomials[i])
        with nogil:
            multiply(&batch)
    finally:
        free(batch.polynomials)
    checkpoint()
    return results
