from ladderfpp._kernels.core.binding cimport arb_ptr, fmpz, slong
from ladderfpp._kernels.recurrence.leaves cimport Steps

cdef void apply_steps(
    arb_ptr out, const Steps *steps, slong count, const fmpz *column, slong prec
) noexcept nogil
