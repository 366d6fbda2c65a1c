"""A graph and its windows, as the tables from which the kernel derives moves."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import reduce
from operator import or_
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ladderfpp._bounds.particles.layout import Layout, seen
from ladderfpp._graphs.graph import Edge, Graph, Vector, Vertex, shifted
from ladderfpp._laws import EXPONENTIAL, Law
from ladderfpp._search.lists import packed
from ladderfpp._work.costs import Cost
from ladderfpp.checker import WINDOW

_MOST_CODES = 2**16


class Code(NamedTuple):
    """A kind of move. Learning and death have the total rate of the edges that can cause them."""

    event: str
    rate: Fraction
    law: Law = EXPONENTIAL
    rise: int = 0


class Tables:
    """A *place* is the index of a cell in a window, or WINDOW for the head and for all outside.

    tops       for each site, its greatest image, in the bits of a state
    adjacent   for each site and place, the cells next to it that can be learnt
    links      for each site and place, from `first_link` on: the cells that edges of one rate join
               to it, and the code of one such edge less 1
    steps      for each site, from `first_step` on: the place and the site ahead, and the code
    shifts     for each step, the place that each place has for the child
    turns      for each site, from `first_turn` on: the same for each symmetry to its greatest image
    """

    def __init__(self, graph: Graph, layout: Layout, learning: bool) -> None:
        self.size, self.codes = layout.size, list[Code]()
        self._first_codes: dict[Any, int] = {}
        self._windows, self._steps = layout.windows, graph.steps_by_site()
        self._places = [{cell: i for i, cell in enumerate(cells)} for cells in layout.windows]
        self._heads = [(site, graph.origin) for site in range(graph.sites)]
        self._list_links(learning)
        self._list_steps(layout)
        self._list_turns(layout)
        if len(self.codes) > _MOST_CODES:
            raise ValueError(f"the graph's edges give more than {_MOST_CODES:,} kinds of moves")

    @staticmethod
    def cost(graph: Graph, layout: Layout, size: int) -> Cost:
        turns, edges = [len(layout.upward(site)) for site in range(graph.sites)], len(graph.edges)
        seconds = (size + 8) * (edges * 8e-6 + sum(turns) * 4e-6)
        return Cost(seconds, edges * (400 * (size + 8) + 64 * max(turns)))

    def _list_links(self, learning: bool) -> None:
        numbers: dict[Fraction, int] = {}  # of the rates, which are slow to hash
        stars = [
            [
                (*step[1:3], numbers.setdefault(step.rate, len(numbers)))
                for step in steps
                if learning
            ]
            for steps in self._steps
        ]
        most = reduce(or_, (Counter(number for *_, number in star) for star in stars))
        bases = {
            (event, i): self._coded(*(Code(event, n * rate) for n in range(1, most[i] + 1))) - 1
            for event in ("learning", "death")
            for rate, i in numbers.items()
        }
        found: list[list[tuple[int, int]]] = []
        for places, window, head in zip(self._places, self._windows, self._heads, strict=True):
            for vertex in *window, head:
                links, event = _links(vertex, stars[vertex[0]], places), "learning"
                if vertex == head:
                    found, event = found + [[]] * (WINDOW - self.size), "death"
                found.append([(cells, bases[event, i]) for (i, _), cells in links.items()])
        self.adjacent = packed([reduce(or_, (cells for cells, _ in each), 0) for each in found])
        masks = packed([cells for each in found for cells, _ in each]).view(np.int64)
        codes = np.array([code for each in found for _, code in each], np.int64)
        self.links, self.first_link = np.column_stack((masks, codes)), _starts(map(len, found))

    def _list_steps(self, layout: Layout) -> None:
        def shift(step: Edge) -> bytes:
            cells = *self._windows[step.source], self._heads[step.source]
            return self._row(step.target, [(s, shifted(x, step.offset, -1)) for s, x in cells])

        steps = [step for steps in self._steps for step in steps]
        births = (Code("birth", step.rate, step.law, layout.rise(*step[:3])) for step in steps)
        rows = [
            (self._places[step.source].get(step[1:3], WINDOW), step.target, self._coded(birth))
            for step, birth in zip(steps, births, strict=True)
        ]
        self.steps, self.first_step = np.array(rows, np.int32), _starts(map(len, self._steps))
        self.shifts = np.frombuffer(b"".join(map(shift, steps)), np.uint8)

    def _list_turns(self, layout: Layout) -> None:
        tops, turns = [], []
        for site, window in enumerate(self._windows):
            upward = layout.upward(site)
            top = upward[0].images[site]
            images = ([seen(g, site, c) for c in (*window, self._heads[site])] for g in upward)
            tops.append(top << self.size)
            turns.append(dict.fromkeys(self._row(top, image) for image in images))
        self.tops, self.first_turn = packed(tops), _starts(map(len, turns))
        self.turns = np.frombuffer(b"".join(row for rows in turns for row in rows), np.uint8)

    def _row(self, site: int, images: Sequence[Vertex]) -> bytes:
        """The places at this site of the images of a window's cells, and then of its head."""
        *cells, head = (self._places[site].get(image, WINDOW) for image in images)
        return bytes([*cells, *[WINDOW] * (WINDOW - self.size), head])

    def _coded(self, *codes: Code) -> int:
        """The first of their numbers, which are consecutive."""
        if codes not in self._first_codes:
            self._first_codes[codes] = len(self.codes)
            self.codes += codes
        return self._first_codes[codes]


def _links(
    vertex: Vertex, star: Iterable[tuple[int, Vector, int]], places: Mapping[Vertex, int]
) -> dict[tuple[int, int], int]:
    """The cells next to a vertex, by rate and by layer: parallel edges lie in different layers."""
    links, layers = dict[tuple[int, int], int](), Counter[tuple[int, int]]()
    for site, offset, rate in star:
        if (place := places.get((site, shifted(vertex[1], offset)))) is not None:
            layers[rate, place] += 1
            key = rate, layers[rate, place]
            links[key] = links.get(key, 0) | 1 << place
    return links


def _starts(counts: Iterable[int]) -> NDArray[np.int32]:
    return np.cumsum([0, *counts], dtype=np.int32)
