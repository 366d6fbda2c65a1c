"""Vectors of long integers: the potentials that every exact pass reads."""

import numpy as np

from libc.math cimport ldexp
from libc.stdlib cimport calloc, free, realloc
from libc.string cimport memset

cimport ladderfpp._kernels.core.binding as c
from ladderfpp._kernels.core.binding cimport fmpz, slong, ulong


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
            if not c.fmpz_is_word(self.entries[i]):
                c.fmpz_clear(self.entries + i)
        free(self.entries)

    def extend(self, values):
        """By ints, or by another such vector."""
        cdef long i, start = self.size, count = len(values)
        cdef fmpz *entries = <fmpz *>realloc(self.entries, (start + count + 1) * sizeof(fmpz))
        if not entries:
            raise MemoryError
        memset(entries + start, 0, count * sizeof(fmpz))
        self.entries, self.size = entries, start + count
        for i in range(count):
            if isinstance(values, Integers):
                c.fmpz_set(entries + start + i, (<Integers>values).entries + i)
            else:
                c.set_integer(entries + start + i, values[i])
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

    def floats(self, long bits, const int[::1] others=None):
        """Each entry, less the one whose index `others` gives, divided by 2**bits."""
        result = np.empty(self.size)
        cdef double[::1] out = result
        cdef bint alone = others is None
        cdef fmpz difference = 0, zero = 0
        cdef const fmpz *other
        cdef slong i, exponent
        with nogil:
            for i in range(self.size):
                other = &zero if alone else self.entries + others[i]
                c.fmpz_sub(&difference, self.entries + i, other)
                out[i] = c.fmpz_get_d_2exp(&exponent, &difference)
                out[i] = ldexp(out[i], exponent - bits)
            c.fmpz_clear(&difference)
        return result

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
