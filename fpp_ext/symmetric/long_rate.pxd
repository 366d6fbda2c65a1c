from ladderfpp._kernels.core.binding cimport arb_ptr, arb_srcptr, fmpz, slong

cdef void descend_in_balls(
    arb_ptr total, arb_ptr gap, slong u, arb_srcptr b, slong top, slong count, slong prec
) noexcept nogil
cdef void descend_on_rails(
    arb_ptr total, arb_ptr gap, const fmpz *p, const fmpz *q, const fmpz *excess, slong top,
    slong count, slong prec,
) noexcept nogil
