"""Distinct states of one frontier, packed, with a hash index.

A state has an entry for each vertex, its distance from the source, and then one for each pair of
vertices, their detour. An entry takes so many hexadecimal digits, and all ones mean infinity.
"""

import numpy as np

from libc.stdlib cimport calloc, free, realloc

from ladderfpp._kernels.core.jobs cimport checkpoint

cdef extern from * nogil:
    void __builtin_prefetch(const void *)

INFINITE = FAR


cdef inline uint64_t scatter(const uint64_t *words, int count) noexcept nogil:
    cdef uint64_t place = 0
    cdef int i
    for i in range(count):
        place = (place ^ words[i]) * 0x9E3779B97F4A7C15ULL
        place ^= place >> 32
    place *= 0xBF58476D1CE4E5B9ULL
    return place ^ place >> 32


cdef inline bint equal(const uint64_t *a, const uint64_t *b, int count) noexcept nogil:
    cdef int i
    for i in range(count):
        if a[i] != b[i]:
            return False
    return True


cdef class States:
    """States keep the order in which they came."""

    def __cinit__(self, int vertices, int digits):
        if vertices < 1 or not 1 <= digits <= 15:
            raise ValueError("a state needs a vertex, and entries of 1 to 15 digits")
        self.vertices, self.digits = vertices, digits
        self.entries = vertices * (vertices + 1) // 2
        self.each = 16 // digits
        self.words = (self.entries - 1) // self.each + 1

    def __dealloc__(self):
        free(self.storage)
        free(self.slots)

    def __len__(self):
        return self.size

    def extend(self, const uint64_t[:, ::1] states):
        """Append those of the states that are new, and return the index of each."""
        assert states.shape[1] == self.entries
        cdef uint64_t[:, ::1] words = np.empty((states.shape[0] + 1, self.words), np.uint64)
        cdef int[::1] indices = np.empty(states.shape[0] + 1, np.int32)
        cdef long i
        checkpoint()
        with nogil:
            for i in range(states.shape[0]):
                pack(self, &states[i, 0], &words[i, 0])
            self.add(&words[0, 0], states.shape[0], &indices[0])
        return np.asarray(indices)[:states.shape[0]]

    def take(self, const int[::1] indices):
        """The entries of these states."""
        cdef uint64_t[:, ::1] states = np.empty((indices.shape[0], self.entries), np.uint64)
        cdef long i
        with nogil:
            for i in range(indices.shape[0]):
                self.unpack(indices[i], &states[i, 0])
        return np.asarray(states)

    cdef int reserve(self, long extra) except -1 nogil:
        if self.size + extra <= self.capacity:
            return 0
        cdef long i, start = 0, capacity = max(2 * self.capacity, BATCH)
        cdef uint64_t[BATCH] places
        cdef uint64_t place
        if capacity > 1 << 30:
            raise MemoryError
        cdef void *storage = realloc(self.storage, capacity * self.words * sizeof(uint64_t))
        if not storage:
            raise MemoryError
        self.storage = <uint64_t *>storage
        cdef uint32_t *slots = <uint32_t *>calloc(2 * capacity, sizeof(uint32_t))
        if not slots:
            raise MemoryError
        free(self.slots)
        self.slots, self.last_slot, self.capacity = slots, 2 * capacity - 1, capacity
        while start < self.size:
            for i in range(min(BATCH, self.size - start)):
                places[i] = scatter(self.storage + (start + i) * self.words, self.words)
                __builtin_prefetch(slots + (places[i] & self.last_slot))
            for i in range(min(BATCH, self.size - start)):
                place = places[i]
                while slots[place & self.last_slot]:
                    place += 1
                slots[place & self.last_slot] = start + i + 1
            start += BATCH
        return 0

    cdef void unpack(self, long index, uint64_t *state) noexcept nogil:
        cdef const uint64_t *words = self.storage + index * self.words
        cdef int i, start = 0, bits = 4 * self.digits, each = self.each
        cdef uint64_t word, ones = (<uint64_t>1 << bits) - 1
        while start < self.entries:
            word = words[0]
            for i in range(start, min(start + each, self.entries)):
                state[i] = FAR if word & ones == ones else word & ones
                word >>= bits
            words += 1
            start += each

    cdef int add(self, const uint64_t *words, long count, int *indices) except -1 nogil:
        """The index of each packed state, which is appended if new. A slot holds index + 1."""
        cdef uint64_t[BATCH] places
        cdef uint64_t place
        cdef long i, entry, length = self.words
        cdef int batch
        while count:
            batch = min(count, BATCH)
            self.reserve(batch)
            for i in range(batch):
                places[i] = scatter(words + i * length, length) & self.last_slot
                __builtin_prefetch(self.slots + places[i])
            for i in range(batch):
                __builtin_prefetch(self.storage + max(<long>self.slots[places[i]] - 1, 0) * length)
            for i in range(batch):
                place = places[i]
                entry = self.slots[place]
                while entry and not equal(self.storage + (entry - 1) * length, words, length):
                    place = (place + 1) & self.last_slot
                    entry = self.slots[place]
                if not entry:
                    copy(words, length, self.storage + self.size * length)
                    self.size += 1
                    self.slots[place] = entry = self.size
                indices[i] = entry - 1
                words += length
            indices += batch
            count -= batch
        return 0
