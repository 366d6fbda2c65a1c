"""The exact pass over one edge of the sweep: docs/proofs/columns.md, Lemma 5."""

import numpy as np

from libc.math cimport ldexp
from libc.stdint cimport int64_t, uint64_t

cimport ladderfpp._kernels.core.binding as c
from ladderfpp._kernels.columns.states cimport lesser
from ladderfpp._kernels.core.binding cimport fmpz, slong, ulong
from ladderfpp._kernels.core.jobs cimport cancelled, checkpoint
from ladderfpp._kernels.search.integers cimport Integers

cdef extern from *:
    ctypedef long long Wide "__int128"

cdef enum:
    SCALE, TOTAL, SUM, GAIN

cdef enum:
    LEAST, GREATEST, DRIFT


cdef inline uint64_t gain_at(const uint64_t *gains, uint64_t time) noexcept nogil:
    return lesser(gains[0] + time, gains[1])


cdef inline void set_wide(fmpz *out, Wide value) noexcept nogil:
    cdef ulong[2] words = [<ulong>value, <ulong>(value >> 64)]
    if value == <slong>value:
        c.fmpz_set_si(out, <slong>value)
    else:
        c.fmpz_set_signed_ui_array(out, words, 2)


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
    cdef const fmpz *f = later.entries
    cdef long i, k, count = times.shape[0]
    # If the total weight and each term have at most 62 bits, two words hold a sum.
    cdef bint short = sum(weights) < 2**62
    cdef Wide gain, value
    with nogil:
        for i in range(later.size):
            short &= c.fmpz_is_word(f[i])
        for i in range(targets.shape[0]):
            if i % 1024 == 0 and cancelled():
                break
            if short:
                gain = value = 0
                for k in range(count):
                    gain += <Wide>shares.entries[k] * <int64_t>gain_at(&gains[i, 0], times[k])
                    value += <Wide>shares.entries[k] * f[images[targets[i, k]]]
                set_wide(z + GAIN, gain)
                set_wide(z + SUM, value)
            else:
                c.fmpz_set_si(z + GAIN, 0)
                c.fmpz_set_si(z + SUM, 0)
                for k in range(count):
                    c.fmpz_addmul_si(z + GAIN, shares.entries + k, gain_at(&gains[i, 0], times[k]))
                    c.fmpz_addmul(z + SUM, shares.entries + k, f + images[targets[i, k]])
            c.fmpz_addmul(z + SUM, z + GAIN, z + SCALE)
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
