from ladderfpp._kernels.core.binding cimport fmpz


cdef class Integers:
    cdef fmpz *entries
    cdef long size
