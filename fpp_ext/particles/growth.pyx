"""How fast the particles' total weight grows: sweeps in floats, and then the exact pass.

State s has the moves starts[s] to starts[s + 1] - 1, each with a target and one of the codes of
moves.pyx. Only a birth leads to a later state, so one sweep covers a whole generation.
"""

from libc.stdint cimport int64_t, uint8_t

cimport ladderfpp._kernels.core.binding as c
from ladderfpp._kernels.core.binding cimport fmpz
from ladderfpp._kernels.core.jobs cimport cancelled, checkpoint
from ladderfpp._kernels.search.integers cimport Integers

cdef enum:
    FIRST_BIRTH = 9
    CODES = 12

cdef enum:
    TOP, BOTTOM, DRIFT, LEFT, RIGHT

cdef fmpz ZERO = 0


def exits(
    const int64_t[::1] starts,
    const uint8_t[::1] codes,
    const uint8_t[::1] deaths,
    const double[::1] rates,
    double[::1] out,
):
    """The rate at which a particle leaves each state, by learning or by dying."""
    cdef long state, move
    checkpoint()
    with nogil:
        for state in range(out.shape[0]):
            out[state] = rates[deaths[state]]
            for move in range(starts[state], starts[state + 1]):
                out[state] += rates[codes[move]] if codes[move] < FIRST_BIRTH else 0


def pull(
    const int64_t[::1] starts,
    const uint8_t[::1] codes,
    const int[::1] targets,
    const double[::1] rates,
    const double[::1] exits,
    double growth,
    double floor,
    double[::1] weights,
):
    """Give each state in turn the weight that makes it grow at this rate, or else the floor."""
    cdef long state, move
    cdef double total
    checkpoint()
    with nogil:
        for state in range(weights.shape[0]):
            total = 0
            for move in range(starts[state], starts[state + 1]):
                total += rates[codes[move]] * weights[targets[move]]
            weights[state] = max(total / (exits[state] + growth), floor)


def push(
    const int64_t[::1] starts,
    const uint8_t[::1] codes,
    const int[::1] targets,
    const double[::1] rates,
    const double[::1] exits,
    double growth,
    double[::1] waiting,
    double[::1] masses,
):
    """The transpose of `pull`: pass on the inflow that waits in each state, last state first."""
    cdef long state, move
    cdef double mass
    checkpoint()
    with nogil:
        for state in range(waiting.shape[0] - 1, -1, -1):
            masses[state] = mass = waiting[state] / (exits[state] + growth)
            waiting[state] = 0
            for move in range(starts[state], starts[state + 1]):
                waiting[targets[move]] += rates[codes[move]] * mass


def mean_flow(
    const int64_t[::1] starts,
    const uint8_t[::1] codes,
    const int[::1] targets,
    const double[::1] rates,
    const double[::1] masses,
    const double[::1] weights,
):
    """The sum over all moves of mass * rate * the target's weight."""
    cdef long state, move
    cdef double total = 0
    checkpoint()
    with nogil:
        for state in range(masses.shape[0]):
            for move in range(starts[state], starts[state + 1]):
                total += masses[state] * rates[codes[move]] * weights[targets[move]]
    return total


def greatest_growth(
    const int64_t[::1] starts,
    const uint8_t[::1] codes,
    const int[::1] targets,
    const uint8_t[::1] deaths,
    Integers rates,
    Integers weights,
):
    """The least γ >= 0 that satisfies (G) of docs/proofs/plane.md, as two ints, top and bottom."""
    cdef Integers scratch = Integers(0).extend([0, 1, 0, 0, 0])
    cdef fmpz *z = scratch.entries
    cdef const fmpz *f = weights.entries
    cdef long state, move
    if rates.size != CODES or weights.size != deaths.shape[0]:
        raise ValueError("each code needs a rate, and each state a weight")
    with nogil:
        for state in range(weights.size):
            if cancelled() or c.fmpz_cmp(f + state, &ZERO) <= 0:
                c.fmpz_set_si(z + BOTTOM, 0)
                break
            c.fmpz_mul(z + DRIFT, rates.entries + deaths[state], f + state)
            c.fmpz_sub(z + DRIFT, &ZERO, z + DRIFT)
            for move in range(starts[state], starts[state + 1]):
                c.fmpz_sub(
                    z + LEFT, f + targets[move], f + state if codes[move] < FIRST_BIRTH else &ZERO
                )
                c.fmpz_addmul(z + DRIFT, rates.entries + codes[move], z + LEFT)
            c.fmpz_mul(z + LEFT, z + DRIFT, z + BOTTOM)
            c.fmpz_mul(z + RIGHT, z + TOP, f + state)
            if c.fmpz_cmp(z + LEFT, z + RIGHT) > 0:
                c.fmpz_set(z + TOP, z + DRIFT)
                c.fmpz_set(z + BOTTOM, f + state)
    checkpoint()
    if not scratch[BOTTOM]:
        raise ValueError("a weight is not positive")
    return scratch[TOP], scratch[BOTTOM]
