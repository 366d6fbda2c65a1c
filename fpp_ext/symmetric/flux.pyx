"""The speed from the bracket on s[1], for the symmetric models and for unequal rails.

The lemmas are those of docs/proofs/bracket.md.
"""

from ladderfpp._kernels.core cimport binding as c
from ladderfpp._kernels.core.ball cimport Ball, goal_bits, new_ball
from ladderfpp._kernels.core.binding cimport arb_ptr, arb_t, fmpq, fmpz, mag_struct, mag_t, slong
from ladderfpp._kernels.core.jobs cimport cancelled, checkpoint
from ladderfpp._kernels.interval.enclosure cimport certified_arb
from ladderfpp._kernels.recurrence.quotients cimport divide_balls
from ladderfpp._kernels.symmetric.three_term cimport Run, bracket, estimate_depth

import flint

from ladderfpp._kernels.core.fpu import DefaultRounding
from ladderfpp._kernels.interval.enclosure import hull

cdef extern from *:
    ctypedef unsigned long long wide "unsigned __int128"

cdef extern from "<fenv.h>":
    int fegetround()
    int FE_TONEAREST

cdef enum:
    GUARD = 6
    QUICK_DEPTH = 4000
    QUICK_DIGITS = 12_000
    HOLDS_GIL = 2000    # precision and depth below which a call takes microseconds
    CHEAP_GCD = 10_000  # bits
    POINT = 62          # binary places of `flux_in_words`, which serves up to
    WORD_GOAL = 54      # so many bits,
    WORD_DEPTH = 64     # so many steps,
    WORD_RATE = 56      # and a numerator of so many bits

cdef slong ANY_DEPTH = 1LL << 60
cdef type fmpq_type = flint.fmpq

# Sets `out` to the speed, or to its inverse, in units of the scale.
ctypedef void (*Formula)(arb_ptr out, const Run *run, bint inverse, slong prec) noexcept nogil


cdef void divide(arb_ptr out, arb_ptr x, arb_ptr y, bint inverse, slong prec) noexcept nogil:
    if not cancelled():
        divide_balls(out, y if inverse else x, x if inverse else y, prec)


cdef void flux_in_balls(arb_ptr out, const Run *run, bint inverse, slong prec) noexcept nogil:
    """Lemma 2: 2 u / (2 - s)."""
    cdef arb_t total, rest
    c.arb_init(total)
    c.arb_init(rest)
    bracket(total, rest, run, prec)
    c.arb_mul_2exp_si(total, total, 1)
    c.arb_sub(rest, total, rest, prec + GUARD)
    c.arb_mul_2exp_si(total, total, run.u - 1)
    divide(out, total, rest, inverse, prec + GUARD)
    c.arb_clear(total)
    c.arb_clear(rest)


cdef void flux_in_words(arb_ptr out, const Run *run, bint inverse, slong prec) noexcept nogil:
    """Lemma 7: 2 u / (1 + ρ), with ρ = 1 - s between two fractions that round outward."""
    cdef wide one = <wide>1 << POINT, numerator = run.u * one * one
    cdef wide b = one * run.p // run.q, low = 0, high = one
    cdef slong n, unit = -run.u - POINT
    for n in range(run.top, 0, -1):
        low = numerator // (2 * one + n * (b + 1) - low)
        high = min(one, numerator // (2 * one + n * b - high) + 1)
    low, high = one + low, one + high
    if not inverse:
        low, high, unit = one * one // high, one * one // low + 1, run.u - POINT
    cdef wide middle = (low + high) // 2
    c.arb_set_si(out, <slong>middle)
    c.mag_set_ui(&out.rad, <slong>(high - middle))
    c.arb_mul_2exp_si(out, out, unit)


cdef void rails_in_balls(arb_ptr out, const Run *run, bint inverse, slong prec) noexcept nogil:
    """Lemma 8: 1 + s² / (u - 1 + s (2 - s))."""
    cdef arb_t total, gap, rest
    c.arb_init(total)
    c.arb_init(gap)
    c.arb_init(rest)
    bracket(total, gap, run, prec)
    prec += GUARD
    c.arb_mul_2exp_si(rest, total, 1)
    c.arb_sub(rest, rest, gap, prec)
    c.arb_mul(rest, rest, gap, prec)
    c.arb_mul_fmpz(rest, rest, &run.q, prec)
    c.arb_mul(total, total, total, prec)
    c.arb_addmul_fmpz(rest, total, &run.excess, prec)
    c.arb_mul(gap, gap, gap, prec)
    c.arb_mul_fmpz(gap, gap, &run.q, prec)
    divide(out, gap, rest, False, prec)
    c.arb_add_si(out, out, 1, prec)
    if inverse:
        c.arb_set_si(total, 1)
        divide(out, out, total, True, prec)
    c.arb_clear(total)
    c.arb_clear(gap)
    c.arb_clear(rest)


cdef bint evaluate(
    arb_ptr out, Formula formula, Run *run, const fmpq *scale, bint inverse, slong prec, slong most
) noexcept:
    """The formula to about prec bits, unless that needs `most` steps. The run is cleared."""
    c.clean_up_at_thread_exit()
    if most == ANY_DEPTH:
        with nogil:
            run.top = run.count = estimate_depth(run, 1, prec + 2, most)
    else:
        run.top = run.count = estimate_depth(run, 1, prec + 2, most)
    if formula == flux_in_words and run.count > WORD_DEPTH:
        formula = flux_in_balls
    if run.count < most:
        if prec + run.count < HOLDS_GIL:
            formula(out, run, inverse, prec)
            rescale(out, scale, inverse, prec + GUARD)
        else:
            with nogil:
                formula(out, run, inverse, prec)
                rescale(out, scale, inverse, prec + GUARD)
    c.fmpz_clear(&run.p)
    c.fmpz_clear(&run.q)
    c.fmpz_clear(&run.excess)
    return run.count < most


cdef void rescale(arb_ptr out, const fmpq *scale, bint inverse, slong prec) noexcept nogil:
    cdef const fmpz *factor = &scale.den if inverse else &scale.num
    cdef const fmpz *divisor = &scale.num if inverse else &scale.den
    if factor[0] != 1:
        c.arb_mul_fmpz(out, out, factor, prec)
    if divisor[0] != 1:
        c.arb_div_fmpz(out, out, divisor, prec)


cdef bint symmetric(
    arb_ptr out, slong u, const fmpq *rate, const fmpq *scale, bint inverse, slong prec, slong most
) noexcept:
    cdef Run run = Run(u, 0, 0, 0, 0, 0)
    cdef Formula formula = flux_in_balls
    c.fmpz_mul(&run.p, &rate.num, &scale.den)
    c.fmpz_mul(&run.q, &rate.den, &scale.num)
    if u == 2:
        c.fmpz_addmul_si(&run.p, &run.q, 2)
    if prec <= WORD_GOAL + 2 and c.fmpz_is_word(run.q) and c.fmpz_bits(&run.p) <= WORD_RATE:
        formula = flux_in_words
    return evaluate(out, formula, &run, scale, inverse, prec, most)


def symmetric_speed(slong u, vertical, horizontal, slong prec, bint inverse):
    """The speed or its inverse, to about prec bits. On the ladder, vertical must be positive."""
    cdef Ball result = new_ball(prec)
    cdef const fmpq *scale = c.fmpq_of(horizontal)
    if not symmetric(result.value, u, c.fmpq_of(vertical), scale, inverse, prec, ANY_DEPTH):
        raise ValueError("the recurrence is too deep at this vertical rate")
    checkpoint()
    return result


def rails_speed(fast, slow, vertical, slong prec, bint inverse, bint quick):
    """The same with no diagonals, for positive rates. If `quick`, None in place of a long call."""
    cdef const fmpq *first = c.fmpq_of(fast)
    cdef const fmpq *second = c.fmpq_of(slow)
    cdef const fmpq *rung = c.fmpq_of(vertical)
    if not fast >= slow > 0 < vertical:
        raise ValueError("the rates must be positive, with the faster rail first")
    if quick and prec > goal_bits(QUICK_DIGITS):
        return None
    if fegetround() != FE_TONEAREST:
        with DefaultRounding():
            return rails_speed(fast, slow, vertical, prec, inverse, quick)
    cdef Ball result = new_ball(prec)
    cdef Run run = Run(1, 0, 0, 0, 0, 0)
    cdef fmpz common = 0
    c.fmpz_mul(&run.p, &first.den, &second.den)
    c.fmpz_mul(&run.p, &run.p, &rung.num)
    c.fmpz_mul(&run.q, &first.den, &rung.den)
    c.fmpz_mul(&run.q, &run.q, &second.num)
    c.fmpz_mul(&run.excess, &second.den, &rung.den)
    c.fmpz_mul(&run.excess, &run.excess, &first.num)
    c.fmpz_sub(&run.excess, &run.excess, &run.q)
    if c.fmpz_bits(&run.q) < CHEAP_GCD:
        c.fmpz_gcd(&common, &run.q, &run.p)
        c.fmpz_gcd(&common, &common, &run.excess)
        c.fmpz_divexact(&run.p, &run.p, &common)
        c.fmpz_divexact(&run.q, &run.q, &common)
        c.fmpz_divexact(&run.excess, &run.excess, &common)
        c.fmpz_clear(&common)
    cdef slong most = QUICK_DEPTH if quick else ANY_DEPTH
    cdef bint done = evaluate(result.value, rails_in_balls, &run, first, inverse, prec, most)
    checkpoint()
    return result if done else None


cdef const fmpq *end_of(rate, bint upper) except? NULL:
    """An end of a rate, or NULL if it is infinite."""
    if type(rate) is fmpq_type:
        return c.fmpq_of(rate)
    return c.fmpq_of((<tuple>rate)[upper]) if isinstance(rate, tuple) else NULL


cdef void add_stretch(mag_struct *stretch, const fmpq *low, const fmpq *high) noexcept:
    """Add a bound on high / low - 1."""
    cdef fmpz top = 0, bottom = 0
    cdef mag_t ratio, divisor
    c.mag_init(ratio)
    c.mag_init(divisor)
    c.fmpz_mul(&top, &high.num, &low.den)
    c.fmpz_mul(&bottom, &low.num, &high.den)
    c.fmpz_sub(&top, &top, &bottom)
    c.mag_set_fmpz(ratio, &top)
    c.mag_set_fmpz_lower(divisor, &bottom)
    c.mag_div(ratio, ratio, divisor)
    c.mag_add(stretch, stretch, ratio)
    c.fmpz_clear(&top)
    c.fmpz_clear(&bottom)
    c.mag_clear(ratio)
    c.mag_clear(divisor)


cdef bint widen(arb_ptr at_lows, tuple rates, slong goal) except -1:
    """Lemma 1: cover the rates' upper ends too, if they are so near that the goal is still met."""
    cdef mag_t stretch, size
    c.mag_init(stretch)
    c.mag_init(size)
    for rate in rates:
        if type(rate) is not fmpq_type:
            add_stretch(stretch, end_of(rate, False), end_of(rate, True))
    c.arb_get_mag(size, at_lows)
    c.mag_mul(stretch, stretch, size)
    c.mag_set_ui(size, 0)
    c.mag_add(size, size, &at_lows.rad)
    c.arb_add_error_mag(at_lows, stretch)
    cdef bint near = c.arb_rel_accuracy_bits(at_lows) >= goal
    if not near:
        at_lows.rad, size[0] = size[0], at_lows.rad
    c.mag_clear(stretch)
    c.mag_clear(size)
    return near


cdef bint quick_end(
    arb_ptr out, slong u, tuple rates, bint upper, bint inverse, slong goal
) except -1:
    cdef const fmpq *vertical = end_of(rates[0], upper)
    if vertical == NULL or (u == 1 and vertical.num == 0):
        return False
    return (
        symmetric(out, u, vertical, end_of(rates[1], upper), inverse, goal + 2, QUICK_DEPTH)
        and c.arb_is_finite(out)
        and c.arb_rel_accuracy_bits(out) >= goal
    )


def quick_speed(slong u, tuple rates, digits, method, bint inverse):
    """The Interval for rates = (vertical, horizontal), if short calls give it; otherwise None.

    The digits and the method may be anything.
    """
    if type(method) is not str or <str>method != "auto":
        return None
    if type(digits) is not int or not 0 < digits <= QUICK_DIGITS:
        return None
    if fegetround() != FE_TONEAREST:  # FLINT may multiply long integers in doubles
        with DefaultRounding():
            return quick_speed(u, rates, digits, method, inverse)
    cdef slong goal = goal_bits(digits)
    cdef bint exact = type(rates[0]) is type(rates[1]) is fmpq_type
    cdef Ball at_lows, at_highs
    cdef arb_t result
    c.arb_init(result)
    try:
        if not quick_end(result, u, rates, False, inverse, goal):
            return None
        checkpoint()
        if exact or widen(result, rates, goal):
            return certified_arb(result, digits)
        at_lows, at_highs = new_ball(goal + 2), new_ball(goal + 2)
        c.arb_swap(at_lows.value, result)
    finally:
        c.arb_clear(result)
    if not quick_end(at_highs.value, u, rates, True, inverse, goal):
        return None
    checkpoint()
    return hull((at_lows, at_highs), digits)
