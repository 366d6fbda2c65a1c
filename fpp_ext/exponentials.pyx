"""The double series of exponentials for five free rates. See docs/proofs/general.md.

A term is P(y) exp(-μ y), with P = Σ k[n] y**n / n!. P is a constant until a resonance raises its
degree. The rates are integers, so every resonance is detected exactly.
"""

from libc.string cimport memset

from ladderfpp._kernels cimport binding as c
from ladderfpp._kernels.ball cimport Ball, new_ball
from ladderfpp._kernels.binding cimport arb_ptr, arb_struct, fmpz, mag_struct, mag_t, slong
from ladderfpp._kernels.jobs cimport cancelled, checkpoint

cdef enum:
    MOST_COEFFICIENTS = 2  # Lemma 4: at most one resonance on any line of descent

ctypedef struct Term:
    arb_struct k[MOST_COEFFICIENTS]
    slong length  # 0 for no term; the entries of k from here on are 0

# All zero bytes are a valid state for FLINT's types, which is how these are initialised.
ctypedef struct Series:
    fmpz leaving[2]      # U_a
    fmpz root[2]         # m_a
    fmpz step[2]         # what μ gains on keeping the level, and on changing it
    fmpz weight[2]       # p r[a][c], likewise
    fmpz threshold       # μ* of Lemma 5
    fmpz kappa
    fmpz mu
    fmpz divisor
    slong start
    slong cutoff
    slong prec
    arb_struct mass[2]   # M_a
    arb_struct time[2]   # L_a
    mag_struct dropped   # the sum of the norms of the discarded terms


cdef void measure(mag_t norm, const Term *term, const fmpz *kappa) noexcept nogil:
    """An upper bound on Σ |k[n]| / κ**n."""
    cdef mag_t part
    cdef slong n
    c.mag_init(part)
    c.arb_get_mag(norm, &term.k[term.length - 1])
    for n in range(term.length - 2, -1, -1):
        c.mag_set_fmpz_lower(part, kappa)
        c.mag_div(norm, norm, part)
        c.arb_get_mag(part, &term.k[n])
        c.mag_add(norm, norm, part)
    c.mag_clear(part)


cdef void solve(Term *term, const fmpz *constant, int sign, slong prec) noexcept nogil:
    """Replace P by the polynomial X with constant X + sign X' = P, for a constant that is not 0."""
    cdef slong n
    for n in range(term.length - 1, -1, -1):
        if n + 1 < term.length:
            c.arb_addmul_si(&term.k[n], &term.k[n + 1], -sign, prec)
        c.arb_div_fmpz(&term.k[n], &term.k[n], constant, prec)


cdef void erase(Term *term) noexcept nogil:
    cdef slong n
    for n in range(term.length):
        c.arb_zero(&term.k[n])
    term.length = 0


cdef void integrate(Term *term) noexcept nogil:
    cdef slong n
    for n in range(term.length, 0, -1):
        c.arb_swap(&term.k[n], &term.k[n - 1])
    term.length += 1


cdef inline slong useful_bits(const Series *series, const Term *term) noexcept nogil:
    """Past the threshold terms only shrink, so a small one needs few bits."""
    cdef fmpz exponent = term.k[0].mid.exp
    if term.length > 1 or not c.fmpz_is_word(exponent):
        return series.prec
    exponent -= c.fmpz_bits(&series.divisor)
    return max(32, min(series.prec, series.cutoff + exponent + 32))


cdef void advance(Series *series, Term *term, slong keeps, slong changes) noexcept nogil:
    """Equations (4), or a discard. term[0] holds R, and passes it on to term[0] and term[1]."""
    cdef slong n, a = (series.start + changes) % 2, prec = series.prec
    cdef mag_t norm
    c.fmpz_set(&series.mu, &series.root[series.start])
    c.fmpz_addmul_si(&series.mu, &series.step[0], keeps)
    c.fmpz_addmul_si(&series.mu, &series.step[1], changes)
    c.fmpz_sub(&series.divisor, &series.root[a], &series.mu)
    cdef bint shrinking = c.fmpz_cmp(&series.mu, &series.threshold) >= 0
    if shrinking:
        prec = useful_bits(series, term)
    if series.divisor != 0:
        solve(term, &series.divisor, 1, prec)
    elif keeps + changes > 0:  # the first term is given as P
        integrate(term)

    if shrinking:
        c.mag_init(norm)
        measure(norm, term, &series.kappa)
        if c.mag_cmp_2exp_si(norm, -series.cutoff) <= 0:
            c.mag_add(&series.dropped, &series.dropped, norm)
            erase(term)
        c.mag_clear(norm)
        if term.length == 0:
            return

    c.arb_add(&series.mass[a], &series.mass[a], &term.k[0], series.prec)
    c.fmpz_add(&series.divisor, &series.leaving[a], &series.mu)
    solve(term, &series.divisor, -1, prec)
    c.arb_add(&series.time[a], &series.time[a], &term.k[0], series.prec)

    if series.weight[1] != 0:
        for n in range(term.length):
            c.arb_addmul_fmpz(&term[1].k[n], &term.k[n], &series.weight[1], series.prec)
        term[1].length = max(term[1].length, term.length)
    if series.weight[0] == 0:
        erase(term)
    for n in range(term.length):
        c.arb_mul_fmpz(&term.k[n], &term.k[n], &series.weight[0], prec)


cdef void add_up(Series *series) noexcept nogil:
    """Walk the generations. terms[j] is the term that has changed level j times."""
    cdef Term *terms = NULL
    cdef slong j, room = 0, low = 0, high = 0, generation = 0
    while low <= high and not cancelled():
        if high + 2 > room:
            terms = <Term *>c.flint_realloc(terms, (2 * room + 16) * sizeof(Term))
            memset(terms + room, 0, (room + 16) * sizeof(Term))
            room = 2 * room + 16
        if generation == 0:
            c.arb_set_si(&terms[0].k[0], 1)
            terms[0].length = 1
        for j in range(high, low - 1, -1):
            if terms[j].length > 0:
                advance(series, terms + j, generation - j, j)
        generation += 1
        high += 1
        while low <= high and terms[low].length == 0:
            low += 1
        while low <= high and terms[high].length == 0:
            high -= 1
    for j in range(room):
        clear_balls(terms[j].k, MOST_COEFFICIENTS)
    c.flint_free(terms)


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


cdef void clear_balls(arb_ptr balls, slong count) noexcept nogil:
    cdef slong i
    for i in range(count):
        c.arb_clear(balls + i)


cdef void clear(Series *series) noexcept:
    cdef slong a
    for a in range(2):
        c.fmpz_clear(&series.leaving[a])
        c.fmpz_clear(&series.root[a])
        c.fmpz_clear(&series.step[a])
        c.fmpz_clear(&series.weight[a])
    c.fmpz_clear(&series.threshold)
    c.fmpz_clear(&series.kappa)
    c.fmpz_clear(&series.mu)
    c.fmpz_clear(&series.divisor)
    clear_balls(series.mass, 2)
    clear_balls(series.time, 2)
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
