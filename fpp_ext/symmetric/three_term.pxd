from ladderfpp._kernels.core.binding cimport arb_ptr, fmpz, slong

# The steps top, top - 1, ..., top - count + 1, with b = p / q (not always in lowest terms).
# Unequal rails have u = 1 here, and add excess / q to it in the second half of a step.
ctypedef struct Run:
    slong u
    fmpz p
    fmpz q
    fmpz excess
    slong top
    slong count


cdef slong estimate_depth(const Run *run, slong first, slong prec, slong most) noexcept nogil
cdef void bracket(arb_ptr total, arb_ptr gap, const Run *run, slong prec) noexcept nogil
