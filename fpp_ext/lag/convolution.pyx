"""Exact moving averages of integers, by one product of polynomials.

The product is taken of the values' second differences, and summed twice. Those of a smooth sequence
are short, and they vanish where it is linear.
"""

from libc.stdint cimport int64_t

from ladderfpp._kernels.core cimport binding as c
from ladderfpp._kernels.core.jobs cimport checkpoint

import flint
import numpy as np


def averages(values, weights):
    """The floor of Σ w_j values[i - j] / Σ w_j, for each i from the weights' degree on.

    The weights are an fmpz_poly with coefficients >= 0. The values are below 2**62 in size, and
    their differences below 2**61.
    """
    cdef const c.fmpz_poly_struct *factor = c.fmpz_poly_of(weights)
    cdef long i, first = 0, count = len(values), degree = factor.length - 1
    if not 0 <= degree < count:
        raise ValueError("the weights do not fit the values")
    rises = np.diff(values, append=values[:1] if count == 1 else values[:0])
    if np.abs(values).max() >> 62 or np.abs(rises).max() >> 61:
        raise ValueError("the values are too long")

    # A short integer is its own fmpz, so an array can be read as a polynomial.
    cdef const int64_t[::1] bends = np.diff(rises, prepend=rises[:1])  # at i + 1
    cdef c.fmpz_poly_struct series
    series.length = bends.shape[0]
    while series.length and not bends[series.length - 1]:
        series.length -= 1
    while series.length and not bends[first]:
        first, series.length = first + 1, series.length - 1
    series.coeffs, series.alloc = <c.fmpz *>&bends[first], series.length

    # The sum at i is total * mean + rest. Before the first bend it lies on a line.
    total, product, carry = weights(1), flint.fmpz_poly(), c.new_fmpz()
    slope, mean = total * int(rises[0]), flint.fmpz(int(values[0]))
    rest = -(weights.derivative()(1) + total) * int(rises[0])
    result = np.empty(count, np.int64)
    cdef int64_t[::1] out = result
    cdef c.fmpz_poly_struct *bent = c.fmpz_poly_of(product)
    cdef c.fmpz *divisor = c.fmpz_of(total)
    cdef c.fmpz *rise = c.fmpz_of(slope)
    cdef c.fmpz *whole = c.fmpz_of(mean)
    cdef c.fmpz *remainder = c.fmpz_of(rest)
    cdef c.fmpz *quotient = c.fmpz_of(carry)
    c.clean_up_at_thread_exit()
    checkpoint()
    with nogil:
        c.fmpz_poly_mul(bent, &series, factor)
        for i in range(count):
            if first < i <= first + bent.length:
                c.fmpz_add(rise, rise, bent.coeffs + i - first - 1)
            c.fmpz_add(remainder, remainder, rise)
            c.fmpz_fdiv_q(quotient, remainder, divisor)
            c.fmpz_add(whole, whole, quotient)
            c.fmpz_mul(quotient, quotient, divisor)
            c.fmpz_sub(remainder, remainder, quotient)
            out[i] = whole[0]  # from the degree on it is a mean of values, and so a short integer
    return result[degree:]
