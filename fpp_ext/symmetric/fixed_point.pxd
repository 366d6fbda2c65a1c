from ladderfpp._kernels.core.binding cimport arb_ptr, fmpz, slong

cdef bint descend_in_fixed_point(
    arb_ptr total, arb_ptr gap, slong u, const fmpz *p, const fmpz *q, slong top, slong count,
    slong prec,
) noexcept nogil
