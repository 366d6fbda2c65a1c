import itertools
import math

import numpy as np
import pytest
from oracles import EDGES
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from ladderfpp import DiagonalLadder, GeneralLadder, Interval, Ladder

ENDS = (0, 2), (1, 3), (2, 3), (0, 3), (1, 2)


def by_dijkstra(rates, height, generator):
    present = [i for i, rate in enumerate(rates) if rate]
    means = np.array([1 / rates[i] for i in present])
    times = generator.standard_exponential((height, len(present))) * means
    ends = 2 * np.arange(height)[:, None, None] + np.array([ENDS[i] for i in present])
    graph = sparse.csr_matrix((times.ravel(), ends.reshape(-1, 2).T), shape=(2 * height + 2,) * 2)
    return dijkstra(graph, directed=False, indices=[0, 1], min_only=True)[-2:].min()


@pytest.mark.parametrize(
    "edges", [e for e in itertools.product((0, 1), repeat=5) if any(e[:2]) or sum(e) > 1], ids=str
)
@pytest.mark.parametrize(("height", "samples"), [(1, 5), (7, 30), (6000, 3)])
def test_equal_to_dijkstra_on_the_same_edge_times(edges, height, samples):
    rates = [edge * rate for edge, rate in zip(edges, (1, 0.3, 0.2, 7, 2.5), strict=True)]
    model, generator = (
        GeneralLadder(**dict(zip(EDGES, rates, strict=True))),
        np.random.default_rng(8),
    )
    expected = [by_dijkstra(rates, height, generator) for _ in range(samples)]
    assert model.sample_passage_times(height, samples, seed=8).tolist() == expected


@pytest.mark.parametrize("model", [Ladder("1/2", 3), DiagonalLadder(0), Ladder(math.inf)], ids=repr)
def test_the_symmetric_models(model):
    steps = model.sample_passage_times(50_000, 40, seed=9) / 50_000
    assert abs(steps.mean() / float(model.time_constant()) - 1) < 0.003


def test_seeds_and_sizes():
    sample, generator = Ladder().sample_passage_times, np.random.default_rng(3)
    parts = [*sample(10, 2, generator), *sample(10, 1, generator)]
    assert parts == list(sample(10, 3, np.random.PCG64(3))) == list(sample(10, 3, 3))
    assert sample(10)[0] != sample(10)[0]
    assert sample(0, 2).tolist() == [0, 0]
    assert sample(5, 0).shape == (0,)
    with pytest.raises(ValueError, match="seed must be"):
        sample(1, seed=-1)
    with pytest.raises(ValueError, match="overflows a float"):
        GeneralLadder(bottom="1e-301").sample_passage_times(2 * 10**7)
    with pytest.raises(ValueError, match="wide interval"):
        Ladder(Interval(1, 2)).sample_passage_times(1)
