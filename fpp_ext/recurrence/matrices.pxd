from ladderfpp._kernels.core.binding cimport arb_ptr, arb_srcptr, slong

cdef void multiply_matrices(
    arb_ptr out, arb_srcptr left, arb_srcptr right, slong rows, slong columns, slong prec
) noexcept nogil
