from libc.stdint cimport uint32_t, uint64_t

cdef extern from * nogil:
    """
    typedef unsigned __int128 Mask __attribute__((aligned(8), may_alias));
    """
    ctypedef unsigned long long Mask
    int __builtin_ctzll(uint64_t)
    int __builtin_clzll(uint64_t)
    void __builtin_prefetch(const void *)

cdef enum:
    INDEX_BITS = 27  # of the place of a state in a list


cdef inline Mask bit(int place) noexcept nogil:
    return <Mask>1 << place


cdef inline int lowest(Mask mask) noexcept nogil:
    if <uint64_t>mask:
        return __builtin_ctzll(<uint64_t>mask)
    return 64 + __builtin_ctzll(<uint64_t>(mask >> 64))


cdef inline int highest(Mask mask) noexcept nogil:
    if mask >> 64:
        return 127 - __builtin_clzll(<uint64_t>(mask >> 64))
    return 63 - __builtin_clzll(<uint64_t>mask)


cdef inline int ones(uint64_t word) noexcept nogil:
    """Compilers make this one instruction, where the processor is known to have it."""
    word -= word >> 1 & 0x5555555555555555ULL
    word = (word & 0x3333333333333333ULL) + (word >> 2 & 0x3333333333333333ULL)
    return (word + (word >> 4) & 0x0F0F0F0F0F0F0F0FULL) * 0x0101010101010101ULL >> 56


cdef inline int members(Mask mask) noexcept nogil:
    return ones(<uint64_t>mask) + (ones(<uint64_t>(mask >> 64)) if mask >> 64 else 0)


cdef class Table:
    cdef object storage, index
    cdef Mask *masks
    cdef uint32_t *slots
    cdef uint32_t last_slot
    cdef long size, capacity

    cdef int reserve(self, long extra) except -1
    cdef int find(self, Mask mask) noexcept nogil
    cdef void find_all(self, const Mask *masks, int count, int *indices) noexcept nogil
    cdef int add(self, Mask mask) noexcept nogil
