cimport cython

from ladderfpp._kernels.core.binding cimport arb_t, slong


@cython.final
cdef class Ball:
    cdef arb_t value
    cdef readonly slong prec


cdef Ball new_ball(slong prec)
cpdef slong goal_bits(slong digits) noexcept
