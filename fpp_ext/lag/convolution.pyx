"""Exact moving averages of integers, by one product of polynomials."""

from libc.stdint cimport int64_t

from ladderfpp._kernels.core cimport binding as c
from ladderfpp._kernels.core.jobs cimport checkpoint

import flint
import numpy as np


def averages(values, weights, long count):
    """For each of the last `count` places i, the floor of Σ w_j values[i - j] / Σ w_j.

    The weights are an fmpz_poly with coefficients >= 0. The values are below 2**62 in size.
    """
    cdef const int64_t[::1] given = values
    cdef const c.fmpz_poly_struct *factor = c.fmpz_poly_of(weights)
    cdef long i, skipped = given.shape[0] - count
    if not (count > 0 and 0 < factor.length <= skipped + 1):
        raise ValueError("the weights do not fit the values")
    if not -(2**62) < int(values.min()) <= int(values.max()) < 2**62:
        raise ValueError("the values are too long")
    total, product, mean = weights(1), flint.fmpz_poly(), c.new_fmpz()
    result = np.zeros(count, np.int64)
    cdef int64_t[::1] out = result
    cdef c.fmpz_poly_struct *sums = c.fmpz_poly_of(product)
    cdef const c.fmpz *divisor = c.fmpz_of(total)
    cdef c.fmpz *quotient = c.fmpz_of(mean)
    # An integer that short is its own fmpz, so the array can be read as a polynomial.
    cdef c.fmpz_poly_struct series
    series.coeffs = <c.fmpz *>&given[0]
    series.alloc = series.length = given.shape[0]
    c.clean_up_at_thread_exit()
    checkpoint()
    with nogil:
        while series.length and not series.coeffs[series.length - 1]:
            series.length -= 1
        c.fmpz_poly_mul(sums, &series, factor)
        for i in range(min(count, sums.length - skipped)):
            c.fmpz_fdiv_q(quotient, sums.coeffs + skipped + i, divisor)
            out[i] = quotient[0]
    return result
