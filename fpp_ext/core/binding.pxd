# FLINT's types and functions, as its headers declare them. tools/audit_binding.py compares them.

ctypedef long slong
ctypedef unsigned long ulong
ctypedef slong fmpz

ctypedef struct fmpq:
    fmpz num
    fmpz den

ctypedef struct fmpz_poly_struct:
    fmpz *coeffs
    slong alloc
    slong length

ctypedef struct mag_struct:
    fmpz exp
    ulong man

ctypedef struct arf_struct:
    fmpz exp
    slong size
    ulong d[2]

ctypedef struct arb_struct:
    arf_struct mid
    mag_struct rad

ctypedef fmpz fmpz_t[1]
ctypedef mag_struct mag_t[1]
ctypedef arf_struct arf_t[1]
ctypedef arb_struct arb_t[1]
ctypedef arb_struct *arb_ptr
ctypedef const arb_struct *arb_srcptr

cdef extern from "<limits.h>":
    const slong ARF_PREC_EXACT "LONG_MAX"

# Directions of rounding. An arf function that takes one returns whether it rounded.
cdef enum:
    DOWN = 0  # toward zero
    FLOOR = 2
    CEIL = 3

cdef inline bint fmpz_is_word(fmpz x) noexcept nogil:
    """Whether x is the integer itself, rather than a tagged pointer."""
    return (x >> 62) != 1

# Python objects. The pointers borrow from the object, and a wrong type raises TypeError.
cdef object new_fmpz()
cdef object new_fmpq()
cdef object new_arb()
cdef fmpz *fmpz_of(object number) except NULL
cdef fmpq *fmpq_of(object number) except NULL
cdef arb_ptr arb_of(object number) except NULL
cdef fmpz_poly_struct *fmpz_poly_of(object polynomial) except NULL
cdef int set_integer(fmpz *out, object integer) except -1

cdef void *symbol(str name) except NULL
cpdef void clean_up_at_thread_exit() noexcept nogil

# Each pointer below is bound at import to the FLINT function of the same name.
cdef void (*flint_cleanup)() noexcept nogil
cdef void (*flint_free)(void *) noexcept nogil
cdef void *(*flint_realloc)(void *, size_t) noexcept nogil

cdef fmpz *(*_fmpz_vec_init)(slong) noexcept nogil
cdef void (*_fmpz_vec_clear)(fmpz *, slong) noexcept nogil
cdef void (*fmpz_init)(fmpz *) noexcept nogil
cdef void (*fmpz_clear)(fmpz *) noexcept nogil
cdef void (*fmpz_set)(fmpz *, const fmpz *) noexcept nogil
cdef void (*fmpz_set_si)(fmpz *, slong) noexcept nogil
cdef char *(*fmpz_get_str)(char *, int, const fmpz *) noexcept nogil
cdef double (*fmpz_get_d_2exp)(slong *, const fmpz *) noexcept nogil
cdef ulong (*fmpz_bits)(const fmpz *) noexcept nogil
cdef int (*fmpz_cmp)(const fmpz *, const fmpz *) noexcept nogil
cdef void (*fmpz_add)(fmpz *, const fmpz *, const fmpz *) noexcept nogil
cdef void (*fmpz_sub)(fmpz *, const fmpz *, const fmpz *) noexcept nogil
cdef void (*fmpz_mul)(fmpz *, const fmpz *, const fmpz *) noexcept nogil
cdef void (*fmpz_mul_si)(fmpz *, const fmpz *, slong) noexcept nogil
cdef void (*fmpz_addmul)(fmpz *, const fmpz *, const fmpz *) noexcept nogil
cdef void (*fmpz_addmul_si)(fmpz *, const fmpz *, slong) noexcept nogil
cdef void (*fmpz_pow_ui)(fmpz *, const fmpz *, ulong) noexcept nogil
cdef void (*fmpz_mod)(fmpz *, const fmpz *, const fmpz *) noexcept nogil
cdef void (*fmpz_divexact)(fmpz *, const fmpz *, const fmpz *) noexcept nogil
cdef void (*fmpz_gcd)(fmpz *, const fmpz *, const fmpz *) noexcept nogil
cdef slong (*fmpz_remove)(fmpz *, const fmpz *, const fmpz *) noexcept nogil
cdef void (*fmpz_set_d)(fmpz *, double) noexcept nogil
cdef ulong (*fmpz_val2)(const fmpz *) noexcept nogil
cdef void (*fmpz_mul_2exp)(fmpz *, const fmpz *, ulong) noexcept nogil
cdef void (*fmpz_fdiv_q_2exp)(fmpz *, const fmpz *, ulong) noexcept nogil
cdef void (*fmpz_neg)(fmpz *, const fmpz *) noexcept nogil
cdef void (*fmpz_abs)(fmpz *, const fmpz *) noexcept nogil
cdef void (*fmpz_fdiv_q)(fmpz *, const fmpz *, const fmpz *) noexcept nogil
cdef void (*fmpz_get_ui_array)(ulong *, slong, const fmpz *) noexcept nogil
cdef void (*fmpz_set_ui_array)(fmpz *, const ulong *, slong) noexcept nogil
cdef void (*fmpz_bin_uiui)(fmpz *, ulong, ulong) noexcept nogil
cdef void (*fmpz_get_signed_ui_array)(ulong *, slong, const fmpz *) noexcept nogil
cdef void (*fmpz_set_signed_ui_array)(fmpz *, const ulong *, slong) noexcept nogil
cdef void (*fmpz_tdiv_q_2exp)(fmpz *, const fmpz *, ulong) noexcept nogil
cdef int (*fmpz_sgn)(const fmpz *) noexcept nogil
cdef void *(*_fmpz_promote)(fmpz *) noexcept nogil
cdef void (*_fmpz_demote_val)(fmpz *) noexcept nogil

cdef void (*fmpq_add)(fmpq *, const fmpq *, const fmpq *) noexcept nogil
cdef void (*fmpq_mul_fmpz)(fmpq *, const fmpq *, const fmpz *) noexcept nogil
cdef void (*fmpq_div_fmpz)(fmpq *, const fmpq *, const fmpz *) noexcept nogil
cdef int (*fmpq_reconstruct_fmpz)(fmpq *, const fmpz *, const fmpz *) noexcept nogil

cdef void (*fmpz_poly_mul)(
    fmpz_poly_struct *, const fmpz_poly_struct *, const fmpz_poly_struct *
) noexcept nogil
cdef void (*fmpz_poly_clear)(fmpz_poly_struct *) noexcept nogil
cdef void (*fmpz_poly_set_coeff_si)(fmpz_poly_struct *, slong, slong) noexcept nogil
cdef void (*fmpz_poly_add)(
    fmpz_poly_struct *, const fmpz_poly_struct *, const fmpz_poly_struct *
) noexcept nogil
cdef void (*fmpz_poly_scalar_addmul_fmpz)(
    fmpz_poly_struct *, const fmpz_poly_struct *, const fmpz *
) noexcept nogil
cdef void (*_fmpz_poly_sqr)(fmpz *, const fmpz *, slong) noexcept nogil
cdef void (*_fmpz_poly_rem)(fmpz *, const fmpz *, slong, const fmpz *, slong) noexcept nogil

cdef void (*mag_init)(mag_struct *) noexcept nogil
cdef void (*mag_clear)(mag_struct *) noexcept nogil
cdef void (*mag_set_ui)(mag_struct *, ulong) noexcept nogil
cdef void (*mag_set_fmpz)(mag_struct *, const fmpz *) noexcept nogil
cdef void (*mag_set_fmpz_lower)(mag_struct *, const fmpz *) noexcept nogil
cdef int (*mag_cmp_2exp_si)(const mag_struct *, slong) noexcept nogil
cdef void (*mag_add)(mag_struct *, const mag_struct *, const mag_struct *) noexcept nogil
cdef void (*mag_add_ui)(mag_struct *, const mag_struct *, ulong) noexcept nogil
cdef void (*mag_mul)(mag_struct *, const mag_struct *, const mag_struct *) noexcept nogil
cdef void (*mag_mul_ui)(mag_struct *, const mag_struct *, ulong) noexcept nogil
cdef void (*mag_mul_2exp_si)(mag_struct *, const mag_struct *, slong) noexcept nogil
cdef void (*mag_div)(mag_struct *, const mag_struct *, const mag_struct *) noexcept nogil
cdef void (*mag_pow_ui)(mag_struct *, const mag_struct *, ulong) noexcept nogil
cdef void (*mag_addmul)(mag_struct *, const mag_struct *, const mag_struct *) noexcept nogil

cdef void (*arf_init)(arf_struct *) noexcept nogil
cdef void (*arf_clear)(arf_struct *) noexcept nogil
cdef void (*arf_get_fmpz_2exp)(fmpz *, fmpz *, const arf_struct *) noexcept nogil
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
cdef int (*arf_get_fmpz)(fmpz *, const arf_struct *, int) noexcept nogil
cdef int (*arf_set_round)(arf_struct *, const arf_struct *, slong, int) noexcept nogil
cdef int (*arf_add)(arf_struct *, const arf_struct *, const arf_struct *, slong, int) noexcept nogil
cdef int (*arf_div)(arf_struct *, const arf_struct *, const arf_struct *, slong, int) noexcept nogil
cdef int (*arf_mul_fmpz)(arf_struct *, const arf_struct *, const fmpz *, slong, int) noexcept nogil
cdef int (*arf_div_fmpz)(arf_struct *, const arf_struct *, const fmpz *, slong, int) noexcept nogil
cdef int (*arf_mul_rnd_down)(
    arf_struct *, const arf_struct *, const arf_struct *, slong
) noexcept nogil
cdef int (*arf_get_fmpz_fixed_si)(fmpz *, const arf_struct *, slong) noexcept nogil

cdef arb_ptr (*_arb_vec_init)(slong) noexcept nogil
cdef void (*_arb_vec_clear)(arb_ptr, slong) noexcept nogil
cdef void (*arb_init)(arb_ptr) noexcept nogil
cdef void (*arb_clear)(arb_ptr) noexcept nogil
cdef void (*arb_swap)(arb_ptr, arb_ptr) noexcept nogil
cdef void (*arb_zero)(arb_ptr) noexcept nogil
cdef void (*arb_set)(arb_ptr, arb_srcptr) noexcept nogil
cdef void (*arb_set_si)(arb_ptr, slong) noexcept nogil
cdef void (*arb_set_fmpz)(arb_ptr, const fmpz *) noexcept nogil
cdef void (*arb_set_round_fmpz)(arb_ptr, const fmpz *, slong) noexcept nogil
cdef void (*arb_fmpz_div_fmpz)(arb_ptr, const fmpz *, const fmpz *, slong) noexcept nogil
cdef void (*arb_get_mag)(mag_struct *, arb_srcptr) noexcept nogil
cdef void (*arb_get_mag_lower)(mag_struct *, arb_srcptr) noexcept nogil
cdef void (*arb_get_lbound_arf)(arf_struct *, arb_srcptr, slong) noexcept nogil
cdef void (*arb_get_ubound_arf)(arf_struct *, arb_srcptr, slong) noexcept nogil
cdef int (*arb_get_unique_fmpz)(fmpz *, arb_srcptr) noexcept nogil
cdef int (*arb_is_zero)(arb_srcptr) noexcept nogil
cdef int (*arb_is_exact)(arb_srcptr) noexcept nogil
cdef int (*arb_is_finite)(arb_srcptr) noexcept nogil
cdef slong (*arb_bits)(arb_srcptr) noexcept nogil
cdef slong (*arb_rel_accuracy_bits)(arb_srcptr) noexcept nogil
cdef void (*arb_add_error)(arb_ptr, arb_srcptr) noexcept nogil
cdef void (*arb_add_error_mag)(arb_ptr, const mag_struct *) noexcept nogil
cdef void (*arb_union)(arb_ptr, arb_srcptr, arb_srcptr, slong) noexcept nogil
cdef void (*arb_neg)(arb_ptr, arb_srcptr) noexcept nogil
cdef void (*arb_add)(arb_ptr, arb_srcptr, arb_srcptr, slong) noexcept nogil
cdef void (*arb_add_si)(arb_ptr, arb_srcptr, slong, slong) noexcept nogil
cdef void (*arb_sub)(arb_ptr, arb_srcptr, arb_srcptr, slong) noexcept nogil
cdef void (*arb_mul)(arb_ptr, arb_srcptr, arb_srcptr, slong) noexcept nogil
cdef void (*arb_mul_si)(arb_ptr, arb_srcptr, slong, slong) noexcept nogil
cdef void (*arb_mul_fmpz)(arb_ptr, arb_srcptr, const fmpz *, slong) noexcept nogil
cdef void (*arb_mul_2exp_si)(arb_ptr, arb_srcptr, slong) noexcept nogil
cdef void (*arb_mul_2exp_fmpz)(arb_ptr, arb_srcptr, const fmpz *) noexcept nogil
cdef void (*arb_addmul)(arb_ptr, arb_srcptr, arb_srcptr, slong) noexcept nogil
cdef void (*arb_addmul_si)(arb_ptr, arb_srcptr, slong, slong) noexcept nogil
cdef void (*arb_addmul_fmpz)(arb_ptr, arb_srcptr, const fmpz *, slong) noexcept nogil
cdef void (*arb_div)(arb_ptr, arb_srcptr, arb_srcptr, slong) noexcept nogil
cdef void (*arb_div_si)(arb_ptr, arb_srcptr, slong, slong) noexcept nogil
cdef void (*arb_div_fmpz)(arb_ptr, arb_srcptr, const fmpz *, slong) noexcept nogil
cdef void (*arb_dot)(
    arb_ptr, arb_srcptr, int, arb_srcptr, slong, arb_srcptr, slong, slong, slong
) noexcept nogil
cdef void (*arb_dot_fmpz)(
    arb_ptr, arb_srcptr, int, arb_srcptr, slong, const fmpz *, slong, slong, slong
) noexcept nogil
cdef void (*arb_pow)(arb_ptr, arb_srcptr, arb_srcptr, slong) noexcept nogil
cdef void (*arb_pow_fmpz)(arb_ptr, arb_srcptr, const fmpz *, slong) noexcept nogil
cdef void (*arb_root_ui)(arb_ptr, arb_srcptr, ulong, slong) noexcept nogil
cdef void (*arb_exp)(arb_ptr, arb_srcptr, slong) noexcept nogil
cdef void (*arb_const_pi)(arb_ptr, slong) noexcept nogil
cdef void (*arb_gamma)(arb_ptr, arb_srcptr, slong) noexcept nogil
cdef void (*arb_gamma_fmpq)(arb_ptr, const fmpq *, slong) noexcept nogil
cdef void (*arb_hypgeom_bessel_j)(arb_ptr, arb_srcptr, arb_srcptr, slong) noexcept nogil
cdef void (*arb_hypgeom_bessel_y)(arb_ptr, arb_srcptr, arb_srcptr, slong) noexcept nogil
cdef void (*arb_hypgeom_gamma_lower)(arb_ptr, arb_srcptr, arb_srcptr, int, slong) noexcept nogil
cdef void (*arb_hypgeom_gamma_upper)(arb_ptr, arb_srcptr, arb_srcptr, int, slong) noexcept nogil
cdef void (*arb_hypgeom_erfc)(arb_ptr, arb_srcptr, slong) noexcept nogil
cdef void (*arb_hypgeom_1f1)(arb_ptr, arb_srcptr, arb_srcptr, arb_srcptr, int, slong) noexcept nogil
cdef void (*arb_ui_pow_ui)(arb_ptr, ulong, ulong, slong) noexcept nogil
cdef void (*arb_set_arf)(arb_ptr, const arf_struct *) noexcept nogil
cdef void (*_arb_poly_mullow)(
    arb_ptr, arb_srcptr, slong, arb_srcptr, slong, slong, slong
) noexcept nogil
cdef void (*arb_set_round)(arb_ptr, arb_srcptr, slong) noexcept nogil
cdef void (*arb_get_abs_ubound_arf)(arf_struct *, arb_srcptr, slong) noexcept nogil
cdef void (*arb_submul)(arb_ptr, arb_srcptr, arb_srcptr, slong) noexcept nogil
cdef void (*arb_abs)(arb_ptr, arb_srcptr) noexcept nogil
cdef void (*arb_log)(arb_ptr, arb_srcptr, slong) noexcept nogil
cdef void (*arb_sqrt)(arb_ptr, arb_srcptr, slong) noexcept nogil
cdef void (*arb_lgamma)(arb_ptr, arb_srcptr, slong) noexcept nogil
cdef void (*arb_sin)(arb_ptr, arb_srcptr, slong) noexcept nogil
cdef void (*arb_cos)(arb_ptr, arb_srcptr, slong) noexcept nogil
cdef int (*arb_is_positive)(arb_srcptr) noexcept nogil
cdef int (*arb_is_negative)(arb_srcptr) noexcept nogil
cdef int (*arb_is_nonnegative)(arb_srcptr) noexcept nogil
cdef int (*arb_is_nonpositive)(arb_srcptr) noexcept nogil
