"""The exact pass over one edge of the sweep: docs/proofs/columns.md, Lemma 5."""

import numpy as np

from libc.math cimport ldexp
from libc.stdint cimport uint64_t

cimport ladderfpp._kernels.core.binding as c
from ladderfpp._kernels.columns.states cimport lesser
from ladderfpp._kernels.core.binding cimport fmpz, slong
from ladderfpp._kernels.core.jobs cimport cancelled, checkpoint
from ladderfpp._kernels.search.integers cimport Integers

cdef enum:
    SCALE, TOTAL, SUM, GAIN

cdef enum:
    LEAST, GREATEST, DRIFT


def means(
    const int[:, ::1] targets,
    const uint64_t[:, ::1] gains,
    const uint64_t[::1] times,
    weights,
    scale,
    const int[::1] images,
    Integers later,
):
    """For each state the mean of scale * gain + later[images[target]], rounded down."""
    cdef Integers result = Integers(targets.shape[0]), shares = Integers(0).extend(weights)
    cdef Integers scratch = Integers(0).extend([scale, sum(weights), 0, 0])
    cdef fmpz *z = scratch.entries
    cdef long i, k
    with nogil:
        for i in range(targets.shape[0]):
            if i % 1024 == 0 and cancelled():
                break
            c.fmpz_set_si(z + GAIN, 0)
            for k in range(times.shape[0]):
                c.fmpz_addmul_si(
                    z + GAIN, shares.entries + k, lesser(gains[i, 0] + times[k], gains[i, 1])
                )
            c.fmpz_mul(z + SUM, z + GAIN, z + SCALE)
            for k in range(times.shape[0]):
                c.fmpz_addmul(z + SUM, shares.entries + k, later.entries + images[targets[i, k]])
            c.fmpz_fdiv_q(result.entries + i, z + SUM, z + TOTAL)
    checkpoint()
    return result


def differences(Integers values, Integers potentials):
    """The least and the greatest of values - potentials. Also, in floats, where each lies between
    these two, from 0 to 1."""
    cdef Integers scratch = Integers(3)
    cdef fmpz *z = scratch.entries
    cdef double[::1] places = np.zeros(values.size)
    cdef double top, bottom
    cdef slong i, up, down
    with nogil:
        for i in range(values.size):
            c.fmpz_sub(z + DRIFT, values.entries + i, potentials.entries + i)
            if i == 0 or c.fmpz_cmp(z + DRIFT, z + LEAST) < 0:
                c.fmpz_set(z + LEAST, z + DRIFT)
            if i == 0 or c.fmpz_cmp(z + DRIFT, z + GREATEST) > 0:
                c.fmpz_set(z + GREATEST, z + DRIFT)
        c.fmpz_sub(z + DRIFT, z + GREATEST, z + LEAST)
        bottom = c.fmpz_get_d_2exp(&down, z + DRIFT)
        for i in range(values.size if bottom else 0):
            c.fmpz_sub(z + DRIFT, values.entries + i, potentials.entries + i)
            c.fmpz_sub(z + DRIFT, z + DRIFT, z + LEAST)
            top = c.fmpz_get_d_2exp(&up, z + DRIFT)
            places[i] = ldexp(top / bottom, up - down)
    return scratch[LEAST], scratch[GREATEST], np.asarray(places)


def reconstruct(residue, modulus):
    """The fmpq a/b with 2 a**2 and 2 b**2 below the modulus that has this least residue."""
    result = c.new_fmpq()
    cdef c.fmpq *out = c.fmpq_of(result)
    cdef const fmpz *a = c.fmpz_of(residue)
    cdef const fmpz *m = c.fmpz_of(modulus)
    cdef bint found
    with nogil:
        found = c.fmpq_reconstruct_fmpz(out, a, m)
    if not found:
        raise ArithmeticError("no short fraction has this residue")
    return result
