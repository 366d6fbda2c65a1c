from ladderfpp._kernels.core.binding cimport fmpz, slong

# Step n maps a column (x_1, ..., x_k) to (c_1(n) x_1 + ... + c_k(n) x_k, c_0(n) x_1, ...,
# c_0(n) x_{k-1}): a recurrence with leading polynomial c_0, cleared of denominators.
ctypedef struct Steps:
    slong order               # k
    slong length              # coefficients in each polynomial
    const fmpz *polynomials   # c_0, ..., c_k one after another, constant terms first

cdef void sweep(
    fmpz *state, slong columns, const Steps *steps, slong first, slong stop
) noexcept nogil
