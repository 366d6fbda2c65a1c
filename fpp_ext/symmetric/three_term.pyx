"""The recurrence u T[n-1] + T[n+1] = (2 + n b) T[n], run downward. See docs/proofs/bracket.md.

The state is a pair (total, gap), proportional to (T[n], T[n] - T[n+1]). With c = n b + 1 - u >= 0,
step n is gap += c total, then total = gap + u total. Here u is 1 or 2 and b is a rational.
"""

from libc.math cimport ldexp, sqrt

from ladderfpp._kernels.core cimport binding as c
from ladderfpp._kernels.core.ball cimport Ball, new_ball
from ladderfpp._kernels.core.binding cimport arb_ptr, arb_struct, arb_t, fmpq, fmpz, mag_t, slong
from ladderfpp._kernels.core.jobs cimport cancelled, checkpoint
from ladderfpp._kernels.recurrence.leaves cimport Steps
from ladderfpp._kernels.recurrence.product cimport apply_steps
from ladderfpp._kernels.symmetric.fixed_point cimport descend_in_fixed_point
from ladderfpp._kernels.symmetric.long_rate cimport descend_in_balls, descend_on_rails

cdef enum:
    WORD_RATE = 56   # bits of a rate whose steps mostly fit in words
    SHORT_RATE = 64  # a rate is also short if the precision is this many times its bits
    GUARD = 6
    HUGE = 100       # bits of a coefficient beyond which floats might overflow


cdef inline slong rate_bits(const Run *run) noexcept nogil:
    return max(c.fmpz_bits(&run.p), c.fmpz_bits(&run.q), c.fmpz_bits(&run.excess))


cpdef bint is_short(slong bits, slong prec) noexcept nogil:
    """Whether a rate of this many bits runs faster in integers than in balls."""
    return bits <= WORD_RATE or bits <= prec // SHORT_RATE


cdef double approximate(const fmpz *p, const fmpz *q) noexcept nogil:
    """p / q, clamped to about 2**-HUGE ... 2**HUGE unless it is 0."""
    cdef slong p_exponent, q_exponent
    if c.fmpz_is_word(p[0]) and c.fmpz_is_word(q[0]):
        return <double>p[0] / q[0]
    cdef double ratio = c.fmpz_get_d_2exp(&p_exponent, p) / c.fmpz_get_d_2exp(&q_exponent, q)
    return ldexp(ratio, max(-HUGE, min(HUGE, p_exponent - q_exponent)))


cdef slong estimate_depth(const Run *run, slong first, slong prec, slong most) noexcept nogil:
    """Steps from `first` up that should bring Lemma 3's bound under 2**-prec; at most `most`."""
    cdef slong depth = 0, b_size, u_size
    if not (c.fmpz_is_word(run.p) and c.fmpz_is_word(run.excess)):
        b_size = <slong>c.fmpz_bits(&run.p) - <slong>c.fmpz_bits(&run.q)
        u_size = max(0, <slong>c.fmpz_bits(&run.excess) - <slong>c.fmpz_bits(&run.q))
        if max(b_size, u_size) > HUGE:
            return min(prec // (2 * max(b_size, u_size) - u_size - 3) + 1, most)
    cdef double b = approximate(&run.p, &run.q), u = run.u + approximate(&run.excess, &run.q)
    cdef double damping = 1 / sqrt(u), goal = ldexp(1, min(prec, 600))
    cdef double total = 1, gap = 1, coefficient = 0
    while (
        depth < most
        and total * total < goal * (1 + depth)
        and total * total * coefficient < goal * (1 + coefficient)
    ):
        coefficient = (first + depth) * b + (1 - run.u)
        gap += coefficient * total
        total = (gap + u * total) * damping
        gap *= damping
        depth += 1
        while total > 2.0**100:
            total, gap, prec = total * 2.0**-100, gap * 2.0**-100, prec - 200
            goal = ldexp(1, min(prec, 600))
            if cancelled():
                return depth
    return max(depth, 1)


cdef void descend_in_integers(
    arb_ptr total, arb_ptr gap, const Run *run, slong start_total, slong start_gap, slong prec
) noexcept nogil:
    """The pair after the run, times q**count."""
    # Step i on (total, total - gap), times q:
    # c_0 = u q + excess, c_1 = 2 q + excess + (top - i) p, c_2 = -q.
    cdef fmpz[6] polynomials = [0, 0, 0, 0, 0, 0]
    cdef fmpz[2] column = [start_total, start_total - start_gap]
    cdef Steps steps = Steps(2, 2, &polynomials[0])
    cdef arb_struct out[2]
    cdef slong i
    c.fmpz_mul_si(polynomials + 0, &run.q, run.u)
    c.fmpz_mul_si(polynomials + 2, &run.p, run.top)
    c.fmpz_addmul_si(polynomials + 2, &run.q, 2)
    c.fmpz_add(polynomials + 0, polynomials + 0, &run.excess)
    c.fmpz_add(polynomials + 2, polynomials + 2, &run.excess)
    c.fmpz_mul_si(polynomials + 3, &run.p, -1)
    c.fmpz_mul_si(polynomials + 4, &run.q, -1)
    c.arb_init(out)
    c.arb_init(out + 1)
    apply_steps(out, &steps, run.count, column, prec)
    c.arb_sub(gap, out, out + 1, prec)
    c.arb_swap(total, out)
    c.arb_clear(out)
    c.arb_clear(out + 1)
    for i in range(6):
        c.fmpz_clear(polynomials + i)


cdef slong working_precision(const Run *run, slong prec) noexcept nogil:
    """prec, and what the run should lose: for small b each level of the tree cancels."""
    cdef fmpz count = run.count
    cdef slong levels = c.fmpz_bits(&count)
    cdef slong smallness = <slong>c.fmpz_bits(&run.q) - <slong>c.fmpz_bits(&run.p)
    return prec + GUARD + levels * (2 + max(0, min(smallness // 2, levels)))


cdef bint descend(
    arb_ptr total, arb_ptr gap, const Run *run, slong start_total, slong start_gap, slong prec
) noexcept nogil:
    """The pair after the run. Returns whether it is scaled by q**count."""
    cdef bint short = is_short(rate_bits(run), prec)
    cdef arb_t b
    prec = working_precision(run, prec)
    if short:
        descend_in_integers(total, gap, run, start_total, start_gap, prec)
        return True
    c.arb_set_si(total, start_total)
    c.arb_set_si(gap, start_gap)
    if run.excess:
        descend_on_rails(total, gap, &run.p, &run.q, &run.excess, run.top, run.count, prec)
        return True
    if start_total == start_gap == 1 and descend_in_fixed_point(
        total, gap, run.u, &run.p, &run.q, run.top, run.count, prec
    ):
        return False
    c.arb_init(b)
    c.arb_fmpz_div_fmpz(b, &run.p, &run.q, prec)
    descend_in_balls(total, gap, run.u, b, run.top, run.count, prec)
    c.arb_clear(b)
    return False


cdef void bracket(arb_ptr total, arb_ptr gap, const Run *run, slong prec) noexcept nogil:
    """Balls whose ratio gap / total holds s[top - count + 1] of the decaying solution.

    By Lemma 3 the start (1, 1) errs by at most u**count (1 + min(count, 1 / c[top])) / total**2.
    """
    cdef bint scaled = descend(total, gap, run, 1, 1, prec)
    cdef fmpz count = run.count, coefficient = 0  # q c[top]
    cdef mag_t error, factor, q
    c.mag_init(error)
    c.mag_init(factor)
    c.mag_init(q)

    c.mag_set_fmpz(q, &run.q)
    c.mag_set_ui(error, run.u)
    if scaled:
        c.mag_mul(error, error, q)
        c.mag_set_fmpz(factor, &run.excess)
        c.mag_add(error, error, factor)
        c.mag_mul(error, error, q)
    c.mag_pow_ui(error, error, run.count)
    c.fmpz_mul_si(&coefficient, &run.p, run.top)
    c.fmpz_addmul_si(&coefficient, &run.q, 1 - run.u)
    c.mag_set_fmpz_lower(factor, &coefficient)
    c.mag_div(factor, q, factor)
    if c.mag_cmp_2exp_si(factor, c.fmpz_bits(&count) - 1) > 0:
        c.mag_set_ui(factor, count)
    c.mag_add_ui(factor, factor, 1)
    c.mag_mul(error, error, factor)
    c.arb_get_mag_lower(factor, total)
    c.mag_div(error, error, factor)
    c.arb_add_error_mag(gap, error)

    c.fmpz_clear(&coefficient)
    c.mag_clear(error)
    c.mag_clear(factor)
    c.mag_clear(q)


cdef Run borrow_run(slong u, object b, slong top, slong count) except *:
    cdef const fmpq *rate = c.fmpq_of(b)
    if not 1 <= u <= 2 or b < 2 * (u - 1) or not 0 <= count <= top:
        raise ValueError("the recurrence needs u = 1 or 2, b >= 2 (u - 1) and steps above 0")
    return Run(u, rate.num, rate.den, 0, top, count)


def gap_ratio(slong u, b, slong n, slong prec, slong depth=0, excess=0):
    """s[n] = 1 - T[n] / T[n-1] to about 2**-prec, or as well as a given depth brackets it.

    `excess`, an integer of one word, is that of `Run`.
    """
    cdef Run run = borrow_run(u, b, n, depth > 0)
    if not 0 <= excess < 1 << 62:
        raise ValueError("the excess must fit in a word")
    run.excess = excess
    cdef Ball total = new_ball(prec), gap = new_ball(prec)
    with nogil:
        run.count = depth if depth > 0 else estimate_depth(&run, n, prec, 1LL << 40)
        run.top = n - 1 + run.count
        bracket(total.value, gap.value, &run, prec)
    checkpoint()
    return gap / total


def pair(slong u, b, slong n, bint from_gap, slong prec):
    """(total, gap) after steps n, ..., 1 from (1, 0), or from (0, 1) if from_gap."""
    cdef Run run = borrow_run(u, b, n, n)
    cdef Ball total = new_ball(prec), gap = new_ball(prec)
    cdef bint scaled
    with nogil:
        scaled = descend(total.value, gap.value, &run, not from_gap, from_gap, prec)
    checkpoint()
    if not scaled:
        return total, gap
    scale = Ball(b.q, working_precision(&run, prec)) ** n
    return total / scale, gap / scale


def exact_pair(slong u, b, slong n):
    """The pair from (1, 0) times q**n, for b = p / q, as balls that are exact integers."""
    cdef Run run = borrow_run(u, b, n, n)
    cdef Ball total = new_ball(c.ARF_PREC_EXACT), gap = new_ball(c.ARF_PREC_EXACT)
    with nogil:
        descend_in_integers(total.value, gap.value, &run, 1, 0, c.ARF_PREC_EXACT)
    checkpoint()
    return total, gap
