"""Exact integers and rationals of any size, without the GIL and without needless gcds."""

from cpython.mem cimport PyMem_Free, PyMem_Malloc
from cpython.object cimport PyTypeObject

from ladderfpp._kernels.core cimport binding as c
from ladderfpp._kernels.core.binding cimport arb_srcptr, slong, ulong
from ladderfpp._kernels.core.jobs cimport checkpoint

from fractions import Fraction

import flint

ctypedef void (*Binary)(fmpz *, const fmpz *, const fmpz *) noexcept nogil

cdef extern from "Python.h":
    object PyType_GenericAlloc(PyTypeObject *, Py_ssize_t)
    object _PyLong_FromByteArray(const unsigned char *, size_t, bint little_endian, bint signed)

cdef enum:
    MAG_BITS = 30  # of the mantissa of a radius

cdef object fraction_type = Fraction


def coprime(numerator, denominator):
    """The fmpq of two integers that are in lowest terms already, the denominator positive."""
    ratio = c.new_fmpq()
    cdef c.fmpq *parts = c.fmpq_of(ratio)
    c.clean_up_at_thread_exit()
    c.set_integer(&parts.num, numerator)
    c.set_integer(&parts.den, denominator)
    return ratio


def decimal_digits(integer):
    """str(integer) for an fmpz."""
    return digits_of(c.fmpz_of(integer), 10)


def fraction(number):
    """An fmpq as a Fraction, in linear time."""
    return to_fraction(c.fmpq_of(number))


cdef str digits_of(const fmpz *number, int base):
    cdef char *text
    if c.fmpz_bits(number) < 20_000:
        text = c.fmpz_get_str(NULL, base, number)
    else:
        with nogil:
            text = c.fmpz_get_str(NULL, base, number)
    try:
        return text.decode("ascii")
    finally:
        c.flint_free(text)


cdef object to_int(const fmpz *number):
    if c.fmpz_is_word(number[0]):
        return number[0]
    cdef slong i, j, count = c.fmpz_bits(number) // 64 + 1
    cdef ulong word
    cdef unsigned char *memory = <unsigned char *>PyMem_Malloc(8 * count)
    if memory == NULL:
        raise MemoryError
    try:
        c.fmpz_get_signed_ui_array(<ulong *>memory, count, number)
        for i in range(count):  # to little-endian, which most machines are already
            word = (<ulong *>memory)[i]
            for j in range(8):
                memory[8 * i + j] = word >> 8 * j
        return _PyLong_FromByteArray(memory, 8 * count, True, True)
    finally:
        PyMem_Free(memory)


cdef object to_fraction(const fmpq *ratio):
    """Fraction's constructor would run a quadratic gcd, so this fills its two slots."""
    result = PyType_GenericAlloc(<PyTypeObject *>fraction_type, 0)
    result._numerator, result._denominator = to_int(&ratio.num), to_int(&ratio.den)
    return result


cdef tuple ball_rationals(arb_srcptr ball, slong most_bits):
    """The ends of a positive, inexact ball as fmpq, in a few integer operations; or else None."""
    if ball.rad.man == 0 or c.arf_sgn(&ball.mid) <= 0 or not c.arb_is_finite(ball):
        return None
    if not (c.fmpz_is_word(ball.mid.exp) and c.fmpz_is_word(ball.rad.exp)):
        return None
    cdef slong bits = c.arf_bits(&ball.mid)
    if max(bits, abs(ball.mid.exp), abs(ball.rad.exp)) > most_bits or ball.rad.exp >= ball.mid.exp:
        return None
    c.clean_up_at_thread_exit()
    low, high = c.new_fmpq(), c.new_fmpq()
    cdef c.fmpq *lower = c.fmpq_of(low)
    cdef c.fmpq *upper = c.fmpq_of(high)
    cdef fmpz twos = 0, radius = ball.rad.man
    cdef slong unit = min(ball.mid.exp - bits, ball.rad.exp - MAG_BITS, 0)
    c.arf_get_fmpz_2exp(&upper.num, &twos, &ball.mid)
    c.fmpz_mul_2exp(&upper.num, &upper.num, twos - unit)
    c.fmpz_mul_2exp(&radius, &radius, ball.rad.exp - MAG_BITS - unit)
    c.fmpz_sub(&lower.num, &upper.num, &radius)
    c.fmpz_add(&upper.num, &upper.num, &radius)
    c.fmpz_clear(&radius)
    halve(lower, -unit)
    halve(upper, -unit)
    return low, high


cdef void halve(c.fmpq *integer, slong times) noexcept:
    """Divide a positive integer by 2**times, in lowest terms."""
    cdef slong shared = min(<slong>c.fmpz_val2(&integer.num), times)
    c.fmpz_fdiv_q_2exp(&integer.num, &integer.num, shared)
    c.fmpz_mul_2exp(&integer.den, &integer.den, times - shared)


cdef object apply(Binary operation, object x, object y):
    result = c.new_fmpz()
    cdef fmpz *out = c.fmpz_of(result)
    cdef const fmpz *left = c.fmpz_of(x)
    cdef const fmpz *right = c.fmpz_of(y)
    checkpoint()
    with nogil:
        operation(out, left, right)
    return result


cdef object power(object base, ulong exponent):
    result = c.new_fmpz()
    cdef fmpz *out = c.fmpz_of(result)
    cdef const fmpz *number = c.fmpz_of(base)
    with nogil:
        c.fmpz_pow_ui(out, number, exponent)
    return result


cdef tuple remove(object integer, object base):
    """(rest, k) with integer = rest * base**k and k as large as can be, for a base above 1."""
    rest = c.new_fmpz()
    cdef fmpz *out = c.fmpz_of(rest)
    cdef const fmpz *number = c.fmpz_of(integer)
    cdef const fmpz *factor = c.fmpz_of(base)
    cdef slong count
    with nogil:
        count = c.fmpz_remove(out, number, factor)
    return rest, count


cdef slong multiplicity(object integer, object base, slong most) except -1:
    """The largest k <= most for which base**k divides the integer."""
    # The residue has the same multiplicity and is far shorter. A small modulus often settles it.
    residue = apply(c.fmpz_mod, integer, power(base, min(most, 16)))
    if not residue and most > 16:
        residue = apply(c.fmpz_mod, integer, power(base, most))
    return remove(residue, base)[1] if residue else most


def lowest_terms(numerator, list powers):
    """The fmpq of an fmpz over the product of base**exponent for the pairs in `powers`.

    The bases are positive fmpz. Every gcd is with a base, never with the whole denominator.
    """
    cdef slong exponent, shared
    denominator = flint.fmpz(1)
    pending = list(powers) if numerator else []
    while pending:
        base, exponent = pending.pop()
        if exponent == 0:
            continue
        common = apply(c.fmpz_gcd, numerator, base)
        if common == 1:
            denominator = apply(c.fmpz_mul, denominator, power(base, exponent))
        elif exponent == 1:
            numerator = apply(c.fmpz_divexact, numerator, common)
            denominator = apply(c.fmpz_mul, denominator, apply(c.fmpz_divexact, base, common))
        elif common == base:
            shared = multiplicity(numerator, base, exponent)
            numerator = apply(c.fmpz_divexact, numerator, power(base, shared))
            pending.append((base, exponent - shared))
        else:
            rest, shared = remove(base, common)
            pending += [(common, shared * exponent), (rest, exponent)]
    return coprime(numerator, denominator)
