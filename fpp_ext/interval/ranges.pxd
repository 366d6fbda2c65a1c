from ladderfpp._kernels.core.binding cimport fmpz, slong
from ladderfpp._kernels.interval.endpoint cimport End

# An end of a result stays exact if its `length` is at most prec, and is rounded outward if not.
ctypedef struct Rounding:
    slong prec
    bint reduces  # whether a fraction is worth its gcd; if not, it is rounded

# Each of out, x and y points to two ends, the lower first. `out` is neither of the others.
ctypedef void (*Operation)(End *out, const End *x, const End *y, Rounding) noexcept nogil

cdef void add(End *out, const End *x, const End *y, Rounding rounding) noexcept nogil
cdef void subtract(End *out, const End *x, const End *y, Rounding rounding) noexcept nogil
cdef void multiply(End *out, const End *x, const End *y, Rounding rounding) noexcept nogil
cdef void divide(End *out, const End *x, const End *y, Rounding rounding) noexcept nogil
cdef void power(End *out, const End *x, const fmpz *n, slong prec) noexcept nogil
cdef void negate(End *out, const End *x) noexcept nogil
cdef void invert(End *out, const End *x) noexcept nogil
cdef void absolute(End *out, const End *x) noexcept nogil
