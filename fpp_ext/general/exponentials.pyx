"""The double series of exponentials for five free rates. See docs/proofs/general.md.

A term is a polynomial times exp(-μ y). The polynomial is a constant until a resonance makes it
linear (Lemma 4). The rates are integers, so every resonance is detected exactly.
"""

from libc.string cimport memset

from ladderfpp._kernels.core cimport binding as c
from ladderfpp._kernels.core.ball cimport Ball, new_ball
from ladderfpp._kernels.core.binding cimport arb_ptr, arb_struct, fmpz, mag_struct, mag_t, slong
from ladderfpp._kernels.core.jobs cimport cancelled, checkpoint

ctypedef struct Term:
    arb_struct constant
    arb_struct slope

# All zero bytes are a valid state for FLINT's types, which is how these are initialised.
ctypedef struct Series:
    fmpz leaving[2]      # U_a
    fmpz root[2]         # m_a
    fmpz step[2]         # what μ gains on keeping the level, and on changing it
    fmpz weight[2]       # p r[a][c], likewise
    fmpz threshold       # μ* of Lemma 5
    fmpz kappa
    fmpz mu              # this and the next two are scratch space
    fmpz detuning
    fmpz divisor
    slong start
    slong cutoff
    slong prec
    arb_struct mass[2]   # M_a
    arb_struct time[2]   # L_a
    mag_struct dropped   # the sum of the norms of the discarded terms


cdef inline bint is_absent(const Term *term) noexcept nogil:
    return c.arb_is_zero(&term.constant) and c.arb_is_zero(&term.slope)


cdef inline slong useful_bits(const Series *series, const Term *term) noexcept nogil:
    """Past the threshold terms only shrink, so a small one needs few bits."""
    cdef fmpz exponent = term.constant.mid.exp
    if not c.arb_is_zero(&term.slope) or not c.fmpz_is_word(exponent):
        return series.prec
    exponent -= c.fmpz_bits(&series.detuning)
    return max(32, min(series.prec, series.cutoff + exponent + 32))


cdef void divide(Series *series, arb_ptr x, const fmpz *decay, slong prec) noexcept nogil:
    """x /= detuning * decay, in one division unless that product would cost more than it saves."""
    if <slong>c.fmpz_bits(decay) > series.prec:
        c.arb_div_fmpz(x, x, &series.detuning, prec)
        c.arb_div_fmpz(x, x, decay, prec)
    else:
        c.fmpz_mul(&series.divisor, &series.detuning, decay)
        c.arb_div_fmpz(x, x, &series.divisor, prec)


cdef void solve(Series *series, Term *term, const fmpz *decay, slong prec) noexcept nogil:
    """Replace R by G, where (detuning + D) (decay - D) G = R: equations (4)."""
    if series.detuning == 0:  # R is a constant, and G(0) is fixed by P(0) = 0
        c.arb_div_fmpz(&term.slope, &term.constant, decay, prec)
        c.arb_div_fmpz(&term.constant, &term.slope, decay, prec)
        return
    if not c.arb_is_zero(&term.slope):
        divide(series, &term.slope, decay, prec)
        c.fmpz_sub(&series.divisor, &series.detuning, decay)
        c.arb_addmul_fmpz(&term.constant, &term.slope, &series.divisor, prec)
    divide(series, &term.constant, decay, prec)


cdef void discard_if_small(Series *series, Term *term, const fmpz *decay) noexcept nogil:
    """Lemma 5, for P = (decay - D) G: ‖P‖ <= decay |G(0)| + (1 + decay / κ) |G'(0)|."""
    cdef mag_struct norm = mag_struct(0, 0), slope = mag_struct(0, 0), factor = mag_struct(0, 0)
    c.arb_get_mag(&norm, &term.constant)
    if c.mag_cmp_2exp_si(&norm, -series.cutoff) <= 0:
        c.arb_get_mag(&slope, &term.slope)
        c.mag_set_fmpz_lower(&factor, &series.kappa)
        c.mag_div(&factor, &slope, &factor)
        c.mag_add(&norm, &norm, &factor)
        c.mag_set_fmpz(&factor, decay)
        c.mag_mul(&norm, &norm, &factor)
        c.mag_add(&norm, &norm, &slope)
        if c.mag_cmp_2exp_si(&norm, -series.cutoff) <= 0:
            c.mag_add(&series.dropped, &series.dropped, &norm)
            c.arb_zero(&term.constant)
            c.arb_zero(&term.slope)
        c.mag_clear(&slope)
        c.mag_clear(&factor)
    c.mag_clear(&norm)


cdef void settle(
    Series *series, Term *term, fmpz *decay, slong keeps, slong changes
) noexcept nogil:
    """Turn the term's R into its G, or discard it, and set decay = U_a + μ."""
    cdef slong a = (series.start + changes) % 2
    c.fmpz_set(&series.mu, &series.root[series.start])
    c.fmpz_addmul_si(&series.mu, &series.step[0], keeps)
    c.fmpz_addmul_si(&series.mu, &series.step[1], changes)
    c.fmpz_add(decay, &series.leaving[a], &series.mu)
    c.fmpz_sub(&series.detuning, &series.root[a], &series.mu)
    if keeps + changes == 0:  # the first term is given as P
        c.arb_div_fmpz(&term.constant, &term.constant, decay, series.prec)
    elif c.fmpz_cmp(&series.mu, &series.threshold) < 0:
        solve(series, term, decay, series.prec)
    else:
        solve(series, term, decay, useful_bits(series, term))
        discard_if_small(series, term, decay)


cdef void collect(
    Series *series, const Term *terms, const fmpz *decays, slong first, slong last
) noexcept nogil:
    """Add P(0) = decay G(0) - G'(0) to M_a and G(0) to L_a, for every other term of the range."""
    cdef slong a = (series.start + first) % 2, count = (last - first + 2) // 2, prec = series.prec
    cdef slong stride = 2 * sizeof(Term) // sizeof(arb_struct)
    cdef arb_ptr mass = &series.mass[a]
    cdef arb_ptr time = &series.time[a]
    cdef fmpz one = 1
    c.arb_dot_fmpz(mass, mass, 0, &terms[first].constant, stride, decays + first, 2, count, prec)
    c.arb_dot_fmpz(mass, mass, 1, &terms[first].slope, stride, &one, 0, count, prec)
    c.arb_dot_fmpz(time, time, 0, &terms[first].constant, stride, &one, 0, count, prec)


cdef inline void pass_on(const Series *series, arb_ptr kept, arb_ptr changed) noexcept nogil:
    """Hand one coefficient of G to the R of both children. The first takes its parent's place."""
    if not c.arb_is_zero(kept):
        c.arb_addmul_fmpz(changed, kept, &series.weight[1], series.prec)
        c.arb_mul_fmpz(kept, kept, &series.weight[0], series.prec)


cdef void add_up(Series *series) noexcept nogil:
    """Walk the generations. terms[j] is the term that has changed level j times."""
    cdef Term *terms = NULL
    cdef fmpz *decays = NULL
    cdef slong j, room = 0, low = 0, high = 0, generation = 0
    while low <= high and not cancelled():
        if high + 2 > room:
            terms = <Term *>enlarged(terms, sizeof(Term), room, 2 * room + 16)
            decays = <fmpz *>enlarged(decays, sizeof(fmpz), room, 2 * room + 16)
            room = 2 * room + 16
        if generation == 0:
            c.arb_set_si(&terms[0].constant, 1)
        for j in range(low, high + 1):
            if not is_absent(terms + j):
                settle(series, terms + j, decays + j, generation - j, j)
        collect(series, terms, decays, low, high)
        collect(series, terms, decays, low + 1, high)
        for j in range(high, low - 1, -1):
            pass_on(series, &terms[j].constant, &terms[j + 1].constant)
            pass_on(series, &terms[j].slope, &terms[j + 1].slope)
        generation += 1
        high += 1
        while low <= high and is_absent(terms + low):
            c.fmpz_set_si(decays + low, 0)  # it is as long as the rates
            low += 1
        while low <= high and is_absent(terms + high):
            high -= 1
    c._arb_vec_clear(<arb_ptr>terms, 2 * room)
    c._fmpz_vec_clear(decays, room)


cdef void *enlarged(void *array, size_t item, slong length, slong new_length) noexcept nogil:
    array = c.flint_realloc(array, new_length * item)
    memset(<char *>array + length * item, 0, (new_length - length) * item)
    return array


cdef void add_tail(Series *series) noexcept nogil:
    """Lemma 5: the discarded terms move each M by at most 2 Σ norm, and each L by that over κ."""
    cdef mag_t error, kappa
    cdef slong a
    c.mag_init(error)
    c.mag_init(kappa)
    c.mag_set_fmpz_lower(kappa, &series.kappa)
    for a in range(2):
        c.mag_mul_2exp_si(error, &series.dropped, 1)
        c.arb_add_error_mag(&series.mass[a], error)
        c.mag_div(error, error, kappa)
        c.arb_add_error_mag(&series.time[a], error)
    c.mag_clear(error)
    c.mag_clear(kappa)


cdef void clear(Series *series) noexcept:
    cdef slong a
    for a in range(2):
        c.fmpz_clear(&series.leaving[a])
        c.fmpz_clear(&series.root[a])
        c.fmpz_clear(&series.step[a])
        c.fmpz_clear(&series.weight[a])
        c.arb_clear(&series.mass[a])
        c.arb_clear(&series.time[a])
    c.fmpz_clear(&series.threshold)
    c.fmpz_clear(&series.kappa)
    c.fmpz_clear(&series.mu)
    c.fmpz_clear(&series.detuning)
    c.fmpz_clear(&series.divisor)
    c.mag_clear(&series.dropped)


cdef Ball take(arb_ptr value, slong prec):
    cdef Ball ball = new_ball(prec)
    c.arb_swap(ball.value, value)
    return ball


def sums(r, vertical, slong start, kappa, threshold, slong cutoff, slong prec):
    """(M_0, M_1) and (L_0, L_1) for the series that starts on the given level.

    r[a][c] and vertical are integer rates. kappa and threshold must satisfy Lemma 5. Terms beyond
    the threshold are discarded, with their bound, once they fall below 2**-cutoff.
    """
    cdef Series series
    cdef slong a
    memset(&series, 0, sizeof(Series))
    series.start, series.cutoff, series.prec = start, cutoff, prec
    try:
        for a in range(2):
            c.set_integer(&series.leaving[a], r[a][0] + r[a][1])
            c.set_integer(&series.root[a], vertical + r[0][1 - a] + r[1][1 - a])
            c.set_integer(&series.step[a], vertical + r[0][1 - a] + r[1][a])
            c.set_integer(&series.weight[a], r[0][a] * r[1][1 - a])
            if series.root[a] == 0 or series.step[a] == 0:
                raise ValueError("the series needs positive steps and positive first exponents")
        c.set_integer(&series.threshold, threshold)
        c.set_integer(&series.kappa, kappa)
        with nogil:
            add_up(&series)
            add_tail(&series)
        checkpoint()
        return (
            (take(&series.mass[0], prec), take(&series.mass[1], prec)),
            (take(&series.time[0], prec), take(&series.time[1], prec)),
        )
    finally:
        clear(&series)
