cimport cython

from ladderfpp._kernels.core.binding cimport fmpz, slong


@cython.final
cdef class Integers:
    cdef fmpz *entries
    cdef readonly slong rows, length
