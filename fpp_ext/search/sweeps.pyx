"""Gauss-Seidel sweeps over a sparse chain, in floats. Nothing here needs to be trusted.

State s has the moves starts[s] to starts[s + 1] - 1, each with a target and a probability. The
sweeps converge fastest if most moves lead to an earlier state.
"""

import numpy as np

from libc.math cimport fabs, sqrt
from libc.stdint cimport int64_t

from ladderfpp._kernels.core.jobs cimport checkpoint, run_both


def pull(
    const int64_t[::1] starts,
    const int[::1] targets,
    const float[::1] weights,
    const double[::1] rewards,
    const double[::1] stays,
    double charge,
    double[::1] x,
):
    """x[s] += rewards[s] - charge * stays[s] + the mean of x[target] - x[s], for each s in turn.

    With differences, the rounding of the weights is only a small relative change of the rates.
    """
    cdef long state, move, stop
    cdef double here, change, other
    checkpoint()
    with nogil:
        for state in range(x.shape[0]):
            here = x[state]
            change, other = rewards[state] - charge * stays[state], 0
            move, stop = starts[state], starts[state + 1]
            while move + 1 < stop:  # two sums, which do not wait for each other
                change += weights[move] * (x[targets[move]] - here)
                other += weights[move + 1] * (x[targets[move + 1]] - here)
                move += 2
            if stop:
                other += (stop - move) * weights[stop - 1] * (x[targets[stop - 1]] - here)
            x[state] = here + (change + other)


def push(
    const int64_t[::1] starts,
    const int[::1] targets,
    const float[::1] weights,
    double[::1] waiting,
    double[::1] visits,
):
    """Move on the mass that waits in each state, last state first, and record it in `visits`."""
    cdef long state, move
    cdef double mass
    checkpoint()
    with nogil:
        for state in range(waiting.shape[0] - 1, -1, -1):
            visits[state] = mass = waiting[state]
            waiting[state] = 0
            for move in range(starts[state], starts[state + 1]):
                waiting[targets[move]] += weights[move] * mass


cdef double inner(const double *x, const double *y, long count) noexcept nogil:
    cdef double[8] sums = [0, 0, 0, 0, 0, 0, 0, 0]
    cdef long i, k
    for i in range(0, count - 7, 8):
        for k in range(8):
            sums[k] += x[i + k] * y[i + k]
    for i in range(count - count % 8, count):
        sums[0] += x[i] * y[i]
    return sums[0] + sums[1] + sums[2] + sums[3] + sums[4] + sums[5] + sums[6] + sums[7]


cdef void take_away(double *x, double share, const double *y, long count) noexcept nogil:
    cdef long i
    for i in range(count):
        x[i] -= share * y[i]


def subtract_from(const double[::1] x, double[::1] y):
    """y = x - y. Return the largest size of an entry, or NaN."""
    cdef double largest = 0, zero = 0
    cdef long i
    with nogil:
        for i in range(x.shape[0]):
            y[i] = x[i] - y[i]
            largest = max(largest, fabs(y[i]))
            zero += y[i] - y[i]
    return largest + zero


def orthonormalise(double[:, ::1] basis, double[:, ::1] results, long new):
    """Make this row of the basis orthonormal to those before, and treat the results alike.

    False if next to nothing is left of it.
    """
    cdef long i, k, count = basis.shape[1]
    cdef double share, before, after
    with nogil:
        before = inner(&basis[new, 0], &basis[new, 0], count)
        for k in range(new):
            share = inner(&basis[k, 0], &basis[new, 0], count)
            take_away(&basis[new, 0], share, &basis[k, 0], count)
            take_away(&results[new, 0], share, &results[k, 0], count)
        after = inner(&basis[new, 0], &basis[new, 0], count) if new else before
        share = 1 / sqrt(after)
        for i in range(count):
            basis[new, i] *= share
            results[new, i] *= share
    return after > 1e-20 * before


def extrapolate(
    double[:, ::1] basis,
    double[:, ::1] results,
    long known,
    double[::1] change,
    double[::1] result,
    long spare,
):
    """Take from the result what the known rows say of its change. Row `spare`, which may be one of
    these, then holds the change and the result as they were."""
    cdef double[::1] shares = np.empty(known + 1)
    cdef long i, k, count = basis.shape[1]
    with nogil:
        for k in range(known):
            shares[k] = inner(&basis[k, 0], &change[0], count)
        for i in range(count):
            basis[spare, i], change[i] = change[i], result[i]
        for k in range(known):
            take_away(&result[0], shares[k], &results[k, 0], count)
        for i in range(count):
            results[spare, i] = change[i]


cdef void call(void *argument) noexcept nogil:
    with gil:
        task = <list>argument
        try:
            task[1] = task[0]()
        except BaseException as error:
            task[2] = error


def both(first, second):
    """(first(), second()), at once if the job has a thread to spare."""
    one, other = [first, None, None], [second, None, None]
    cdef void *left = <void *>one
    cdef void *right = <void *>other
    with nogil:
        run_both(call, left, right, True)
    for task in one, other:
        if task[2] is not None:
            raise task.pop()
    return one[1], other[1]
