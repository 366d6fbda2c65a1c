"""A shortcut through ladderfpp._numbers for the commonest rates, worth microseconds a call."""

from cpython.long cimport PyLong_AsLongAndOverflow
from libc.math cimport frexp, ldexp

from ladderfpp._kernels.core cimport binding as c
from ladderfpp._kernels.core.binding cimport slong

from fractions import Fraction

import flint

cdef extern from *:
    int trailing_zeros "__builtin_ctzl"(unsigned long)

cdef object fraction_type = Fraction
cdef type fmpq_type = flint.fmpq
cdef object ONE = flint.fmpq(1)


cdef object positive(slong numerator, slong denominator):
    """The fmpq of two coprime words, or None unless both are positive."""
    if numerator <= 0 or denominator <= 0:
        return None
    ratio = c.new_fmpq()
    c.fmpz_set_si(&c.fmpq_of(ratio).num, numerator)
    c.fmpz_set_si(&c.fmpq_of(ratio).den, denominator)
    return ratio


cdef slong word(object integer) except? -1:
    """The integer, or -1 if it is too long."""
    cdef int overflow
    return PyLong_AsLongAndOverflow(integer, &overflow)


cdef object from_double(double number):
    cdef int exponent
    if not 2.0**-9 <= number < 2.0**52:
        return None
    cdef slong mantissa = <slong>ldexp(frexp(number, &exponent), 53)
    cdef int shift = min(trailing_zeros(mantissa), 53 - exponent)
    return positive(mantissa >> shift, <slong>1 << (53 - exponent - shift))


cdef object from_text(str text):
    """Digits, with at most one '.' or '/' among them."""
    cdef slong numerator = 0, denominator = 1, x, y
    cdef Py_UCS4 character, mark = 0
    if len(text) > 18:
        return None
    for character in text:
        if mark == 0 and character in "./":
            mark, denominator = character, character == "."
        elif not "0" <= character <= "9":
            return None
        elif mark == "/":
            denominator = 10 * denominator + (<slong>character - ord("0"))
        else:
            numerator = 10 * numerator + (<slong>character - ord("0"))
            denominator *= 10 if mark == "." else 1
    x, y = numerator, denominator
    while y:
        x, y = y, x % y
    return positive(numerator // x, denominator // x) if x else None


def short_positive(value):
    """The fmpq of a short positive int, float, Fraction, fmpq or plain string; otherwise None."""
    cdef c.fmpq *ratio
    kind = type(value)
    if kind is int:
        return ONE if word(value) == 1 else positive(word(value), 1)
    if kind is str:
        return from_text(value)
    if kind is float:
        return from_double(value)
    if kind is fraction_type:
        numerator, denominator = value.as_integer_ratio()
        return positive(word(numerator), word(denominator))
    if kind is fmpq_type:
        ratio = c.fmpq_of(value)
        if c.fmpz_is_word(ratio.num) and c.fmpz_is_word(ratio.den) and ratio.num > 0:
            return value
    return None
