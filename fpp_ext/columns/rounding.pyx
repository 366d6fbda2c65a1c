"""Coarser states for those that a list lacks, and the flow of mass. Nothing here needs trust.

Rounding goes by levels. Each has a horizon for the distances from the source, and a slack for the
detours. A state's parent is what the first level that changes it makes of it, so the states form
a forest in which the levels rise toward the roots.
"""

import numpy as np

from libc.stdint cimport int64_t, uint8_t, uint64_t

from ladderfpp._kernels.columns.states cimport (
    BATCH,
    FAR,
    States,
    cap_detours,
    greater,
    lesser,
    pack,
)
from ladderfpp._kernels.core.jobs cimport cancelled, checkpoint

ctypedef struct Rule:
    int vertices, old, levels
    const int64_t *horizons
    const int64_t *slacks
    const int64_t *leads
    const int64_t *margins
    const uint8_t *onward


cdef inline uint64_t apart(uint64_t a, uint64_t b) noexcept nogil:
    return greater(a, b) - lesser(a, b)


cdef int round_down(const Rule *rule, uint64_t *state) noexcept nogil:
    """Lower the distances to the horizon, but not below the least of their column, and the detours
    to the slack above the least that they can be."""
    cdef uint64_t[2] least = [FAR, FAR]
    cdef int64_t top = -<int64_t>FAR, widest = 0, bound
    cdef int a, b, level = 0, entry = rule.vertices
    for a in range(rule.vertices):
        least[a >= rule.old] = lesser(least[a >= rule.old], state[a])
    for a in range(rule.vertices):
        if state[a] > least[a >= rule.old]:
            top = max(top, <int64_t>state[a] - rule.leads[a])
        for b in range(a + 1, rule.vertices):
            if greater(state[a], state[b]) < FAR or state[a] == state[b]:
                widest = max(widest, <int64_t>(state[entry] - apart(state[a], state[b])))
            entry += 1
    while level < rule.levels and top <= rule.horizons[level] and widest <= rule.slacks[level]:
        level += 1
    if level < rule.levels:
        for a in range(rule.vertices):
            bound = max(rule.horizons[level] + rule.leads[a], <int64_t>least[a >= rule.old])
            state[a] = lesser(state[a], bound)
        entry = rule.vertices
        for a in range(rule.vertices):
            for b in range(a + 1, rule.vertices):
                if greater(state[a], state[b]) < FAR or state[a] == state[b]:
                    bound = apart(state[a], state[b]) + rule.slacks[level]
                    state[entry] = lesser(state[entry], bound)
                entry += 1
        cap_detours(state, rule.vertices)
    return level


cdef inline int64_t saving(
    const Rule *rule, const uint64_t *state, int a, int b, int entry, bint anchored
) noexcept nogil:
    """How much a detour may matter; FAR if there is none, or if the way on may need it."""
    cdef uint64_t cap = greater(state[a], state[b])
    if state[entry] >= cap or (cap == FAR and not anchored):
        return FAR
    if cap == FAR:
        return rule.slacks[rule.levels - 1]
    return <int64_t>(cap - state[entry]) - rule.margins[a if state[a] < state[b] else b]


cdef int round_up(const Rule *rule, uint64_t *state) noexcept nogil:
    """Forget the vertices beyond the horizon, and the detours that save no more than the slack.

    The nearest vertex from which the sweep leads on by itself is kept, as an anchor.
    """
    cdef int64_t top = -<int64_t>FAR, least = FAR
    cdef int a, b, anchor = -1, level = 0, entry = rule.vertices
    cdef uint64_t lost = 0
    for a in range(rule.vertices):
        if rule.onward[a] and state[a] < (FAR if anchor < 0 else state[anchor]):
            anchor = a
    for a in range(rule.vertices):
        if anchor >= 0 and a != anchor and state[a] < FAR:
            top = max(top, <int64_t>state[a] - rule.leads[a])
        for b in range(a + 1, rule.vertices):
            least = min(least, saving(rule, state, a, b, entry, anchor >= 0))
            entry += 1
    while level < rule.levels and top <= rule.horizons[level] and least > rule.slacks[level]:
        level += 1
    if level < rule.levels:
        for a in range(rule.vertices):
            if anchor >= 0 and a != anchor and state[a] < FAR:
                if <int64_t>state[a] - rule.leads[a] > rule.horizons[level]:
                    lost |= <uint64_t>1 << a
                    state[a] = FAR
        entry = rule.vertices
        for a in range(rule.vertices):
            for b in range(a + 1, rule.vertices):
                if (lost >> a | lost >> b) & 1 or (
                    saving(rule, state, a, b, entry, anchor >= 0) <= rule.slacks[level]
                ):
                    state[entry] = greater(state[a], state[b])
                entry += 1
    return level


def parents(
    States states,
    const int[::1] chosen,
    bint up,
    const int64_t[:, ::1] levels,
    int old,
    const int64_t[:, ::1] allowances,
    const uint8_t[::1] onward,
):
    """The parent of each chosen state, which joins the states if it is new, and the level that
    gives it. A root is its own parent.

    `levels` holds the horizons and the slacks. The first `old` vertices are in the old column.
    `allowances` holds, for each vertex, by how much its horizon and its detours' slack are longer.
    """
    cdef Rule rule = Rule(
        states.vertices, old, levels.shape[1], &levels[0, 0], &levels[1, 0],
        &allowances[0, 0], &allowances[1, 0], &onward[0],
    )
    cdef uint64_t[::1] state = np.empty(states.entries, np.uint64)
    cdef uint64_t[:, ::1] packed = np.empty((BATCH, states.words), np.uint64)
    cdef int[::1] found = np.empty(chosen.shape[0], np.int32)
    cdef uint8_t[::1] reached = np.empty(chosen.shape[0], np.uint8)
    cdef long i, start = 0
    with nogil:
        for i in range(chosen.shape[0]):
            states.unpack(chosen[i], &state[0])
            reached[i] = round_up(&rule, &state[0]) if up else round_down(&rule, &state[0])
            pack(states, &state[0], &packed[i - start, 0])
            if i + 1 == min(start + BATCH, chosen.shape[0]):
                states.add(&packed[0, 0], i + 1 - start, &found[start])
                start = i + 1
                if cancelled():
                    break
    checkpoint()
    return np.asarray(found), np.asarray(reached)


def gather(
    const int[::1] order,
    const int[::1] parents,
    const uint8_t[::1] levels,
    const double[::1] heavy,
    double[::1] mass,
):
    """Hand the mass of each state on to its parent, in this order. The states whose mass has come
    to exceed `heavy` at their level keep it, and are returned."""
    cdef int[::1] kept = np.empty(order.shape[0], np.int32)
    cdef long i, count = 0
    cdef int state
    with nogil:
        for i in range(order.shape[0]):
            state = order[i]
            if mass[state] > heavy[levels[state]]:
                kept[count] = state
                count += 1
            else:
                mass[parents[state]] += mass[state]
    return np.asarray(kept)[:count]


def inherit(const int[::1] order, const int[::1] parents, int[::1] images):
    """Give each state that has no image that of its parent, in the reverse of this order."""
    cdef long i
    with nogil:
        for i in range(order.shape[0] - 1, -1, -1):
            if images[order[i]] < 0:
                images[order[i]] = images[parents[order[i]]]


def push(const int[:, ::1] targets, const double[::1] chances, const double[::1] mass, long size):
    """The mass that the moves bring to each of so many states."""
    cdef double[::1] out = np.zeros(size)
    cdef long i, k
    checkpoint()
    with nogil:
        for i in range(targets.shape[0]):
            for k in range(targets.shape[1]):
                out[targets[i, k]] += mass[i] * chances[k]
    return np.asarray(out)


def pull(const int[:, ::1] targets, const double[::1] chances, const double[::1] later):
    """For each state the mean of `later` at its targets."""
    cdef double[::1] out = np.empty(targets.shape[0])
    cdef double mean
    cdef long i, k
    checkpoint()
    with nogil:
        for i in range(targets.shape[0]):
            mean = 0
            for k in range(targets.shape[1]):
                mean += chances[k] * later[targets[i, k]]
            out[i] = mean
    return np.asarray(out)
