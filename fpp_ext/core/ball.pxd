cimport cython

from ladderfpp._kernels.core.binding cimport arb_srcptr, arb_t, arf_struct, slong


@cython.final
cdef class Ball:
    cdef arb_t value
    cdef readonly slong prec


cdef Ball new_ball(slong prec)
cpdef slong goal_bits(slong digits) noexcept
cdef bint has_exact_ends(arb_srcptr ball, slong prec) noexcept
cdef int set_ends(arf_struct *lower, arf_struct *upper, arb_srcptr ball, slong prec) except -1
