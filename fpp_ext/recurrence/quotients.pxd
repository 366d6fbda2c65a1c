from ladderfpp._kernels.core.binding cimport arb_ptr, arb_srcptr, slong

# arb_div, but quicker for long numbers. The output may be an operand.
cdef void divide_balls(arb_ptr out, arb_srcptr x, arb_srcptr y, slong prec) noexcept nogil
