from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memcpy

cdef extern from *:
    """
    #define FAR ((uint64_t)1 << 62)
    """
    const uint64_t FAR  # an infinite distance. Two of them and a time do not overflow.

cdef enum:
    BATCH = 64  # states whose memory is fetched together


cdef class States:
    cdef readonly int vertices, entries, digits
    cdef int words, each  # of a state, and the entries in each
    cdef long size, capacity
    cdef uint64_t *storage
    cdef uint32_t *slots
    cdef uint64_t last_slot

    cdef int reserve(self, long extra) except -1 nogil
    cdef void unpack(self, long index, uint64_t *state) noexcept nogil
    cdef int add(self, const uint64_t *words, long count, int *indices) except -1 nogil


cdef inline void copy(const uint64_t *words, int count, uint64_t *out) noexcept nogil:
    """For the usual single word, this is much faster than a call of memcpy."""
    out[0] = words[0]
    if count > 1:
        memcpy(out + 1, words + 1, (count - 1) * sizeof(uint64_t))


cdef inline uint64_t lesser(uint64_t a, uint64_t b) noexcept nogil:
    return a if a < b else b


cdef inline uint64_t greater(uint64_t a, uint64_t b) noexcept nogil:
    return a if a > b else b


cdef inline int pack(States states, const uint64_t *state, uint64_t *words) except -1 nogil:
    cdef int i, start = 0, entries = states.entries, each = states.each, bits = 4 * states.digits
    cdef uint64_t word, seen = 0, ones = (<uint64_t>1 << bits) - 1
    while start < entries:
        word = 0
        for i in range(min(start + each, entries) - 1, start - 1, -1):
            word = word << bits | lesser(state[i], ones)
            seen |= state[i] + 1
        words[0] = word
        words += 1
        start += each
    if seen & ~FAR > ones:
        raise OverflowError("a distance has more digits than a state can hold")
    return 0


cdef inline void cap_detours(uint64_t *state, int vertices) noexcept nogil:
    """docs/proofs/columns.md, Lemma 3."""
    cdef int a, b, entry = vertices
    for a in range(vertices):
        for b in range(a + 1, vertices):
            state[entry] = lesser(state[entry], greater(state[a], state[b]))
            entry += 1
