from ladderfpp._kernels.core.binding cimport arb_ptr, fmpz, slong

# Step n maps a column (x_1, ..., x_k) to (c_1(n) x_1 + ... + c_k(n) x_k, c_0(n) x_1, ...,
# c_0(n) x_{k-1}): a recurrence with leading polynomial c_0, cleared of denominators.
ctypedef struct Steps:
    slong order               # k
    slong length              # coefficients in each polynomial
    const fmpz *polynomials   # c_0, ..., c_k one after another, constant terms first

# A column has `rows` entries: k, or k + 1 if it ends with the denominator d of the others. Then a
# polynomial g follows c_k, and step n adds g(n) d to the first entry and multiplies d by c_0(n).

cdef void evaluate_at(
    fmpz *values, const fmpz *polynomials, slong count, slong length, slong n
) noexcept nogil
cdef void sweep(
    fmpz *state, slong rows, slong columns, const Steps *steps, slong first, slong stop
) noexcept nogil
cdef void sweep_in_balls(
    arb_ptr state, slong columns, const Steps *steps, const fmpz *radii, slong first, slong stop,
    slong prec,
) noexcept nogil
