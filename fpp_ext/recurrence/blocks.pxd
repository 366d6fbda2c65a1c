from ladderfpp._kernels.core.binding cimport fmpz, slong
from ladderfpp._kernels.recurrence.leaves cimport Steps

cdef slong sweep_in_words(
    fmpz *state, slong rows, slong columns, const Steps *steps, slong first, slong stop
) noexcept nogil
