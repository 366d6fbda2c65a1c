"""Integer potentials, and their exact drifts: docs/proofs/strips.md, Lemma 5."""

import numpy as np

from libc.math cimport ldexp
from libc.stdint cimport int64_t, uint8_t
from libc.stdlib cimport calloc, free, realloc

cimport ladderfpp._kernels.core.binding as c
from ladderfpp._kernels.core.binding cimport fmpz, slong, ulong
from ladderfpp._kernels.core.jobs cimport cancelled, checkpoint
from ladderfpp._kernels.strips.front cimport WINDOW, Front, infected_ends
from ladderfpp._kernels.strips.table cimport Table

cdef enum:
    SCALE, CENTRE, UNIT, LEAST, GREATEST, DRIFT, RATE, STEP


cdef class Integers:
    """A vector of integers of any length, at first all 0."""

    def __cinit__(self, long size):
        self.entries = <fmpz *>calloc(size + 1, sizeof(fmpz))
        if not self.entries:
            raise MemoryError
        self.size = size

    def __dealloc__(self):
        cdef long i
        for i in range(self.size):
            c.fmpz_clear(self.entries + i)
        free(self.entries)

    def extend(self, values):
        cdef fmpz *entries = <fmpz *>realloc(
            self.entries, (self.size + len(values) + 1) * sizeof(fmpz)
        )
        if not entries:
            raise MemoryError
        self.entries = entries
        for value in values:
            entries[self.size] = 0
            self.size += 1
            c.set_integer(entries + self.size - 1, value)
        return self

    def __len__(self):
        return self.size

    def __getitem__(self, long i):
        if not 0 <= i < self.size:
            raise IndexError(i)
        if c.fmpz_is_word(self.entries[i]):
            return self.entries[i]
        number = c.new_fmpz()
        c.fmpz_set(c.fmpz_of(number), self.entries + i)
        return int(number)

    def refined(self, ulong shift, const double[::1] corrections):
        """A new vector: 2**shift times this one, plus the corrections, which must be finite."""
        cdef Integers result = Integers(self.size)
        cdef fmpz old = 0
        cdef long i
        with nogil:
            for i in range(self.size):
                c.fmpz_set_d(result.entries + i, corrections[i])
                c.fmpz_mul_2exp(&old, self.entries + i, shift)
                c.fmpz_add(result.entries + i, result.entries + i, &old)
            c.fmpz_clear(&old)
        return result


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
