"""Random first-passage times on a periodic graph. Nothing here is certified."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ladderfpp._arguments.rates import Span
from ladderfpp._graphs.graph import Graph, rational
from ladderfpp._kernels.sampling.passage import fill_passage_times
from ladderfpp._model.sampling import as_float, sample


def passage_times(graph: Graph, height: int, samples: int, seed: Any) -> NDArray[np.float64]:
    width = graph.sites
    rates = {(*e[:2], *e.offset): Span(rational(e.low), rational(e.high)) for e in graph.edges}
    names = (f"(x, {i})-(x{' + 1' * forward}, {j})" for i, j, forward in rates)
    means = 1 / np.array(list(map(as_float, rates.values(), names)))
    nodes = [(1 + i + width * forward, 1 + j) for i, j, forward in rates]
    ends = np.array([sorted(pair, reverse=True) for pair in nodes], np.int32)

    def fill(times: NDArray[np.float64], *rest: Any) -> None:
        fill_passage_times(times, width, ends, means, *rest)

    return sample(fill, 1e-8 * len(rates) + 1e-9 * width**3, height, samples, seed)
