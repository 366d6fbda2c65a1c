from ladderfpp._kernels.core.binding cimport fmpz, slong

# A product of two factors, by their indices.
ctypedef struct Term:
    slong left
    slong right

# out[i] is the sum of terms[i * width], ..., terms[(i + 1) * width - 1]. No output is a factor.
ctypedef struct Sums:
    fmpz *out
    slong count
    const fmpz *factors
    slong factor_count
    const Term *terms
    slong width

cdef bint transforms_pay(slong left_bits, slong right_bits, double reuse) noexcept nogil
cdef void add_up(const Sums *sums) noexcept nogil
