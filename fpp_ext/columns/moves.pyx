"""The moves by which one edge joins the graph: docs/proofs/columns.md, "The chain"."""

import numpy as np

from libc.stdint cimport uint64_t
from libc.string cimport memcpy

from ladderfpp._kernels.columns.states cimport BATCH, FAR, States, cap_detours, copy, lesser, pack
from ladderfpp._kernels.core.jobs cimport cancelled, checkpoint


cdef void least_image(
    const uint64_t *state, const int *symmetries, long count, int entries, uint64_t *least
) noexcept nogil:
    cdef int i, first
    memcpy(least, state, entries * sizeof(uint64_t))
    for _ in range(count):
        first = 0
        while first < entries and state[symmetries[first]] == least[first]:
            first += 1
        if first < entries and state[symmetries[first]] < least[first]:
            for i in range(first, entries):
                least[i] = state[symmetries[i]]
        symmetries += entries


def moves(
    States before,
    const int[::1] chosen,
    const uint64_t[::1] times,
    const int[:, ::1] routes,
    const int[:, ::1] symmetries,
    States after,
    int[:, ::1] targets,
    uint64_t[:, ::1] gains,
):
    """For each chosen state, find its target for each of the rising times, and two numbers a and b
    such that the gain at the time x is min(a + x, b).

    A route is five places in the old state, which is followed by 0 and by infinity: those of the
    distances a-b, a-u, v-b, a-v and u-b, for the new entry a-b and the edge u-v. A symmetry gives
    the place that each entry of an image is taken from.
    """
    cdef int vertices = after.vertices, entries = after.entries, length = after.words
    cdef long count = times.shape[0], together = BATCH // count + 1
    cdef uint64_t[::1] old = np.zeros(before.entries + 2, np.uint64)
    cdef uint64_t[:, ::1] scratch = np.empty((4, entries), np.uint64)
    cdef uint64_t[::1] packed = np.empty(together * count * length, np.uint64)
    cdef uint64_t *around = &scratch[0, 0]
    cdef uint64_t *through = &scratch[1, 0]
    cdef uint64_t *state = &scratch[2, 0]
    cdef uint64_t *out = &packed[0]
    cdef uint64_t a, b, x, gain, useless
    cdef long i, k, start = 0
    cdef int e
    old[before.entries + 1] = FAR
    with nogil:
        for i in range(chosen.shape[0]):
            before.unpack(chosen[i], &old[0])
            a, b, useless = FAR, FAR, 0  # the edge changes nothing from the time `useless` on
            for e in range(entries):
                around[e] = old[routes[e, 0]]
                through[e] = lesser(
                    old[routes[e, 1]] + old[routes[e, 2]], old[routes[e, 3]] + old[routes[e, 4]]
                )
                if through[e] < FAR and through[e] + useless < around[e]:
                    useless = around[e] - through[e]
            for e in range(vertices):
                a, b = lesser(a, through[e]), lesser(b, around[e])
            if lesser(a, b) == FAR:
                raise ValueError("a move leads to a state in which no vertex is reached")
            gains[i, 0], gains[i, 1] = a, b
            for k in range(count):
                if k and times[k - 1] >= useless:
                    copy(out - length, length, out)
                else:
                    x = times[k]
                    gain = lesser(a + x, b)
                    for e in range(entries):
                        state[e] = lesser(through[e] + x, around[e])
                    for e in range(vertices):
                        state[e] -= gain if state[e] < FAR else 0
                    cap_detours(state, vertices)
                    if symmetries.shape[0]:
                        least_image(
                            state, &symmetries[0, 0], symmetries.shape[0], entries, &scratch[3, 0]
                        )
                    pack(after, &scratch[3, 0] if symmetries.shape[0] else state, out)
                out += length
            if i + 1 == min(start + together, chosen.shape[0]):
                after.add(&packed[0], (i + 1 - start) * count, &targets[start, 0])
                start, out = i + 1, &packed[0]
                if cancelled():
                    break
    checkpoint()
