"""How fast the total weight grows: sweeps in floats, and then the exact pass.

State s has the moves starts[s] to starts[s + 1] - 1, each with a target and a code. A move adds
gains[code] times its target's weight to the drift, and takes losses[code] times the state's own.
Only a birth leads to a later state, so one sweep covers a whole generation.
"""

from libc.stdint cimport int64_t, uint16_t

cimport ladderfpp._kernels.core.binding as c
from ladderfpp._kernels.core.binding cimport fmpz
from ladderfpp._kernels.core.jobs cimport cancelled, checkpoint
from ladderfpp._kernels.search.integers cimport Integers

cdef enum:
    TOP, BOTTOM, DRIFT, LOSS, LEFT, RIGHT

cdef fmpz ZERO = 0


def exits(
    const int64_t[::1] starts, const uint16_t[::1] codes, const double[::1] losses, double[::1] out
):
    """The rate at which a particle leaves each state, by learning or by dying."""
    cdef long state, move
    checkpoint()
    with nogil:
        for state in range(out.shape[0]):
            out[state] = 0
            for move in range(starts[state], starts[state + 1]):
                out[state] += losses[codes[move]]


def pull(
    const int64_t[::1] starts,
    const uint16_t[::1] codes,
    const int[::1] targets,
    const double[::1] gains,
    const double[::1] exits,
    double growth,
    double least,
    double[::1] weights,
):
    """Give each state in turn the weight that makes it grow at this rate, or else the least."""
    cdef long state, move
    cdef double total
    checkpoint()
    with nogil:
        for state in range(weights.shape[0]):
            total = 0
            for move in range(starts[state], starts[state + 1]):
                total += gains[codes[move]] * weights[targets[move]]
            weights[state] = max(total / (exits[state] + growth), least)


def push(
    const int64_t[::1] starts,
    const uint16_t[::1] codes,
    const int[::1] targets,
    const double[::1] gains,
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
                waiting[targets[move]] += gains[codes[move]] * mass


def flows(
    const int64_t[::1] starts,
    const uint16_t[::1] codes,
    const int[::1] targets,
    const double[::1] masses,
    const double[::1] weights,
    double[::1] out,
):
    """For each code, add up over its moves the mass times the target's weight."""
    cdef long state, move
    checkpoint()
    with nogil:
        for state in range(masses.shape[0]):
            for move in range(starts[state], starts[state + 1]):
                out[codes[move]] += masses[state] * weights[targets[move]]


def greatest_growth(
    const int64_t[::1] starts,
    const uint16_t[::1] codes,
    const int[::1] targets,
    Integers gains,
    Integers losses,
    Integers weights,
):
    """The least γ >= 0 that satisfies (G) of docs/proofs/particles.md, as top and bottom."""
    cdef Integers scratch = Integers(0).extend([0, 1, 0, 0, 0, 0])
    cdef fmpz *z = scratch.entries
    cdef const fmpz *f = weights.entries
    cdef long state, move
    if gains.size != losses.size or weights.size != starts.shape[0] - 1:
        raise ValueError("each code needs a gain and a loss, and each state a weight")
    with nogil:
        for state in range(weights.size):
            if cancelled() or c.fmpz_cmp(f + state, &ZERO) <= 0:
                c.fmpz_set_si(z + BOTTOM, 0)
                break
            c.fmpz_set_si(z + LOSS, 0)
            for move in range(starts[state], starts[state + 1]):
                c.fmpz_sub(z + LOSS, z + LOSS, losses.entries + codes[move])
            c.fmpz_mul(z + DRIFT, z + LOSS, f + state)
            for move in range(starts[state], starts[state + 1]):
                c.fmpz_addmul(z + DRIFT, gains.entries + codes[move], f + targets[move])
            c.fmpz_mul(z + LEFT, z + DRIFT, z + BOTTOM)
            c.fmpz_mul(z + RIGHT, z + TOP, f + state)
            if c.fmpz_cmp(z + LEFT, z + RIGHT) > 0:
                c.fmpz_set(z + TOP, z + DRIFT)
                c.fmpz_set(z + BOTTOM, f + state)
    checkpoint()
    if not scratch[BOTTOM]:
        raise ValueError("a weight is not positive")
    return scratch[TOP], scratch[BOTTOM]
