from ladderfpp._kernels.core.binding cimport arb_srcptr, fmpq, fmpz, slong


cdef str digits_of(const fmpz *number, int base)
cdef object to_int(const fmpz *number)
cdef object to_fraction(const fmpq *ratio)
cdef tuple ball_rationals(arb_srcptr ball, slong most_bits)
