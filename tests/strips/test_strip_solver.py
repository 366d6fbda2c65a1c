"""The parts of the engine that know no graph."""

import numpy as np
import pytest

from ladderfpp._kernels.core.jobs import Job
from ladderfpp._kernels.search.table import Table
from ladderfpp._search.solver import fixed_point, parallel


def test_a_table_agrees_with_a_dict():
    rng = np.random.default_rng(1)
    table, known = Table(), {}
    for size in 1, 5, 3000, 20000:
        states = rng.integers(0, 100, (size, 2)).astype(np.uint64) << np.uint64(57)
        expected = [known.setdefault(tuple(state), len(known)) for state in states.tolist()]
        assert table.extend(states).tolist() == expected
    assert list(map(tuple, table.states.tolist())) == list(known)


def test_acceleration_solves_what_plain_iteration_cannot():
    rates = np.array([0.5, -1, 0.999999] * 10)

    def step(x):
        x[:] = rates * x + 1

    x, steps = fixed_point(step, np.zeros(30), 1e-8, 100)
    assert steps < 20
    assert x == pytest.approx(1 / (1 - rates), rel=1e-2)


@pytest.mark.parametrize("threads", [1, 4])
def test_parallel_calls_keep_their_order_and_their_errors(threads):
    calls = [lambda n=n: 12 // n for n in range(7)]
    assert Job(threads).run(lambda: parallel(calls[1:])) == [12, 6, 4, 3, 2, 2]
    with pytest.raises(ZeroDivisionError):
        Job(threads).run(lambda: parallel(calls[::-1]))
