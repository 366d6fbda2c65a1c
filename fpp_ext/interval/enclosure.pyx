"""The compiled base of Interval: what it holds, its arithmetic, and the reading of its value."""

from cpython.object cimport PyTypeObject

from ladderfpp._kernels.core cimport binding as c
from ladderfpp._kernels.core.ball cimport Ball, goal_bits, has_exact_ends, set_ends
from ladderfpp._kernels.core.binding cimport arb_t, fmpz
from ladderfpp._kernels.core.rationals cimport ball_rationals, to_fraction, to_int
from ladderfpp._kernels.core.short_numbers cimport read_plain
from ladderfpp._kernels.interval cimport endpoint, ranges
from ladderfpp._kernels.interval.decimals cimport decimal_bound, written_digits
from ladderfpp._kernels.interval.endpoint cimport End, height, length, sign
from ladderfpp._kernels.interval.ranges cimport Operation, Rounding

import operator
from functools import partial

import flint

cdef extern from "Python.h":
    object PyType_GenericAlloc(PyTypeObject *, Py_ssize_t)

cdef enum:
    LEAST_DIGITS = 15
    SHOWN_WHOLE = 1000
    SHOWN_OF_MORE = 50
    # The rest are in bits.
    LEAST_PREC = 256
    SHORT = 768  # a fraction so short is cheap to keep exact
    LONG = 20_000  # work on longer numbers is estimated first, and runs without the GIL

cdef enum Kind:
    SUM, DIFFERENCE, PRODUCT, QUOTIENT

cdef Operation[4] OPERATIONS = [ranges.add, ranges.subtract, ranges.multiply, ranges.divide]
cdef type arb_type = flint.arb
cdef object new_tuple = tuple.__new__

cdef type public_type
cdef object read_other, run_long, require_fraction


def connect(type interval, read, run, require):
    """Name the public subclass, and the Python functions that know of input and of limits.

    read(value, name) gives an fmpq, an interval, or a float that is not finite.
    run(function, bits, products, what) and require(bits of a fraction) may refuse.
    """
    global public_type, read_other, run_long, require_fraction
    public_type, read_other, run_long, require_fraction = interval, read, run, require


class DivisionByZero(ZeroDivisionError, ValueError):
    """Python's arithmetic raises the first, and this library raises the second for wrong values."""


cdef class Enclosure:
    """Two exact ends. Memory that is all zeros is the interval [0, 0]."""

    cdef arb_t pending  # a kernel's answer stays a ball until an end is asked for
    cdef slong prec  # of that ball
    cdef End ends[2]  # not made yet while a denominator is 0
    cdef slong digits  # that were asked for; 0 stands for as many as the ends share

    def __dealloc__(self):
        c.arb_clear(self.pending)
        endpoint.clear(self.ends)
        endpoint.clear(self.ends + 1)

    @property
    def lower(self):
        """The lower endpoint, exactly, as a Fraction."""
        return fraction_of(ends_of(self))

    @property
    def upper(self):
        """The upper endpoint, exactly, as a Fraction."""
        return fraction_of(ends_of(self) + 1)

    @property
    def ball(self):
        """A python-flint ball that contains both endpoints."""
        result = c.new_arb()
        to_ball(c.arb_of(result), ends_of(self), digits_of(self))
        return result

    def __float__(self):
        cdef const End *x = ends_of(self)
        return endpoint.double_midpoint(x, x + 1)

    def __str__(self):
        lower, upper, note = display(self)
        return f"[{<str>lower}, {<str>upper}]{<str>note}"

    def __add__(self, other):
        return operate(SUM, self, other)

    def __radd__(self, other):
        return operate(SUM, other, self)

    def __sub__(self, other):
        return operate(DIFFERENCE, self, other)

    def __rsub__(self, other):
        return operate(DIFFERENCE, other, self)

    def __mul__(self, other):
        return operate(PRODUCT, self, other)

    def __rmul__(self, other):
        return operate(PRODUCT, other, self)

    def __truediv__(self, other):
        return operate(QUOTIENT, self, other)

    def __rtruediv__(self, other):
        return operate(QUOTIENT, other, self)

    def __pos__(self):
        return self

    def __neg__(self):
        cdef Enclosure result = blank(digits_of(self))
        ranges.negate(result.ends, ends_of(self))
        return result

    def __abs__(self):
        cdef Enclosure result = blank(digits_of(self))
        ranges.absolute(result.ends, ends_of(self))
        return result

    def __pow__(self, exponent, modulus):
        if modulus is not None or isinstance(exponent, bool):
            return NotImplemented
        try:
            n = operator.index(exponent)
        except TypeError:
            raise TypeError(
                f"an Interval takes integer powers only, not {type(exponent).__name__} ones"
            ) from None
        cdef Enclosure base = self
        ends_of(self)
        if n < 0:
            base, n = operate(QUOTIENT, 1, self), -n
        if n % 2 == 0:
            base = abs(base)
        cdef slong prec = precision(digits_of(self), longest(base.ends)), steps = n.bit_length()
        if prec * steps < LONG:
            return power(base, n, prec)
        return run_long(partial(power, base, n, prec), prec + steps, 6 * steps + 6, "this power")

    def _span(self, lower, upper):
        """Reach from one value to another, or to its own upper end; False if that is backward."""
        cdef Enclosure low = finite(lower, "lower")
        cdef Enclosure high = low if upper is None else finite(upper, "upper")
        if endpoint.compare(ends_of(low), ends_of(high) + 1) > 0:
            return False
        endpoint.copy(self.ends, low.ends)
        endpoint.copy(self.ends + 1, high.ends + 1)
        self.digits = 0
        return True

    def _load(self, ends, slong digits):
        """Take what `_ends` gave."""
        low, high = ends
        load(self.ends, low)
        load(self.ends + 1, high)
        self.digits = max(0, min(digits, 1LL << 40))

    def _ends(self):
        """Each end as (numerator, denominator, exponent of 2). Equal ends give equal tuples."""
        cdef const End *x = ends_of(self)
        return dump(x), dump(x + 1)

    @property
    def _digits(self):
        return digits_of(self)

    def _compare(self, bint up, Enclosure other not None, bint other_up):
        """The sign of one of our ends minus one of the other's."""
        return endpoint.compare(ends_of(self) + up, ends_of(other) + other_up)

    def _rationals(self, slong most_bits):
        """Both ends as fmpq, or None if an integer would need more bits."""
        return rationals(self, most_bits)

    def _floats(self):
        """Both ends as doubles, rounded outward."""
        cdef const End *x = ends_of(self)
        return endpoint.double_bound(x, False), endpoint.double_bound(x + 1, True)

    def _decimals(self, places=None, Py_UCS4 style="g"):
        """Both ends as text, rounded outward; by default with all the digits that it has."""
        return decimals(self, printed_digits(self) if places is None else places, style)

    def _display(self):
        """Both ends as `str` shows them, and a note if they are shortened."""
        return display(self)


# Pickles of protocols 0 and 1 call object.__new__, which refuses a class with a tp_new of its own.
# Cython's adds nothing to zeroed memory, as long as the class has no objects and no C methods.
(<PyTypeObject *>Enclosure).tp_new = (<PyTypeObject *>object).tp_new


cdef inline Enclosure blank(slong digits):
    cdef Enclosure result = <Enclosure>PyType_GenericAlloc(<PyTypeObject *>public_type, 0)
    result.digits = digits
    return result


cdef object certified_arb(arb_ptr ball, slong digits):
    """`certified` for a kernel. The ball is moved, and 0 is left in its place."""
    cdef Enclosure result = blank(digits)
    result.prec = goal_bits(digits)
    c.arb_swap(result.pending, ball)
    return result


def certified(value, slong digits):
    """The Interval of a finite Ball, of an interval or of its `_ends`, for this many digits."""
    cdef Enclosure result = blank(digits)
    if isinstance(value, Ball):
        result.prec = (<Ball>value).prec
        c.arb_set(result.pending, (<Ball>value).value)
    else:
        result._load(value._ends() if isinstance(value, Enclosure) else value, digits)
    return result


def hull(balls, slong digits):
    """The least Interval that contains every ball."""
    first, *rest = balls
    cdef Enclosure result = certified(first, digits), part
    cdef End *x = ends_of(result)
    for ball in rest:
        part = certified(ball, digits)
        if endpoint.compare(ends_of(part), x) < 0:
            endpoint.copy(x, part.ends)
        if endpoint.compare(part.ends + 1, x + 1) > 0:
            endpoint.copy(x + 1, part.ends + 1)
    return result


cdef End *ends_of(Enclosure x) except NULL:
    c.clean_up_at_thread_exit()
    if x.ends[0].den == 0:
        set_ends(&x.ends[0].top, &x.ends[1].top, x.pending, x.prec)
        x.ends[0].den = x.ends[1].den = 1
        c.arb_zero(x.pending)
    return x.ends


# Reading what the user gives.

cdef Enclosure read_common(value):
    """The interval of a value of a common type, or None if there is anything unusual about it."""
    if isinstance(value, Enclosure):
        return value
    cdef Enclosure result = blank(0)
    cdef c.fmpq ratio = c.fmpq(0, 1)
    cdef c.arb_ptr ball
    if type(value) is arb_type:
        ball, result.prec = c.arb_of(value), 64
        if not (c.fmpz_is_word(ball.mid.exp) and c.fmpz_is_word(ball.rad.exp)):
            return None
        c.arb_set(result.pending, ball)
        return result if c.arb_is_finite(ball) and has_exact_ends(ball, 64) else None
    try:
        if not read_plain(&ratio, value):
            return None
        endpoint.set_ratio(result.ends, &ratio.num, &ratio.den)
        endpoint.copy(result.ends + 1, result.ends)
        return result
    finally:
        c.fmpz_clear(&ratio.num)
        c.fmpz_clear(&ratio.den)


cpdef object enclose(value, str name):
    """The interval of a number, a ball or an interval; a float if it is infinite or NaN."""
    result = read_common(value)
    if result is not None:
        return result
    number = read_other(value, name)
    return number if isinstance(number, float) else read_common(number)


cdef Enclosure finite(value, str name):
    result = enclose(value, name)
    if isinstance(result, float):
        raise ValueError(f"{name} must be finite, not {result}")
    return result


def positive_span(type span, slong most_bits, value):
    """span(low, high) for a ball or an interval that is positive and no point; otherwise None."""
    cdef const End *x
    if type(value) is arb_type:
        pair = ball_rationals(c.arb_of(value), most_bits // 4)
    elif isinstance(value, Enclosure):
        x = ends_of(value)
        pair = rationals(value, most_bits) if sign(x) > 0 and not is_point(x) else None
    else:
        return None
    return pair and new_tuple(span, pair)


# Exact ends.

cdef object fraction_of(const End *x):
    cdef c.fmpq ratio = c.fmpq(0, 1)
    if height(x) > LONG:
        require_fraction(height(x))
    endpoint.to_ratio(&ratio, x)
    try:
        return to_fraction(&ratio)
    finally:
        c.fmpz_clear(&ratio.num)
        c.fmpz_clear(&ratio.den)


cdef tuple rationals(Enclosure interval, slong most_bits):
    cdef const End *x = ends_of(interval)
    if max(height(x), height(x + 1)) > most_bits:
        return None
    low, high = c.new_fmpq(), c.new_fmpq()
    endpoint.to_ratio(c.fmpq_of(low), x)
    endpoint.to_ratio(c.fmpq_of(high), x + 1)
    return low, high


cdef tuple dump(const End *x):
    numerator, denominator, exponent = c.new_fmpz(), c.new_fmpz(), c.new_fmpz()
    c.arf_get_fmpz_2exp(c.fmpz_of(numerator), c.fmpz_of(exponent), &x.top)
    c.fmpz_set(c.fmpz_of(denominator), &x.den)
    return numerator, denominator, to_int(c.fmpz_of(exponent))


cdef int load(End *out, parts) except -1:
    numerator, denominator, exponent = map(flint.fmpz, parts)
    if denominator < 0 or denominator % 2 == 0:
        raise ValueError("a stored endpoint is damaged: its denominator must be positive and odd")
    c.clean_up_at_thread_exit()
    c.arf_set_fmpz_2exp(&out.top, c.fmpz_of(numerator), c.fmpz_of(exponent))
    c.fmpz_set(&out.den, c.fmpz_of(denominator))
    return 0


cdef inline bint is_point(const End *x) noexcept:
    return endpoint.equal(x, x + 1)


cdef inline slong longest(const End *x) noexcept:
    return max(length(x), length(x + 1))


cdef void to_ball(arb_ptr out, const End *x, slong digits) noexcept:
    cdef slong bits = c.arf_bits(&x[0].top) + c.arf_bits(&x[1].top)
    bits += c.fmpz_bits(&x[0].den) + c.fmpz_bits(&x[1].den)
    cdef slong prec = max(bits, goal_bits(digits)) + 64
    cdef arb_t high
    c.arb_init(high)
    endpoint.to_ball(out, x, prec)
    endpoint.to_ball(high, x + 1, prec)
    c.arb_union(out, out, high, prec)
    c.arb_clear(high)


# Digits and text.

cdef slong accurate_digits(const End *x, slong digits) noexcept:
    cdef arb_t ball
    c.arb_init(ball)
    to_ball(ball, x, digits)
    cdef slong bits = max(0, min(c.arb_rel_accuracy_bits(ball), 1LL << 40))
    c.arb_clear(ball)
    return bits * 30103 // 100000


cdef slong digits_of(Enclosure x) except -1:
    if x.digits == 0:
        x.digits = LEAST_DIGITS if is_point(ends_of(x)) else accurate_digits(x.ends, LEAST_DIGITS)
        x.digits = max(x.digits, LEAST_DIGITS)
    return x.digits


cdef slong printed_digits(Enclosure x) except -1:
    """Two more than were asked for, or than a wide interval has."""
    cdef slong digits = digits_of(x)
    if digits > LEAST_DIGITS:
        digits = min(digits, max(LEAST_DIGITS, accurate_digits(ends_of(x), digits) + 2))
    return digits + 2


cdef tuple display(Enclosure x):
    cdef slong digits = printed_digits(x)
    cdef bint whole = digits <= SHOWN_WHOLE + 2
    lower, upper = decimals(x, digits if whole else SHOWN_OF_MORE, "g")
    return lower, upper, "" if whole else f" (shortened; format '.{digits}' gives all digits)"


cdef tuple decimals(Enclosure interval, slong places, Py_UCS4 style):
    cdef const End *x = ends_of(interval)
    if style == "g" and x[0].den == x[1].den == 1:  # binary fractions have no more digits than bits
        places = min(places, max(height(x), height(x + 1)) + 1)
    cdef slong digits = max(written_digits(x, places, style), written_digits(x + 1, places, style))
    cdef slong steps = max(c.fmpz_bits(&x[0].top.exp), c.fmpz_bits(&x[1].top.exp))
    if 4 * digits < LONG and steps < 1000:
        return write(interval, places, style)
    what = f"printing {digits - 1:,} digits" + (" and a long exponent" if steps >= 1000 else "")
    return run_long(partial(write, interval, places, style), 4 * digits + steps, 30 + steps, what)


cpdef tuple write(Enclosure x, slong places, Py_UCS4 style):
    return decimal_bound(x.ends, places, style, 0), decimal_bound(x.ends + 1, places, style, 1)


# Arithmetic.

cdef slong precision(slong digits, slong operand_bits) noexcept:
    """The bits that a result may have. As an operand it then asks for no more, so nothing grows."""
    return (max(LEAST_PREC, goal_bits(digits) + 64, operand_bits) + 63) // 64 * 64


cdef slong summand_bits(const End *x) noexcept:
    """A short exact number counts with its power of two, so that 1 + 1e-100 stays exact."""
    return height(x) if height(x) <= SHORT and is_point(x) else 0


cdef object operate(Kind kind, left, right):
    cdef Enclosure x, y, result
    try:
        x, y = finite(left, "an operand"), finite(right, "an operand")
    except TypeError:
        return NotImplemented
    cdef const End *a = ends_of(x)
    cdef const End *b = ends_of(y)
    if kind == QUOTIENT and sign(b) <= 0 <= sign(b + 1):
        raise DivisionByZero(f"cannot divide by {y:.3}, which holds 0")

    # Beside an interval, an exact number has no say in the digits.
    cdef bint x_exact = is_point(a), y_exact = is_point(b)
    cdef slong digits = max(
        0 if x_exact and not y_exact else digits_of(x),
        0 if y_exact and not x_exact else digits_of(y),
    )
    cdef slong bits = max(longest(a), longest(b))
    if kind == SUM or kind == DIFFERENCE:
        bits = max(bits, summand_bits(a), summand_bits(b))
    cdef Rounding rounding = Rounding(
        precision(digits, bits), (x_exact and y_exact) or min(longest(a), longest(b)) <= SHORT
    )
    if rounding.prec < LONG:
        result = blank(digits)
        OPERATIONS[<int>kind](result.ends, a, b, rounding)
        return result
    # A gcd of two long numbers is worth about fifty products.
    products = 8 if min(longest(a), longest(b)) <= SHORT or not rounding.reduces else 200
    work = partial(operate_long, <int>kind, x, y, digits, rounding.prec, rounding.reduces)
    return run_long(work, rounding.prec, products, "this arithmetic")


def operate_long(int kind, Enclosure x, Enclosure y, slong digits, slong prec, bint reduces):
    cdef Enclosure result = blank(digits)
    with nogil:
        OPERATIONS[kind](result.ends, x.ends, y.ends, Rounding(prec, reduces))
    return result


cpdef Enclosure power(Enclosure base, n, slong prec):
    cdef Enclosure result = blank(digits_of(base))
    exponent = flint.fmpz(n)
    cdef const fmpz *count = c.fmpz_of(exponent)
    with nogil:
        ranges.power(result.ends, base.ends, count, prec)
    return result
