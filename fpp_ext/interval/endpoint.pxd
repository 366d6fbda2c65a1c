from ladderfpp._kernels.core.binding cimport CEIL, FLOOR, arb_ptr, arf_struct, fmpq, fmpz, slong

# The number top / den. The denominator is odd, positive and coprime to the mantissa of top.
ctypedef struct End:
    arf_struct top
    fmpz den

cdef inline int direction(bint up) noexcept nogil:
    return CEIL if up else FLOOR

cdef void init(End *x) noexcept nogil
cdef void clear(End *x) noexcept nogil
cdef void copy(End *out, const End *x) noexcept nogil
cdef void negate(End *out, const End *x) noexcept nogil
cdef void invert(End *out, const End *x) noexcept nogil
cdef void set_ratio(End *out, const fmpz *numerator, const fmpz *denominator) noexcept nogil

cdef int sign(const End *x) noexcept nogil
cdef bint equal(const End *x, const End *y) noexcept nogil
cdef int compare(const End *x, const End *y) noexcept nogil
cdef slong length(const End *x) noexcept nogil
cdef slong height(const End *x) noexcept nogil

cdef bint add(End *out, const End *x, const End *y, slong prec, int rounding) noexcept nogil
cdef void to_ratio(fmpq *out, const End *x) noexcept nogil
cdef void to_ball(arb_ptr out, const End *x, slong prec) noexcept nogil
cdef double double_bound(const End *x, bint up) noexcept nogil
cdef double double_midpoint(const End *x, const End *y) noexcept nogil
