"""Ball arithmetic for formulas. Each ball carries its precision, so flint.ctx plays no part."""

cimport cython

from ladderfpp._kernels.core cimport binding as c
from ladderfpp._kernels.core.binding cimport arb_ptr, arf_t, fmpz_t, slong
from ladderfpp._kernels.core.jobs cimport checkpoint

import flint

ctypedef void (*Unary)(arb_ptr, arb_srcptr, slong) noexcept nogil
ctypedef void (*Binary)(arb_ptr, arb_srcptr, arb_srcptr, slong) noexcept nogil

cdef enum:
    # Below this many bits, giving up the GIL costs more than the arithmetic.
    LONG_ARITHMETIC = 20_000
    # Bits beyond the precision that `ends` spends before it rounds outward.
    WIDEST_GAP = 1 << 25

cdef type fmpq_type = flint.fmpq
cdef type arb_type = flint.arb


@cython.final
@cython.freelist(16)
cdef class Ball:
    """A real ball and a working precision in bits. An operation uses the larger precision."""

    def __cinit__(self):
        c.arb_init(self.value)

    def __dealloc__(self):
        c.arb_clear(self.value)

    def __init__(self, number, slong prec):
        """Enclose a number. Only an fmpq that is not an integer is rounded."""
        cdef fmpz_t integer
        cdef c.fmpq *ratio
        if prec < 2:
            raise ValueError(f"a ball needs at least 2 bits, not {prec}")
        c.clean_up_at_thread_exit()
        self.prec = prec
        if isinstance(number, Ball):
            c.arb_set(self.value, (<Ball>number).value)
        elif isinstance(number, arb_type):
            c.arb_set(self.value, c.arb_of(number))
        elif isinstance(number, fmpq_type):
            ratio = c.fmpq_of(number)
            if ratio.den == 1:
                c.arb_set_fmpz(self.value, &ratio.num)
            elif prec < LONG_ARITHMETIC:
                c.arb_fmpz_div_fmpz(self.value, &ratio.num, &ratio.den, prec)
            else:
                with nogil:
                    c.arb_fmpz_div_fmpz(self.value, &ratio.num, &ratio.den, prec)
        else:
            c.fmpz_init(integer)
            c.set_integer(integer, number)
            c.arb_set_fmpz(self.value, integer)
            c.fmpz_clear(integer)

    def __add__(self, other):
        return arithmetic(c.arb_add, self, operand(other, self))

    def __radd__(self, other):
        return arithmetic(c.arb_add, operand(other, self), self)

    def __sub__(self, other):
        return arithmetic(c.arb_sub, self, operand(other, self))

    def __rsub__(self, other):
        return arithmetic(c.arb_sub, operand(other, self), self)

    def __mul__(self, other):
        return arithmetic(c.arb_mul, self, operand(other, self))

    def __rmul__(self, other):
        return arithmetic(c.arb_mul, operand(other, self), self)

    def __truediv__(self, other):
        return arithmetic(c.arb_div, self, operand(other, self))

    def __rtruediv__(self, other):
        return arithmetic(c.arb_div, operand(other, self), self)

    def __neg__(self):
        cdef Ball result = new_ball(self.prec)
        c.arb_neg(result.value, self.value)
        return result

    def __abs__(self):
        """A ball that contains |x| for each x. If self contains 0, it still reaches below 0."""
        cdef Ball result = new_ball(self.prec)
        c.arb_abs(result.value, self.value)
        return result

    def __pow__(self, exponent):
        if not isinstance(exponent, int):
            return evaluate(c.arb_pow, self, operand(exponent, self))
        power = flint.fmpz(exponent)
        cdef const c.fmpz *n = c.fmpz_of(power)
        cdef Ball result = new_ball(self.prec)
        with nogil:
            c.arb_pow_fmpz(result.value, self.value, n, self.prec)
        return result

    def shifted(self, exponent):
        """self * 2**exponent, exactly."""
        power = flint.fmpz(exponent)
        cdef Ball result = new_ball(self.prec)
        c.arb_mul_2exp_fmpz(result.value, self.value, c.fmpz_of(power))
        return result

    def root(self, unsigned long degree):
        cdef Ball result = new_ball(self.prec)
        with nogil:
            c.arb_root_ui(result.value, self.value, degree, self.prec)
        return result

    def exp(self):
        return apply(c.arb_exp, self)

    def log(self):
        """Not finite unless the ball is positive."""
        return apply(c.arb_log, self)

    def sqrt(self):
        """Not finite if the ball reaches below 0."""
        return apply(c.arb_sqrt, self)

    def lgamma(self):
        """log Γ(x). Not finite unless the ball is positive."""
        return apply(c.arb_lgamma, self)

    def sin(self):
        return apply(c.arb_sin, self)

    def cos(self):
        return apply(c.arb_cos, self)

    def union(self, other):
        """A ball that contains both, and all between them."""
        return arithmetic(c.arb_union, self, operand(other, self))

    def widened(self, Ball error not None):
        """A ball that contains x + e for each x in self and each |e| <= |error|."""
        cdef Ball result = Ball(self, self.prec)
        c.arb_add_error(result.value, error.value)
        return result

    def is_finite(self):
        return bool(c.arb_is_finite(self.value))

    # Each test of sign is true only if it holds for every point, so never for a NaN ball.
    def is_zero(self):
        return bool(c.arb_is_zero(self.value))

    def is_positive(self):
        return bool(c.arb_is_positive(self.value))

    def is_negative(self):
        return bool(c.arb_is_negative(self.value))

    def is_nonnegative(self):
        return bool(c.arb_is_nonnegative(self.value))

    def is_nonpositive(self):
        return bool(c.arb_is_nonpositive(self.value))

    def accuracy(self):
        """A number a of bits with radius <= 2**-a * |midpoint|; huge if the ball is exact."""
        if not c.arb_is_finite(self.value):
            return -c.ARF_PREC_EXACT
        return c.arb_rel_accuracy_bits(self.value)

    def has_exact_ends(self):
        """Whether `ends` rounds nothing: the midpoint and the radius are not absurdly far apart."""
        return has_exact_ends(self.value, self.prec)

    def ends(self):
        """The lower and the upper end, each as (mantissa, exponent) with an odd or 0 mantissa."""
        cdef arf_t lower, upper
        c.arf_init(lower)
        c.arf_init(upper)
        try:
            set_ends(lower, upper, self.value, self.prec)
            return mantissa_and_exponent(lower), mantissa_and_exponent(upper)
        finally:
            c.arf_clear(lower)
            c.arf_clear(upper)

    def to_fmpz(self):
        result = c.new_fmpz()
        cdef c.fmpz *integer = c.fmpz_of(result)
        if not (c.arb_is_exact(self.value) and c.arb_get_unique_fmpz(integer, self.value)):
            raise ValueError("the ball is not an exact integer")
        return result

    def to_arb(self):
        result = c.new_arb()
        c.arb_set(c.arb_of(result), self.value)
        return result


cdef Ball new_ball(slong prec):
    cdef Ball ball = Ball.__new__(Ball)
    c.clean_up_at_thread_exit()
    ball.prec = prec
    return ball


cpdef slong goal_bits(slong digits) noexcept:
    """The `accuracy` that makes a ball's relative width about a quarter of 10**-digits, or less.

    The rest of the promised width is room for printing two more digits, rounded outward.
    """
    return digits * 3321929 // 1000000 + 4


cdef slong bits_of_ends(arb_srcptr ball) noexcept:
    """Enough bits to hold the midpoint plus or minus the radius."""
    if c.arb_is_exact(ball) or c.arb_bits(ball) == 0:
        return c.arb_bits(ball) + 64
    return c.arb_bits(ball) + min(abs(c.arb_rel_accuracy_bits(ball)), 1LL << 60) + 64


cdef slong most_bits_of_ends(arb_srcptr ball, slong prec) noexcept:
    return 2 * c.arb_bits(ball) + min(prec, 1LL << 59) + WIDEST_GAP


cdef bint has_exact_ends(arb_srcptr ball, slong prec) noexcept:
    return bits_of_ends(ball) <= most_bits_of_ends(ball, prec)


cdef int set_ends(arf_struct *lower, arf_struct *upper, arb_srcptr ball, slong prec) except -1:
    """The ends of a ball that was computed at this precision."""
    if not c.arb_is_finite(ball):
        raise ValueError("the ball is not finite")
    cdef slong bits = min(bits_of_ends(ball), most_bits_of_ends(ball, prec))
    c.arb_get_lbound_arf(lower, ball, bits)
    c.arb_get_ubound_arf(upper, ball, bits)
    return 0


cdef tuple mantissa_and_exponent(const c.arf_struct *number):
    mantissa, exponent = c.new_fmpz(), c.new_fmpz()
    c.arf_get_fmpz_2exp(c.fmpz_of(mantissa), c.fmpz_of(exponent), number)
    return mantissa, int(exponent)


cdef inline Ball operand(object number, Ball partner):
    return number if isinstance(number, Ball) else Ball(number, partner.prec)


cdef Ball arithmetic(Binary operation, Ball x, Ball y):
    if x.prec >= LONG_ARITHMETIC or y.prec >= LONG_ARITHMETIC:
        return evaluate(operation, x, y)
    cdef Ball result = new_ball(max(x.prec, y.prec))
    checkpoint()
    operation(result.value, x.value, y.value, result.prec)
    return result


cdef Ball evaluate(Binary function, Ball x, Ball y):
    cdef Ball result = new_ball(max(x.prec, y.prec))
    checkpoint()
    with nogil:
        function(result.value, x.value, y.value, result.prec)
    return result


cdef Ball apply(Unary function, Ball x):
    cdef Ball result = new_ball(x.prec)
    checkpoint()
    with nogil:
        function(result.value, x.value, x.prec)
    return result


def pi(slong prec):
    cdef Ball result = new_ball(prec)
    with nogil:
        c.arb_const_pi(result.value, prec)
    return result


def gamma(x, slong prec):
    """Γ(x) for a ball or, much faster at high precision, an fmpq in (0, 1]."""
    cdef Ball result = new_ball(prec), argument = Ball(x, prec)
    cdef const c.fmpq *ratio = c.fmpq_of(x) if isinstance(x, fmpq_type) else NULL
    checkpoint()
    with nogil:
        if ratio != NULL and c.fmpz_is_word(ratio.den) and 0 < ratio.num <= ratio.den:
            c.arb_gamma_fmpq(result.value, ratio, prec)
        else:
            c.arb_gamma(result.value, argument.value, prec)
    return result


def bessel_j(order, Ball z not None):
    return evaluate(c.arb_hypgeom_bessel_j, operand(order, z), z)


def bessel_y(order, Ball z not None):
    return evaluate(c.arb_hypgeom_bessel_y, operand(order, z), z)


def hypergeometric_1f1(a, b, Ball z not None):
    cdef Ball result = new_ball(z.prec), upper = operand(a, z), lower = operand(b, z)
    checkpoint()
    with nogil:
        c.arb_hypgeom_1f1(result.value, upper.value, lower.value, z.value, 0, z.prec)
    return result
