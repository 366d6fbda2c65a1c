"""Random first-passage times on a graph of dimension 1. Nothing here is certified."""

from functools import partial
from typing import Any

import numpy as np

from ladderfpp._graphs.floods import EdgeTimes, Floats, Floods
from ladderfpp._graphs.graph import Graph
from ladderfpp._kernels.sampling.passage import fill_passage_times
from ladderfpp._model.sampling import sample
from ladderfpp._work.costs import Cost
from ladderfpp.checker import MAX_WIDTH


def passage_times(graph: Graph, height: int, samples: int, seed: Any) -> Floats:
    """From all the columns <= 0 to any column >= height."""
    reach = max(abs(edge.offset[0]) for edge in graph.edges)
    if reach == 1 and graph.sites <= MAX_WIDTH:
        return _by_columns(graph, height, samples, seed)
    return _by_floods(graph, reach, height, samples, seed)


def _by_columns(graph: Graph, height: int, samples: int, seed: Any) -> Floats:
    """In memory that does not grow with the height."""
    width, edge_times = graph.sites, EdgeTimes(graph)
    edges = (edge.backward() if edge.offset < (0,) else edge for edge in graph.edges)
    nodes = [(1 + edge.source + width * edge.offset[0], 1 + edge.target) for edge in edges]
    ends = np.array([sorted(pair, reverse=True) for pair in nodes], np.int32)
    seconds = (1e-8 if graph.is_exponential else 4e-8) * len(ends) + 1e-9 * width**3

    def fill(times: Floats, height: int, generator: np.random.Generator) -> None:
        fill_passage_times(times, width, ends, height, partial(edge_times.draw, generator))

    return sample(fill, lambda height: Cost(seconds * height), height, samples, seed)


def _by_floods(graph: Graph, reach: int, height: int, samples: int, seed: Any) -> Floats:
    floods, sites = Floods(graph, "sampling on this graph"), np.arange(graph.sites, dtype=np.int32)

    def cells(height: int) -> int:
        return 2 * height + 6 * reach

    def fill(times: Floats, height: int, generator: np.random.Generator) -> None:
        # A path leaves the one half and enters the other within these columns.
        below = floods.masks([(-x,) for x in range(reach)])
        above = floods.masks([(height + x,) for x in range(reach)])
        for index in range(len(times)):
            flood = floods.new(generator)
            flood.start(0, below, sites)
            flood.start(1, above, sites)
            floods.finish(flood, cells(height))
            times[index] = flood.shortest

    return sample(fill, lambda height: floods.cost(cells(height)), height, samples, seed)
