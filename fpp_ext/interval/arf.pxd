# FLINT's binary floats with directed rounding, declared and bound like those of core/binding.pxd.

from ladderfpp._kernels.core.binding cimport arb_ptr, arf_struct, fmpz, slong, ulong

cdef enum:
    DOWN = 0  # toward zero
    FLOOR = 2
    CEIL = 3

cdef ulong (*fmpz_val2)(const fmpz *) noexcept nogil
cdef void (*fmpz_mul_2exp)(fmpz *, const fmpz *, ulong) noexcept nogil
cdef void (*fmpz_fdiv_q_2exp)(fmpz *, const fmpz *, ulong) noexcept nogil
cdef void (*fmpz_neg)(fmpz *, const fmpz *) noexcept nogil
cdef void (*fmpz_abs)(fmpz *, const fmpz *) noexcept nogil

cdef void (*arb_ui_pow_ui)(arb_ptr, ulong, ulong, slong) noexcept nogil
cdef void (*arb_set_arf)(arb_ptr, const arf_struct *) noexcept nogil
cdef void (*arf_set)(arf_struct *, const arf_struct *) noexcept nogil
cdef void (*arf_set_fmpz)(arf_struct *, const fmpz *) noexcept nogil
cdef void (*arf_set_fmpz_2exp)(arf_struct *, const fmpz *, const fmpz *) noexcept nogil
cdef void (*arf_neg)(arf_struct *, const arf_struct *) noexcept nogil
cdef void (*arf_mul_2exp_si)(arf_struct *, const arf_struct *, slong) noexcept nogil
cdef void (*arf_mul_2exp_fmpz)(arf_struct *, const arf_struct *, const fmpz *) noexcept nogil
cdef int (*arf_sgn)(const arf_struct *) noexcept nogil
cdef int (*arf_cmp)(const arf_struct *, const arf_struct *) noexcept nogil
cdef int (*arf_equal)(const arf_struct *, const arf_struct *) noexcept nogil
cdef slong (*arf_bits)(const arf_struct *) noexcept nogil

# These return whether they rounded. The last argument is the direction.
cdef int (*arf_get_fmpz)(fmpz *, const arf_struct *, int) noexcept nogil
cdef int (*arf_set_round)(arf_struct *, const arf_struct *, slong, int) noexcept nogil
cdef int (*arf_add)(arf_struct *, const arf_struct *, const arf_struct *, slong, int) noexcept nogil
cdef int (*arf_div)(arf_struct *, const arf_struct *, const arf_struct *, slong, int) noexcept nogil
cdef int (*arf_mul_fmpz)(arf_struct *, const arf_struct *, const fmpz *, slong, int) noexcept nogil
cdef int (*arf_div_fmpz)(arf_struct *, const arf_struct *, const fmpz *, slong, int) noexcept nogil
cdef int (*arf_mul_rnd_down)(
    arf_struct *, const arf_struct *, const arf_struct *, slong
) noexcept nogil
