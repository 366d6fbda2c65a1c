"""Truncated power series in t and ξ, whose coefficients may vary over a box.

A coefficient is a Taylor model: a polynomial in s ∈ [-1, 1]^dimensions with ball coefficients,
which contains the true value at each s. With no dimensions it is a plain ball. See Lemma 10 of
docs/proofs/fluctuations.md.
"""

cimport cython

from ladderfpp._kernels.core cimport binding as c
from ladderfpp._kernels.core.ball cimport Ball, new_ball
from ladderfpp._kernels.core.binding cimport arb_ptr, arb_srcptr, mag_struct, mag_t, slong
from ladderfpp._kernels.core.jobs cimport cancelled, checkpoint

from array import array
from functools import lru_cache
from itertools import product

ctypedef void (*Binary)(arb_ptr, arb_srcptr, arb_srcptr, slong) noexcept nogil
ctypedef void (*Bound)(c.arf_struct *, arb_srcptr, slong) noexcept nogil


cdef enum:
    BATCH = 64
    MAX_DEGREE = 32
    MAX_ORDER = 1 << 14
    # Coefficients times bits, below which giving up the GIL costs more than the arithmetic.
    LONG_ARITHMETIC = 50_000

# The monomials in s, by rising degree. A monomial's code has its exponents as digits, so the code
# of a product is the sum of the codes.
ctypedef struct Models:
    slong prec
    slong degree
    slong length
    const slong *degrees
    const slong *codes
    const slong *places  # of each code

# Shallow copies of the factors of some products, side by side as arb_dot needs them.
ctypedef struct Batch:
    slong length
    c.arb_struct xs[BATCH]
    c.arb_struct ys[BATCH]


@lru_cache(maxsize=16)
def _monomials(dimensions, degree):
    every = list(product(range(degree + 1), repeat=dimensions))
    codes = [n for n, powers in enumerate(every) if sum(powers) <= degree]
    codes.sort(key=lambda n: sum(every[n]))
    places = [0] * len(every)
    for place, code in enumerate(codes):
        places[code] = place
    exponents = tuple(every[code] for code in codes)
    return exponents, array("l", [*map(sum, exponents), *codes, *places])


@cython.final
cdef class Ring:
    """The Taylor models of one degree over one box, and a working precision that may be changed."""

    cdef Models models
    cdef readonly tuple exponents
    cdef const slong[::1] tables

    def __cinit__(self, prec, slong dimensions=0, slong degree=0):
        if not (0 <= degree <= MAX_DEGREE and 0 <= dimensions <= 5 and (degree or not dimensions)):
            raise ValueError(f"no Taylor models of degree {degree} in {dimensions} dimensions")
        c.clean_up_at_thread_exit()
        self.exponents, self.tables = _monomials(dimensions, degree)
        cdef slong length = len(self.exponents)
        cdef const slong *table = &self.tables[0]
        self.models = Models(0, degree, length, table, table + length, table + 2 * length)
        self.prec = prec

    @property
    def prec(self):
        return self.models.prec

    @prec.setter
    def prec(self, slong prec):
        self.models.prec = max(prec, 2)

    def number(self, value):
        """A constant, of order 0."""
        return constant(self, 0, value)

    def coordinate(self, slong dimension):
        """One of the coordinates s, of order 0."""
        if not 0 <= dimension < len(self.exponents[0]):
            raise ValueError(f"the box has no dimension {dimension}")
        cdef Jet result = new_jet(self, 0)
        c.arb_set_si(result.terms + len(self.exponents[0]) - dimension, 1)
        return result


@cython.final
@cython.freelist(32)
@cython.no_gc
cdef class Jet:
    """A series up to a total degree, its order. The coefficient of t^(n-j) ξ^j is at place(n, j).

    The other operand of an operation is a number, or a jet of the same ring and order. A quotient
    by what may vanish is not finite.
    """

    cdef readonly Ring ring
    cdef readonly slong order
    cdef slong length
    cdef arb_ptr terms

    def __init__(self):
        raise TypeError("jets are made by a Ring")

    def __dealloc__(self):
        if self.terms != NULL:
            c._arb_vec_clear(self.terms, self.length)

    def __add__(self, other):
        return termwise(c.arb_add, self, operand(other, self))

    def __radd__(self, other):
        return termwise(c.arb_add, self, operand(other, self))

    def __sub__(self, other):
        return termwise(c.arb_sub, self, operand(other, self))

    def __rsub__(self, other):
        return termwise(c.arb_sub, operand(other, self), self)

    def __neg__(self):
        return termwise(c.arb_sub, new_jet(self.ring, self.order), self)

    def __mul__(self, other):
        return times(self, operand(other, self))

    def __rmul__(self, other):
        return times(self, operand(other, self))

    def __truediv__(self, other):
        return over(self, operand(other, self))

    def __rtruediv__(self, other):
        return over(operand(other, self), self)

    def __pow__(self, unsigned long exponent):
        if exponent < 2:
            return self if exponent else constant(self.ring, self.order, 1)
        cdef Jet power = times(self, self) ** (exponent // 2)
        return times(power, self) if exponent % 2 else power

    def lifted(self, slong order, t=None, xi=None):
        """The constant term at another order, plus 2**t times t and 2**xi times ξ if given."""
        cdef Jet result = new_jet(self.ring, order)
        cdef slong k, width = self.ring.models.length
        for k in range(width):
            c.arb_set(result.terms + k, self.terms + k)
        for k, exponent in enumerate((t, xi), 1):
            if order and exponent is not None:
                c.arb_set_si(result.terms + k * width, 1)
                c.arb_mul_2exp_si(result.terms + k * width, result.terms + k * width, exponent)
        return result

    def shifted(self, slong exponent):
        """self * 2**exponent, exactly."""
        cdef Jet result = new_jet(self.ring, self.order)
        cdef slong k
        for k in range(self.length):
            c.arb_mul_2exp_si(result.terms + k, self.terms + k, exponent)
        return result

    def coefficient(self, slong i, slong j=0):
        """The coefficient of t^i ξ^j, as a jet of order 0."""
        if not (0 <= i <= self.order and 0 <= j <= self.order - i):
            raise IndexError(f"a jet of order {self.order} has no coefficient ({i}, {j})")
        cdef Jet result = new_jet(self.ring, 0)
        cdef slong k, width = result.length
        for k in range(width):
            c.arb_set(result.terms + k, self.terms + place(i + j, j) * width + k)
        return result

    def balls(self):
        """The constant term's polynomial in s, in the order of the ring's exponents."""
        cdef list result = [new_ball(self.ring.models.prec) for _ in self.ring.exponents]
        cdef slong k
        for k in range(len(result)):
            c.arb_set((<Ball>result[k]).value, self.terms + k)
        return result

    def norm(self):
        """An exact upper bound on the sum of the coefficients' absolute values, at any s."""
        return bound(c.arb_get_abs_ubound_arf, self)

    def lower_norm(self):
        """An exact lower bound on the constant term less the norm of the others, at any s."""
        return bound(c.arb_get_lbound_arf, self)

    def centre(self):
        """The jet of the midpoints."""
        cdef Jet result = self.shifted(0)
        cdef slong k
        for k in range(self.length):
            c.mag_set_ui(&result.terms[k].rad, 0)
        return result

    def widened(self, Ball error not None):
        """A jet that contains self + x for each x whose norm is at most |error|."""
        cdef Jet result = self.shifted(0)
        cdef slong k
        for k in range(place(self.order + 1, 0)):
            c.arb_add_error(result.terms + k * self.ring.models.length, error.value)
        return result


def dot(list xs not None, list ys not None):
    """The sum of the products of two lists of jets. It is quick if the second are constants."""
    if not 0 < len(xs) == len(ys):
        raise ValueError("the lists must have one positive length")
    cdef Jet total = new_jet(xs[0].ring, xs[0].order)
    cdef arb_ptr left[BATCH]
    cdef arb_ptr right[BATCH]
    cdef tuple held = (*xs, *ys)  # the lists may change while the GIL is given up
    cdef slong n, count = len(held) // 2
    for n in range(count):
        left[n % BATCH] = matching(held[n], total).terms
        right[n % BATCH] = matching(held[count + n], total).terms
        if n + 1 == count or (n + 1) % BATCH == 0:
            convolved(total, left, right, n % BATCH + 1, False)
    return total


cdef Ball bound(Bound end, Jet x):
    cdef Ball result = new_ball(x.ring.models.prec)
    c.arb_set(result.value, x.terms)
    add_norm(&result.value[0].rad, x.terms + 1, x.length - 1)
    if c.arb_is_finite(result.value):
        end(&result.value[0].mid, result.value, result.prec)
        c.mag_set_ui(&result.value[0].rad, 0)
    return result


cdef inline slong place(slong n, slong j) noexcept nogil:
    return n * (n + 1) // 2 + j


cdef inline bint is_zero(arb_srcptr x) noexcept nogil:
    return not (x.mid.size or x.mid.exp or x.rad.man or x.rad.exp)


cdef inline slong count_nonzero(arb_srcptr x, slong length) noexcept nogil:
    cdef slong k, count = 0
    for k in range(length):
        count += not is_zero(x + k)
    return count


cdef void add_norm(mag_struct *total, arb_srcptr x, slong length) noexcept nogil:
    cdef mag_struct size = mag_struct(0, 0)
    cdef slong k
    for k in range(length):
        if not is_zero(x + k):
            c.arb_get_mag(&size, x + k)
            c.mag_add(total, total, &size)
    c.mag_clear(&size)


cdef void divide(arb_ptr x, arb_srcptr y, slong prec) noexcept nogil:
    """x /= y. arb_div rounds the ends of wide balls to 30 bits, which undoes a slow contraction."""
    cdef bint narrow = c.arb_rel_accuracy_bits(x) > 40 and c.arb_rel_accuracy_bits(y) > 40
    if narrow or not (c.arb_is_finite(x) and c.arb_is_finite(y)):
        c.arb_div(x, x, y, prec)
        return
    # x / y is within (rad x + |q| rad y) / |y| of the quotient q of the midpoints.
    cdef c.arb_struct middle = y[0]
    cdef mag_struct error = x.rad, size = mag_struct(0, 0)
    x.rad = middle.rad = mag_struct(0, 0)
    c.arb_div(x, x, &middle, prec)
    c.arb_get_mag(&size, x)
    c.mag_mul(&size, &size, &y.rad)
    c.mag_add(&error, &error, &size)
    c.arb_get_mag_lower(&size, y)
    c.mag_div(&error, &error, &size)
    c.arb_add_error_mag(x, &error)
    c.mag_clear(&error)
    c.mag_clear(&size)


# Taylor models. Whatever passes the degree is bounded by its norm, since |s| <= 1.

cdef void accumulate(
    const Models *models, Binary add_product, arb_ptr out, arb_ptr x, arb_srcptr y, bint dividing
) noexcept nogil:
    """out ± x y; or, when dividing, out = x becomes x / y, one term after the other."""
    cdef mag_struct beyond[MAX_DEGREE + 1]  # the norm of y's terms above each degree
    cdef mag_struct lost = mag_struct(0, 0), size = mag_struct(0, 0)
    cdef slong i, j, room, target, last = 0
    for room in range(models.degree + 1):
        beyond[room] = mag_struct(0, 0)
    for j in range(1, models.length):
        if not is_zero(y + j):
            add_norm(&beyond[models.degrees[j] - 1], y + j, 1)
            last = j
    for room in range(models.degree, 0, -1):
        c.mag_add(&beyond[room - 1], &beyond[room - 1], &beyond[room])

    for i in range(models.length):
        if is_zero(x + i):
            continue
        if dividing:
            divide(x + i, y, models.prec)
        room = models.degree - models.degrees[i]
        for j in range(<slong>dividing, last + 1):
            if models.degrees[j] > room:
                break
            if not is_zero(y + j):
                target = models.places[models.codes[i] + models.codes[j]]
                add_product(out + target, x + i, y + j, models.prec)
        c.arb_get_mag(&size, x + i)
        c.mag_mul(&size, &size, &beyond[room])
        c.mag_add(&lost, &lost, &size)

    if dividing:
        divide_by_least(&lost, y, &beyond[0])
    c.arb_add_error_mag(out, &lost)
    for room in range(models.degree + 1):
        c.mag_clear(&beyond[room])
    c.mag_clear(&lost)
    c.mag_clear(&size)


cdef void divide_by_least(mag_struct *x, arb_srcptr centre, mag_struct *spread) noexcept nogil:
    """x /= the least absolute value in centre ± spread. It is infinite if that may be 0."""
    cdef c.arb_t divisor
    cdef mag_t least
    c.arb_init(divisor)
    c.mag_init(least)
    c.arb_set(divisor, centre)
    c.arb_add_error_mag(divisor, spread)
    c.arb_get_mag_lower(least, divisor)
    c.mag_div(x, x, least)
    c.arb_clear(divisor)
    c.mag_clear(least)


# Series.

cdef void convolve(
    const Models *models, slong order, arb_ptr out, arb_ptr *xs, arb_ptr *ys, slong count,
    bint dividing,
) noexcept nogil:
    """out += the sum of so many products x y; or, when dividing, out = x becomes x / y.

    It is quick if each y has a low degree.
    """
    cdef Batch batch
    cdef slong n, j, m, k, pair, width = models.length, top = 0
    cdef arb_ptr target, term, factor
    for pair in range(count):
        n = order
        while n > top and not count_nonzero(ys[pair] + place(n, 0) * width, (n + 1) * width):
            n -= 1
        top = n
    batch.length = 0
    for n in range(order + 1):
        for j in range(n + 1):
            if cancelled():
                return
            target = out + place(n, j) * width
            for pair in range(count):
                for m in range(<slong>dividing, min(top, n) + 1):
                    for k in range(max(0, j - n + m), min(j, m) + 1):
                        term = xs[pair] + place(n - m, j - k) * width
                        factor = ys[pair] + place(m, k) * width
                        if not (count_nonzero(term, width) and count_nonzero(factor, width)):
                            continue
                        if width > 1:
                            accumulate(
                                models, c.arb_submul if dividing else c.arb_addmul,
                                target, term, factor, False,
                            )
                            continue
                        if batch.length == BATCH:
                            flush(&batch, target, dividing, models.prec)
                        batch.xs[batch.length], batch.ys[batch.length] = term[0], factor[0]
                        batch.length += 1
            flush(&batch, target, dividing, models.prec)
            # The first term is never skipped: it shows a divisor that may vanish.
            if dividing and width > 1:
                accumulate(models, c.arb_submul, target, target, ys[0], True)
            elif dividing and not (n and is_zero(target)):
                divide(target, ys[0], models.prec)


cdef inline void flush(Batch *batch, arb_ptr total, bint subtract, slong prec) noexcept nogil:
    if batch.length:
        c.arb_dot(total, total, subtract, batch.xs, 1, batch.ys, 1, batch.length, prec)
        batch.length = 0


cdef Jet convolved(Jet out, arb_ptr *xs, arb_ptr *ys, slong count, bint dividing):
    cdef const Models *models = &out.ring.models
    if out.length * models.prec < LONG_ARITHMETIC:
        convolve(models, out.order, out.terms, xs, ys, count, dividing)
    else:
        with nogil:
            convolve(models, out.order, out.terms, xs, ys, count, dividing)
    checkpoint()
    return out


cdef Jet times(Jet x, Jet y):
    if count_nonzero(x.terms, x.length) < count_nonzero(y.terms, y.length):
        x, y = y, x
    return convolved(new_jet(x.ring, x.order), &x.terms, &y.terms, 1, False)


cdef Jet over(Jet x, Jet y):
    cdef Jet result = new_jet(x.ring, x.order)
    cdef slong k
    for k in range(x.length):
        c.arb_set(result.terms + k, x.terms + k)
    return convolved(result, &result.terms, &y.terms, 1, True)


cdef Jet termwise(Binary operation, Jet x, Jet y):
    cdef Jet result = new_jet(x.ring, x.order)
    cdef slong k
    for k in range(x.length):
        if not (is_zero(x.terms + k) and is_zero(y.terms + k)):
            operation(result.terms + k, x.terms + k, y.terms + k, x.ring.models.prec)
    return result


cdef Jet new_jet(Ring ring, slong order):
    if ring is None or not 0 <= order <= MAX_ORDER:
        raise ValueError(f"a jet cannot have order {order}")
    cdef Jet jet = Jet.__new__(Jet)
    jet.ring, jet.order, jet.length = ring, order, place(order + 1, 0) * ring.models.length
    jet.terms = c._arb_vec_init(jet.length)
    return jet


cdef Jet constant(Ring ring, slong order, object number):
    cdef Jet result = new_jet(ring, order)
    if type(number) is int and -2**60 < number < 2**60:
        c.arb_set_si(result.terms, number)
    else:
        ball = Ball(number, ring.models.prec)
        c.arb_swap(result.terms, (<Ball>ball).value)
    return result


cdef Jet operand(object other, Jet partner):
    if isinstance(other, Jet):
        return matching(other, partner)
    return constant(partner.ring, partner.order, other)


cdef Jet matching(Jet jet, Jet partner):
    if jet is None or jet.ring is not partner.ring or jet.order != partner.order:
        raise ValueError("the jets differ in their ring or their order")
    return jet
