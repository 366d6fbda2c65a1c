"""The double series of exponentials for five free rates. See docs/proofs/general.md.

A term is a polynomial times exp(-μ y). The polynomial is a constant until a resonance makes it
linear (Lemma 4). The rates are integers, so every resonance is detected exactly.
"""

from libc.string cimport memset

from ladderfpp._kernels.core cimport binding as c
from ladderfpp._kernels.core.ball cimport Ball, new_ball
from ladderfpp._kernels.core.binding cimport arb_ptr, arb_struct, fmpz, mag_struct, slong
from ladderfpp._kernels.core.jobs cimport cancelled, checkpoint

ctypedef struct Term:
    arb_struct constant
    arb_struct slope

# All zero bytes are a valid state for FLINT's types, which is how these are initialised.
ctypedef struct Series:
    fmpz leaving[2]      # U_a
    fmpz root[2]         # m_a
    fmpz step[2]         # what μ gains on keeping the row, and on changing it
    fmpz weight[2]       # w, likewise
    fmpz mu              # this and the next two are scratch space
    fmpz detuning
    fmpz divisor
    slong start
    slong cutoff
    slong prec           # the most that a term has needed
    slong count          # of the terms so far
    arb_struct mass[2]   # M_a
    arb_struct time[2]   # L_a
    mag_struct error     # the bound of Lemma 9


cdef inline bint is_absent(const Term *term) noexcept nogil:
    return c.arb_is_zero(&term.constant) and c.arb_is_zero(&term.slope)


cdef slong shed(Series *series, arb_ptr coefficient, slong divisor_bits) noexcept nogil:
    """Drop a coefficient of R if it is negligible, and else its radius, and add to the error.

    Lemma 9 divides what is dropped by at least 2**divisor_bits. Returns the bits worth keeping.
    """
    if c.arb_is_zero(coefficient):
        return 0
    cdef mag_struct dropped = mag_struct(0, 0)
    cdef slong bits = 0
    c.arb_get_mag(&dropped, coefficient)
    if c.mag_cmp_2exp_si(&dropped, divisor_bits - series.cutoff) <= 0:
        c.arb_zero(coefficient)
    else:
        bits = series.cutoff + dropped.exp  # a word, or the term would not fit in memory
        dropped = coefficient.rad
        coefficient.rad = mag_struct(0, 0)
    c.mag_mul_2exp_si(&dropped, &dropped, -divisor_bits)
    c.mag_add(&series.error, &series.error, &dropped)
    c.mag_clear(&dropped)
    return bits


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
    cdef slong mu = c.fmpz_bits(&series.mu) - 1, root = c.fmpz_bits(&series.root[a]) - 1
    cdef slong detuning = c.fmpz_bits(&series.detuning) or mu, prec
    if keeps + changes == 0:  # the first term is given as P
        series.prec = max(series.cutoff - mu, 0) + 32
        c.arb_div_fmpz(&term.constant, &term.constant, decay, series.prec)
        return
    prec = max(
        shed(series, &term.constant, root + mu),
        shed(series, &term.slope, root + 2 * mu) - min(detuning, mu),
    )
    if not is_absent(term):
        prec = max(prec - detuning - mu, 0) + 32
        series.prec = max(series.prec, prec)
        series.count += 1
        solve(series, term, decay, prec)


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
    """Walk the generations. terms[j] is the term that has changed row j times."""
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


cdef void clear(Series *series) noexcept:
    cdef slong a
    for a in range(2):
        c.fmpz_clear(&series.leaving[a])
        c.fmpz_clear(&series.root[a])
        c.fmpz_clear(&series.step[a])
        c.fmpz_clear(&series.weight[a])
        c.arb_clear(&series.mass[a])
        c.arb_clear(&series.time[a])
    c.fmpz_clear(&series.mu)
    c.fmpz_clear(&series.detuning)
    c.fmpz_clear(&series.divisor)
    c.mag_clear(&series.error)


cdef Ball take(arb_ptr value, slong prec):
    cdef Ball ball = new_ball(prec)
    c.arb_swap(ball.value, value)
    return ball


def sums(leaving, roots, steps, weights, bint start, slong cutoff):
    """Some (M_0, M_1), Ψ(0) times it, and the number of terms, by the series from this row.

    The first four arguments are the pairs U, m, h and w, as integers. Each term adds about
    2**-cutoff to the error, and takes the precision that this needs.
    """
    cdef Series series
    cdef slong a
    if min(*roots, *steps) <= 0 or min(*leaving, *weights) < 0:
        raise ValueError("the series needs positive steps and positive first exponents")
    memset(&series, 0, sizeof(Series))
    series.start, series.cutoff, series.count = start, cutoff, 1
    try:
        for a in range(2):
            c.set_integer(&series.leaving[a], leaving[a])
            c.set_integer(&series.root[a], roots[a])
            c.set_integer(&series.step[a], steps[a])
            c.set_integer(&series.weight[a], weights[a])
        with nogil:
            add_up(&series)
            for a in range(2):
                c.arb_add_error_mag(&series.time[a], &series.error)
        checkpoint()
        return (
            (take(&series.mass[0], series.prec), take(&series.mass[1], series.prec)),
            (take(&series.time[0], series.prec), take(&series.time[1], series.prec)),
            series.count,
        )
    finally:
        clear(&series)
