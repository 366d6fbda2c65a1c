from ladderfpp._kernels.core.binding cimport fmpq, fmpz


cdef str digits_of(const fmpz *number, int base)
cdef object to_int(const fmpz *number)
cdef object to_fraction(const fmpq *ratio)
