"""Gauss-Seidel sweeps over a sparse chain, in floats. Nothing here needs to be trusted.

State s has the moves starts[s] to starts[s + 1] - 1, each with a target and a probability. The
sweeps converge fastest if most moves lead to an earlier state.
"""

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
    cdef long state, move
    cdef double here, change
    checkpoint()
    with nogil:
        for state in range(x.shape[0]):
            here = x[state]
            change = rewards[state] - charge * stays[state]
            for move in range(starts[state], starts[state + 1]):
                change += weights[move] * (x[targets[move]] - here)
            x[state] = here + change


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
