from ladderfpp._kernels.core.binding cimport arb_ptr, slong


cdef object certified_arb(arb_ptr ball, slong digits)
