"""A list of distinct 128-bit masks, with a hash index. In NumPy a mask is two words, low first."""

import numpy as np

from ladderfpp._kernels.core.jobs cimport checkpoint

cdef extern from * nogil:
    """
    #ifdef __GLIBC__
    #include <malloc.h>
    #else
    #define malloc_trim(pad) 0
    #endif
    """
    int malloc_trim(size_t)

cdef enum:
    BATCH = 1 << 18
    GROUP = 32  # masks whose memory is fetched together


cdef inline uint64_t scatter(Mask mask, uint32_t *tag) noexcept nogil:
    cdef uint64_t place = <uint64_t>mask + <uint64_t>(mask >> 64) * 0x9E3779B97F4A7C15ULL
    place = (place ^ place >> 31) * 0xBF58476D1CE4E5B9ULL
    place = (place ^ place >> 29) * 0x94D049BB133111EBULL
    tag[0] = <uint32_t>(place >> 27) >> INDEX_BITS << INDEX_BITS
    return place ^ place >> 32


cdef inline void fetch(Table table, const Mask *masks, int count) noexcept nogil:
    """Start to load what probing for at most GROUP masks will read, so that the waits overlap."""
    cdef uint32_t *slots[GROUP]
    cdef uint32_t[GROUP] tags
    cdef uint32_t entry
    cdef int i
    for i in range(count):
        slots[i] = table.slots + (scatter(masks[i], tags + i) & table.last_slot)
        __builtin_prefetch(slots[i])
    for i in range(count):
        entry = (slots[i][0] ^ tags[i]) - 1
        __builtin_prefetch(table.masks + (entry if entry < table.size else 0))


cdef inline uint32_t *probe(Table table, Mask mask, uint32_t *tag) noexcept nogil:
    """The slot of the mask, or the empty one where it belongs. A slot holds index + 1."""
    cdef uint64_t place = scatter(mask, tag)
    cdef uint32_t *slot
    cdef uint32_t entry
    while True:
        slot = table.slots + (place & table.last_slot)
        entry = slot[0] ^ tag[0]
        if not slot[0] or (entry >> INDEX_BITS == 0 and table.masks[entry - 1] == mask):
            return slot
        place += 1


def return_free_memory():
    """Arrays of a few megabytes leave holes in the heap, which glibc would keep from the system."""
    with nogil:
        malloc_trim(0)


cdef class Table:
    """Masks keep the order in which they came. Any number of threads may `find` at once."""

    def __cinit__(self, states=()):
        self.storage = np.empty((0, 2), np.uint64)
        self.reserve(max(len(states), 1))
        if len(states):
            self.extend(states)

    def __len__(self):
        return self.size

    @property
    def states(self):
        return self.storage[:self.size]

    def extend(self, const uint64_t[:, ::1] states):
        """Append those of the states that are new, and return the index of each."""
        cdef long start, i
        indices = np.empty(states.shape[0], np.int32)
        cdef int[::1] out = indices
        self.reserve(states.shape[0])
        for start in range(0, states.shape[0], BATCH):
            checkpoint()
            with nogil:
                for i in range(start, min(start + BATCH, states.shape[0])):
                    if i % GROUP == 0:
                        fetch(self, <const Mask *>&states[i, 0], min(GROUP, states.shape[0] - i))
                    out[i] = self.add((<const Mask *>&states[i, 0])[0])
        return indices

    cdef int reserve(self, long extra) except -1:
        """Make room for that many calls of `add`."""
        cdef long i, count = self.size
        if count + extra <= self.capacity:
            return 0
        if count + extra >= 1 << INDEX_BITS:
            raise ValueError(f"a list holds fewer than {1 << INDEX_BITS:,} states")
        capacity = min(max(count + extra, 3 * self.capacity // 2), (1 << INDEX_BITS) - 1)
        storage = np.empty((capacity, 2), np.uint64)
        storage[:count] = self.states
        index = np.zeros(1 << (3 * capacity // 2).bit_length(), np.uint32)
        cdef uint64_t[:, ::1] words = storage
        cdef uint32_t[::1] slots = index
        self.storage, self.index, self.capacity = storage, index, capacity
        self.masks, self.slots = <Mask *>&words[0, 0], &slots[0]
        self.last_slot, self.size = slots.shape[0] - 1, 0
        with nogil:
            for i in range(count):
                if i % GROUP == 0:
                    fetch(self, self.masks + i, min(GROUP, count - i))
                self.add(self.masks[i])
        return 0

    cdef int find(self, Mask mask) noexcept nogil:
        """The index of the mask, or -1."""
        cdef uint32_t tag
        return <int>(probe(self, mask, &tag)[0] & ((1 << INDEX_BITS) - 1)) - 1

    cdef void find_all(self, const Mask *masks, int count, int *indices) noexcept nogil:
        """`find` for each, which is faster than one at a time."""
        cdef uint32_t tag
        cdef int i
        for i in range(count):
            if i % GROUP == 0:
                fetch(self, masks + i, min(GROUP, count - i))
            indices[i] = <int>(probe(self, masks[i], &tag)[0] & ((1 << INDEX_BITS) - 1)) - 1

    cdef int add(self, Mask mask) noexcept nogil:
        """The index of the mask, which is appended if it is new. Room must be reserved."""
        cdef uint32_t tag
        cdef uint32_t *slot = probe(self, mask, &tag)
        if not slot[0]:
            self.masks[self.size] = mask
            self.size += 1
            slot[0] = tag | <uint32_t>self.size
        return <int>(slot[0] ^ tag) - 1
