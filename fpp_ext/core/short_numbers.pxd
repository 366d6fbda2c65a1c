from ladderfpp._kernels.core.binding cimport fmpq


cdef bint read_plain(fmpq *out, object value) except -1
cpdef object short_positive(value)
