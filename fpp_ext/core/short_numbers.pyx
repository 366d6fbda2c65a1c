"""A shortcut through ladderfpp._numbers for the commonest numbers, worth microseconds a call."""

from cpython.float cimport PyFloat_AS_DOUBLE
from libc.stdint cimport uint64_t
from libc.string cimport memcpy

from ladderfpp._kernels.core cimport binding as c
from ladderfpp._kernels.core.binding cimport fmpz, slong, ulong

from fractions import Fraction

import flint

cdef extern from *:
    int trailing_zeros "__builtin_ctzl"(unsigned long)

cdef enum:
    MOST_BITS = 1 << 22  # of a numerator or a denominator: enough for 1e-1000000

MAX_BITS = MOST_BITS

cdef void (*fmpz_mul_2exp)(fmpz *, const fmpz *, ulong) noexcept nogil
(<void **>&fmpz_mul_2exp)[0] = c.symbol("fmpz_mul_2exp")

cdef object fraction_type = Fraction
cdef type fmpq_type = flint.fmpq
cdef object ONE = flint.fmpq(1)
cdef object PYTHON_ONE = 1


cdef bint read_double(fmpq *out, double number) noexcept:
    """By its bits: under another library's flush-to-zero, arithmetic takes a subnormal for 0."""
    cdef uint64_t bits
    memcpy(&bits, &number, sizeof(bits))
    cdef slong field = (bits >> 52) & 0x7FF, twos = 0
    cdef slong mantissa = (bits & ((1ULL << 52) - 1)) | <uint64_t>(field > 0) << 52
    if field == 0x7FF:
        return False
    if mantissa:
        twos = max(field, 1) - 1075 + trailing_zeros(mantissa)
        mantissa >>= trailing_zeros(mantissa)
    c.fmpz_set_si(&out.num, -mantissa if bits >> 63 else mantissa)
    cdef fmpz *part = &out.num if twos > 0 else &out.den
    fmpz_mul_2exp(part, part, abs(twos))
    return True


cdef bint read_text(fmpq *out, str text) except -1:
    """A few digits, with at most one '.' or '/' among them, for a number other than 0."""
    cdef slong numerator = 0, denominator = 1, x, y
    cdef Py_UCS4 character, mark = 0
    if len(text) > 18:
        return False
    for character in text:
        if mark == 0 and character in "./":
            mark, denominator = character, character == "."
        elif not "0" <= character <= "9":
            return False
        elif mark == "/":
            denominator = 10 * denominator + (<slong>character - ord("0"))
        else:
            numerator = 10 * numerator + (<slong>character - ord("0"))
            denominator *= 10 if mark == "." else 1
    if numerator == 0 or denominator == 0:
        return False
    x, y = numerator, denominator
    while y:
        x, y = y, x % y
    c.fmpz_set_si(&out.num, numerator // x)
    c.fmpz_set_si(&out.den, denominator // x)
    return True


cdef bint read_plain(fmpq *out, object value) except -1:
    """Set `out`, which is 0, to the value if `plain` takes it."""
    kind = type(value)
    c.clean_up_at_thread_exit()
    if kind is int:
        c.set_integer(&out.num, value)
    elif kind is str:
        return read_text(out, value)
    elif isinstance(value, float):
        return read_double(out, PyFloat_AS_DOUBLE(value))
    elif kind is fraction_type:
        numerator, denominator = value._numerator, value._denominator
        if type(numerator) is not int or type(denominator) is not int:
            return False
        c.set_integer(&out.num, numerator)
        c.set_integer(&out.den, denominator)
    elif kind is fmpq_type:
        c.fmpz_set(&out.num, &c.fmpq_of(value).num)
        c.fmpz_set(&out.den, &c.fmpq_of(value).den)
    else:
        return False
    return True


def plain(value):
    """The fmpq of an int, finite float, Fraction, fmpq or short text; otherwise None."""
    ratio = c.new_fmpq()
    return ratio if read_plain(c.fmpq_of(ratio), value) else None


cpdef object short_positive(value):
    """`plain`, for a number that can be a rate of any kind."""
    cdef fmpz zero = 0
    if value is PYTHON_ONE:
        return ONE
    ratio = value if type(value) is fmpq_type else c.new_fmpq()
    cdef fmpq *parts = c.fmpq_of(ratio)
    if ratio is not value and not read_plain(parts, value):
        return None
    if max(c.fmpz_bits(&parts.num), c.fmpz_bits(&parts.den)) > MOST_BITS:
        return None
    return ratio if c.fmpz_cmp(&parts.num, &zero) > 0 else None
