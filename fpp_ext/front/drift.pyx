"""The exact drifts of a chain: docs/proofs/strips.md, Lemma 5."""

import numpy as np

from libc.math cimport ldexp
from libc.stdint cimport int64_t, uint8_t, uint64_t

cimport ladderfpp._kernels.core.binding as c
from ladderfpp._kernels.core.binding cimport fmpz, slong
from ladderfpp._kernels.core.jobs cimport cancelled, checkpoint
from ladderfpp._kernels.front.front cimport WINDOW, Front, infected_ends
from ladderfpp._kernels.search.integers cimport Integers
from ladderfpp._kernels.search.table cimport Mask, Table

cdef extern from *:
    ctypedef long long Wide "__int128"

cdef enum:
    SCALE, CENTRE, UNIT, LEAST, GREATEST, DRIFT, RATE, STEP, TOTAL

# Consecutive states with their moves, and the potentials of all states.
ctypedef struct Rows:
    long count
    const Mask *states
    const fmpz *own  # the potentials of these states
    const int64_t *starts
    const uint8_t *vertices
    const int *targets
    const fmpz *potentials
    double *residuals


def drifts(
    Front front,
    Table table,
    long first,
    const int64_t[::1] starts,
    const uint8_t[::1] vertices,
    const int[::1] targets,
    Integers potentials,
    scale,
    centre=0,
):
    """The least and the greatest of scale * drift, for the function potentials / scale, over the
    states from `first` on that have these moves.

    Also each state's scale * drift - centre, as a float in the unit of the front. A state that is
    slowed has these errors on one side alone, and does not count for the extreme on the other.
    """
    cdef Integers rates = Integers(0).extend(front.rates)
    residuals = np.empty(starts.shape[0] - 1)
    cdef double[::1] out = residuals
    cdef Rows rows = Rows(
        out.shape[0],
        table.masks + first,
        potentials.entries + first,
        &starts[0],
        &vertices[0],
        &targets[0],
        potentials.entries,
        &out[0],
    )
    short = front.unit == front.rates[0] < 2**40 and scale < 2**62 and abs(centre) < 2**120
    extremes = short and in_words(front, &rows, rates.entries, scale, centre)
    extremes = extremes or in_general(front, &rows, rates.entries, scale, centre)
    checkpoint()
    return *extremes, residuals


cdef in_words(Front front, const Rows *rows, const fmpz *rates, slong scale, centre):
    """None unless every potential is below 2**62 in size. A state has fewer than 2**14 edges, each
    of a rate below 2**40, so its drift stays below 2**118."""
    cdef Wide aim = <Wide><int64_t>(centre >> 64) * (<Wide>1 << 64) + <uint64_t>(centre % 2**64)
    cdef Wide drift, least = <Wide>1 << 120, greatest = -least
    cdef double unit = 1.0 / rates[0]
    cdef long state, move, rate
    cdef int b, vertex
    cdef fmpz there
    cdef bint words = True
    with nogil:
        for state in range(rows.count):
            drift = 0
            words &= c.fmpz_is_word(rows.own[state])
            for move in range(rows.starts[state], rows.starts[state + 1]):
                vertex, there, rate = rows.vertices[move], rows.potentials[rows.targets[move]], 0
                words &= c.fmpz_is_word(there)
                for b in range(front.first_bundle[vertex], front.first_bundle[vertex + 1]):
                    rate += rates[front.bundles[b].kind] * infected_ends(
                        front.bundles + b, rows.states[state], front.fast
                    )
                drift += rate * (<Wide>there - rows.own[state] + scale * (vertex >= WINDOW))
            if not words:
                break
            least, greatest = min(least, drift), max(greatest, drift)
            rows.residuals[state] = <double>(drift - aim) * unit
    return (as_int(least), as_int(greatest)) if words else None


cdef object as_int(Wide number):
    cdef object high = <int64_t>(number >> 64)
    return high << 64 | <uint64_t>number


cdef in_general(Front front, const Rows *rows, const fmpz *rates, scale, centre):
    cdef Integers scratch = Integers(0).extend([scale, centre, front.unit] + [0] * 6)
    cdef fmpz *z = scratch.entries
    cdef long state, move
    cdef int b, vertex, count
    cdef bint slowed, slowing = front.unit < front.rates[0], low = False, high = False
    with nogil:
        for state in range(rows.count):
            if cancelled():
                break
            c.fmpz_set_si(z + DRIFT, 0)
            c.fmpz_set_si(z + TOTAL, 0)
            for move in range(rows.starts[state], rows.starts[state + 1]):
                vertex = rows.vertices[move]
                c.fmpz_set_si(z + RATE, 0)
                for b in range(front.first_bundle[vertex], front.first_bundle[vertex + 1]):
                    count = infected_ends(front.bundles + b, rows.states[state], front.fast)
                    if count:
                        c.fmpz_addmul_si(z + RATE, rates + front.bundles[b].kind, count)
                c.fmpz_sub(z + STEP, rows.potentials + rows.targets[move], rows.own + state)
                if vertex >= WINDOW:
                    c.fmpz_add(z + STEP, z + STEP, z + SCALE)
                c.fmpz_addmul(z + DRIFT, z + RATE, z + STEP)
                if slowing:
                    c.fmpz_add(z + TOTAL, z + TOTAL, z + RATE)
            slowed = slowing and c.fmpz_cmp(z + TOTAL, z + UNIT) > 0
            if not (slowed and front.fast) and (not low or c.fmpz_cmp(z + DRIFT, z + LEAST) < 0):
                c.fmpz_set(z + LEAST, z + DRIFT)
                low = True
            if (front.fast or not slowed) and (not high or c.fmpz_cmp(z + DRIFT, z + GREATEST) > 0):
                c.fmpz_set(z + GREATEST, z + DRIFT)
                high = True
            rows.residuals[state] = residual(z, slowed, front.fast)
    return scratch[LEAST] if low else None, scratch[GREATEST] if high else None


cdef double residual(fmpz *z, bint slowed, bint fast) noexcept nogil:
    """A slowed state aims at the centre, or in the fast chain at its negative. Either way its true
    drift, which is a large multiple of that, lies on the safe side."""
    cdef slong up, down
    if slowed:
        c.fmpz_mul(z + DRIFT, z + DRIFT, z + UNIT)
        c.fmpz_fdiv_q(z + DRIFT, z + DRIFT, z + TOTAL)
    if slowed and fast:
        c.fmpz_add(z + DRIFT, z + DRIFT, z + CENTRE)
    else:
        c.fmpz_sub(z + DRIFT, z + DRIFT, z + CENTRE)
    cdef double ratio = c.fmpz_get_d_2exp(&up, z + DRIFT) / c.fmpz_get_d_2exp(&down, z + UNIT)
    return ldexp(ratio, up - down)
