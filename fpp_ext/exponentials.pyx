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
    MOST_COEFFICIENTS = 3  # Lemma 4: at most two resonances on any line of descent

ctypedef struct Term:
    arb_struct k[MOST_COEFFICIENTS]
    slong length  # 0 for no term

# All zero bytes are a valid state for FLINT's types, which is how these are initialised.
ctypedef struct Series:
    fmpz leaving[2]      # U_a
    fmpz weight[2][2]    # p r[a][c]
    fmpz excess[2][2]    # p - q
    fmpz steps[2]        # what μ gains on keeping the level, and on changing it
    fmpz root            # μ of the first term
    fmpz threshold       # μ* of Lemma 5
    fmpz kappa
    fmpz mu
    fmpz divisor
    slong start
    slong cutoff
    slong prec
    Term child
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


cdef void make_child(Series *series, const Term *g, slong a, slong to, slong prec) noexcept nogil:
    """Set series.child to Q, where (p - q - μ) Q + Q' = p r[a][to] G."""
    cdef Term *child = &series.child
    cdef slong n
    if series.weight[a][to] == 0:
        child.length = 0
        return
    c.fmpz_sub(&series.divisor, &series.excess[a][to], &series.mu)
    cdef bint resonant = series.divisor == 0
    child.length = g.length + resonant
    for n in range(g.length):
        c.arb_mul_fmpz(&child.k[n + resonant], &g.k[n], &series.weight[a][to], prec)
    if resonant:
        c.arb_zero(&child.k[0])
    else:
        solve(child, &series.divisor, 1, prec)


cdef void advance(Series *series, Term *term, slong keeps, slong changes) noexcept nogil:
    """Add up or discard term[0]. Its children go to term[0] and term[1]."""
    cdef slong n, a = (series.start + changes) % 2, prec = series.prec
    cdef mag_t norm
    c.fmpz_set(&series.mu, &series.root)
    c.fmpz_addmul_si(&series.mu, &series.steps[0], keeps)
    c.fmpz_addmul_si(&series.mu, &series.steps[1], changes)
    if c.fmpz_cmp(&series.mu, &series.threshold) >= 0:
        c.mag_init(norm)
        measure(norm, term, &series.kappa)
        if c.mag_cmp_2exp_si(norm, -series.cutoff) <= 0:
            c.mag_add(&series.dropped, &series.dropped, norm)
            erase(term)
        elif c.fmpz_is_word(norm.exp):
            prec = min(prec, series.cutoff + norm.exp + 32)  # small terms need few bits
        c.mag_clear(norm)
        if term.length == 0:
            return

    c.arb_add(&series.mass[a], &series.mass[a], &term.k[0], series.prec)
    c.fmpz_add(&series.divisor, &series.leaving[a], &series.mu)
    solve(term, &series.divisor, -1, prec)
    c.arb_add(&series.time[a], &series.time[a], &term.k[0], series.prec)

    make_child(series, term, a, 1 - a, prec)
    for n in range(series.child.length):
        c.arb_add(&term[1].k[n], &term[1].k[n], &series.child.k[n], series.prec)
    term[1].length = max(term[1].length, series.child.length)

    make_child(series, term, a, a, prec)
    if series.child.length == 0:
        erase(term)
    for n in range(series.child.length):
        c.arb_swap(&term.k[n], &series.child.k[n])
    term.length = series.child.length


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
        c.fmpz_clear(&series.steps[a])
        c.fmpz_clear(&series.weight[a][0])
        c.fmpz_clear(&series.weight[a][1])
        c.fmpz_clear(&series.excess[a][0])
        c.fmpz_clear(&series.excess[a][1])
    c.fmpz_clear(&series.root)
    c.fmpz_clear(&series.threshold)
    c.fmpz_clear(&series.kappa)
    c.fmpz_clear(&series.mu)
    c.fmpz_clear(&series.divisor)
    clear_balls(series.child.k, MOST_COEFFICIENTS)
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
    cdef slong a, to
    memset(&series, 0, sizeof(Series))
    series.start, series.cutoff, series.prec = start, cutoff, prec
    try:
        for a in range(2):
            c.set_integer(&series.leaving[a], r[a][0] + r[a][1])
            c.set_integer(&series.steps[a], vertical + r[0][1 - a] + r[1][a])
            for to in range(2):
                c.set_integer(&series.weight[a][to], r[1 - a][1 - to] * r[a][to])
                c.set_integer(&series.excess[a][to], r[1 - a][1 - to] - r[1 - a][to])
        c.set_integer(&series.root, vertical + r[0][1 - start] + r[1][1 - start])
        c.set_integer(&series.threshold, threshold)
        c.set_integer(&series.kappa, kappa)
        if series.steps[0] == 0 or series.steps[1] == 0 or series.root == 0:
            raise ValueError("the series needs both steps and its first exponent to be positive")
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
