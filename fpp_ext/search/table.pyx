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
    GROUP = 64  # masks whose memory is fetched together
    BUCKET = 8  # slots, at the first of which a probe begins

# A used slot holds index + 1 in the bits of `last_slot`, and a piece of the hash in the others.
ctypedef struct Place:
    uint32_t slot
    uint32_t tag


cdef inline Place scatter(Mask mask, uint32_t last_slot) noexcept nogil:
    cdef uint64_t mixed = <uint64_t>mask + <uint64_t>(mask >> 64) * 0x9E3779B97F4A7C15ULL
    mixed = (mixed ^ mixed >> 31) * 0xBF58476D1CE4E5B9ULL
    mixed = (mixed ^ mixed >> 29) * 0x94D049BB133111EBULL
    cdef uint32_t bits = mixed >> 32
    return Place(bits & last_slot & -BUCKET, bits & ~last_slot)


cdef inline uint32_t matches(Table table, Place place) noexcept nogil:
    """The union of index + 1 over those slots of the first bucket that have this tag."""
    cdef const uint32_t *bucket = table.slots + place.slot
    cdef uint32_t entry, found = 0, last = table.last_slot
    cdef int k
    for k in range(BUCKET):
        entry = bucket[k] ^ place.tag
        found |= entry & -<uint32_t>(entry & ~last == 0)
    return found


cdef inline uint32_t *probe(Table table, Mask mask, Place place) noexcept nogil:
    """The slot of the mask, or the empty one where it belongs."""
    cdef uint32_t *slot
    cdef uint32_t entry
    while True:
        slot = table.slots + (place.slot & table.last_slot)
        entry = slot[0] ^ place.tag
        if not slot[0] or (entry <= table.last_slot and table.masks[entry - 1] == mask):
            return slot
        place.slot += 1


cdef inline void fetch(Table table, const Mask *masks, int count, Place *places) noexcept nogil:
    """Start to load the buckets of these masks, so that the waits overlap."""
    cdef int i
    for i in range(count):
        places[i] = scatter(masks[i], table.last_slot)
        __builtin_prefetch(table.slots + places[i].slot)


cdef void find_group(Table table, const Mask *masks, int count, int *indices) noexcept nogil:
    """Nearly every mask is settled by its bucket and one comparison, without a branch."""
    cdef Place[GROUP] places
    cdef uint32_t[GROUP] doubts
    cdef uint32_t found
    cdef int i, equal
    fetch(table, masks, count, places)
    for i in range(count):
        found = matches(table, places[i])
        doubts[i] = found | table.slots[places[i].slot + BUCKET - 1]
        indices[i] = min(found - 1, <uint32_t>table.size - 1)
        __builtin_prefetch(table.masks + indices[i])
    for i in range(count):
        equal = table.masks[indices[i]] == masks[i]
        indices[i] |= equal - 1
        if doubts[i] & (equal - 1):
            indices[i] = <int>(probe(table, masks[i], places[i])[0] & table.last_slot) - 1


cdef inline int add_at(Table table, Mask mask, Place place) noexcept nogil:
    cdef uint32_t *slot = probe(table, mask, place)
    if not slot[0]:
        table.masks[table.size] = mask
        table.size += 1
        slot[0] = place.tag | <uint32_t>table.size
    return <int>(slot[0] & table.last_slot) - 1


cdef void add_all(Table table, const Mask *masks, long count, int *indices) noexcept nogil:
    cdef Place[GROUP] places
    cdef long i
    cdef int index
    for i in range(count):
        if i % GROUP == 0:
            fetch(table, masks + i, min(GROUP, count - i), places)
        index = add_at(table, masks[i], places[i % GROUP])
        if indices:
            indices[i] = index


def return_free_memory():
    """Arrays of a few megabytes leave holes in the heap, which glibc would keep from the system."""
    with nogil:
        malloc_trim(0)


cdef class Table:
    """Masks keep the order in which they came. Any number of threads may `find` at once."""

    def __cinit__(self, states=(), long room=0):
        self.storage = np.empty((0, 2), np.uint64)
        self.reserve(max(len(states), room, 1))
        if len(states):
            self.extend(states)

    def __len__(self):
        return self.size

    @property
    def states(self):
        return self.storage[:self.size]

    def extend(self, const uint64_t[:, ::1] states):
        """Append those of the states that are new, and return the index of each."""
        cdef long start, count
        indices = np.empty(states.shape[0], np.int32)
        cdef int[::1] out = indices
        self.reserve(states.shape[0])
        for start in range(0, states.shape[0], BATCH):
            checkpoint()
            with nogil:
                count = min(BATCH, states.shape[0] - start)
                add_all(self, <const Mask *>&states[start, 0], count, &out[start])
        return indices

    cdef int reserve(self, long extra) except -1:
        """Make room for that many calls of `add`."""
        cdef long count = self.size
        if count + extra <= self.capacity:
            return 0
        if count + extra >= 1 << INDEX_BITS:
            raise ValueError(f"a list holds fewer than {1 << INDEX_BITS:,} states")
        capacity = min(max(count + extra, 3 * self.capacity // 2), (1 << INDEX_BITS) - 1)
        storage = np.empty((capacity, 2), np.uint64)
        storage[:count] = self.states
        length = 1 << (3 * capacity // 2 + BUCKET).bit_length()
        index = np.zeros(length + BUCKET, np.uint32)
        index = index[-index.ctypes.data // 4 % BUCKET:][:length]  # no bucket spans two cache lines
        cdef uint64_t[:, ::1] words = storage
        cdef uint32_t[::1] slots = index
        self.storage, self.index, self.capacity = storage, index, capacity
        self.masks, self.slots = <Mask *>&words[0, 0], &slots[0]
        self.last_slot, self.size = slots.shape[0] - 1, 0
        with nogil:
            add_all(self, self.masks, count, NULL)
        return 0

    cdef int find(self, Mask mask) noexcept nogil:
        """The index of the mask, or -1."""
        return <int>(probe(self, mask, scatter(mask, self.last_slot))[0] & self.last_slot) - 1

    cdef void find_all(self, const Mask *masks, int count, int *indices) noexcept nogil:
        """`find` for each, which is faster than one at a time."""
        cdef int i = 0
        while i < count:
            if self.size:
                find_group(self, masks + i, min(GROUP, count - i), indices + i)
                i += GROUP
            else:
                indices[i] = -1
                i += 1

    cdef int add(self, Mask mask) noexcept nogil:
        """The index of the mask, which is appended if it is new. Room must be reserved."""
        return add_at(self, mask, scatter(mask, self.last_slot))
