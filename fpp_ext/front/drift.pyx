"""The exact drifts of a chain: docs/proofs/strips.md, Lemma 5."""

import numpy as np

from libc.math cimport ldexp
from libc.stdint cimport int64_t, uint8_t

cimport ladderfpp._kernels.core.binding as c
from ladderfpp._kernels.core.binding cimport fmpz, slong
from ladderfpp._kernels.core.jobs cimport cancelled, checkpoint
from ladderfpp._kernels.front.front cimport WINDOW, Front, infected_ends
from ladderfpp._kernels.search.integers cimport Integers
from ladderfpp._kernels.search.table cimport Table

cdef enum:
    SCALE, CENTRE, UNIT, LEAST, GREATEST, DRIFT, RATE, STEP


cdef double quotient(const fmpz *top, const fmpz *bottom) noexcept nogil:
    cdef slong up, down
    cdef double ratio = c.fmpz_get_d_2exp(&up, top) / c.fmpz_get_d_2exp(&down, bottom)
    return ldexp(ratio, up - down)


def drifts(
    Front front,
    Table table,
    const int64_t[::1] starts,
    const uint8_t[::1] vertices,
    const int[::1] targets,
    Integers potentials,
    scale,
    centre=0,
):
    """The least and the greatest of scale * drift, for the function potentials / scale.

    Also each state's scale * drift - centre, as a float in units of the largest rate.
    """
    cdef Integers rates = Integers(0).extend(front.rates)
    cdef Integers scratch = Integers(0).extend([scale, centre, front.rates[0]] + [0] * 5)
    cdef fmpz *z = scratch.entries
    cdef const fmpz *f = potentials.entries
    cdef long state, move
    cdef int b, vertex, count
    residuals = np.empty(table.size)
    cdef double[::1] out = residuals
    with nogil:
        for state in range(table.size):
            if cancelled():
                break
            c.fmpz_set_si(z + DRIFT, 0)
            for move in range(starts[state], starts[state + 1]):
                vertex = vertices[move]
                c.fmpz_set_si(z + RATE, 0)
                for b in range(front.first_bundle[vertex], front.first_bundle[vertex + 1]):
                    count = infected_ends(front.bundles + b, table.masks[state], front.fast)
                    c.fmpz_addmul_si(z + RATE, rates.entries + front.bundles[b].kind, count)
                c.fmpz_sub(z + STEP, f + targets[move], f + state)
                if vertex >= WINDOW:
                    c.fmpz_add(z + STEP, z + STEP, z + SCALE)
                c.fmpz_addmul(z + DRIFT, z + RATE, z + STEP)
            if state == 0 or c.fmpz_cmp(z + DRIFT, z + LEAST) < 0:
                c.fmpz_set(z + LEAST, z + DRIFT)
            if state == 0 or c.fmpz_cmp(z + DRIFT, z + GREATEST) > 0:
                c.fmpz_set(z + GREATEST, z + DRIFT)
            c.fmpz_sub(z + DRIFT, z + DRIFT, z + CENTRE)
            out[state] = quotient(z + DRIFT, z + UNIT)
    checkpoint()
    return scratch[LEAST], scratch[GREATEST], residuals
