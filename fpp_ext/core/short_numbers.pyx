"""A shortcut through ladderfpp._numbers for the commonest numbers, worth microseconds a call."""

from cpython.float cimport PyFloat_AS_DOUBLE
from cpython.unicode cimport PyUnicode_AsUTF8AndSize
from libc.stdint cimport uint64_t
from libc.string cimport memcpy

from ladderfpp._kernels.core cimport binding as c
from ladderfpp._kernels.core.binding cimport fmpz, slong

from fractions import Fraction

import flint

cdef extern from *:
    int trailing_zeros "__builtin_ctzl"(unsigned long)

cdef extern from "Python.h":
    bint PyUnicode_IS_ASCII(object)

cdef enum:
    CHEAP_DIGITS = 2000
    MOST_BITS = 1 << 22  # of a numerator or a denominator: enough for 1e-1000000

MAX_BITS = MOST_BITS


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
    c.fmpz_mul_2exp(part, part, abs(twos))
    return True


cdef Py_ssize_t append_digits(fmpz *out, const char *text) noexcept:
    """Write the leading digits of the text after those of `out`, and count them."""
    cdef Py_ssize_t count = 0
    cdef fmpz word = 0, shift = 1
    while b"0" <= text[count] <= b"9":
        word, shift, count = 10 * word + (text[count] - ord("0")), 10 * shift, count + 1
        if count % 18 == 0 or not b"0" <= text[count] <= b"9":
            c.fmpz_mul(out, out, &shift)
            c.fmpz_add(out, out, &word)
            word, shift = 0, 1
    return count


cdef bint read_text(fmpq *out, str text) except -1:
    """Text like '12', '1/3' or '1.5e-30', for a positive number that has a cheap gcd."""
    cdef fmpz power = 0, exponent = 0, ten = 10
    cdef Py_ssize_t size, places = 0, count = 1
    cdef bint negative = False
    if len(text) > CHEAP_DIGITS or not PyUnicode_IS_ASCII(text):
        return False
    cdef const char *rest = PyUnicode_AsUTF8AndSize(text, &size)
    cdef const char *end = rest + size
    rest += append_digits(&out.num, rest)
    if rest[0] == b"/":
        out.den = 0
        rest += 1 + append_digits(&out.den, rest + 1)
    else:
        if rest[0] == b".":
            places = append_digits(&out.num, rest + 1)
            rest += 1 + places
        if rest[0] == b"e" and end - rest <= 5:
            negative = rest[1] == b"-"
            count = append_digits(&exponent, rest + 1 + negative)
            rest += 1 + negative + count
    exponent = (-exponent if negative else exponent) - places
    if rest != end or 0 in (count, out.num, out.den) or abs(exponent) > CHEAP_DIGITS:
        return False
    cdef fmpz *part = &out.num if exponent > 0 else &out.den
    c.fmpz_pow_ui(&power, &ten, abs(exponent))
    c.fmpz_mul(part, part, &power)
    c.fmpz_gcd(&power, &out.num, &out.den)
    c.fmpz_divexact(&out.num, &out.num, &power)
    c.fmpz_divexact(&out.den, &out.den, &power)
    c.fmpz_clear(&power)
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
    if not isinstance(value, (int, float, str, fmpq_type)) and type(value) is not fraction_type:
        return None
    ratio = value if type(value) is fmpq_type else c.new_fmpq()
    cdef fmpq *parts = c.fmpq_of(ratio)
    if ratio is not value and not read_plain(parts, value):
        return None
    if max(c.fmpz_bits(&parts.num), c.fmpz_bits(&parts.den)) > MOST_BITS:
        return None
    return ratio if c.fmpz_cmp(&parts.num, &zero) > 0 else None
