"""Vectors of long integers: the potentials that every exact pass reads."""

from libc.stdlib cimport calloc, free, realloc

cimport ladderfpp._kernels.core.binding as c
from ladderfpp._kernels.core.binding cimport fmpz, ulong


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
