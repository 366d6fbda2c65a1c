"""The states of docs/proofs/particles.md, written again on plain sets."""

import io
import random
from fractions import Fraction

from ladderfpp import checker
from ladderfpp._bounds.particles.layout import levelled
from ladderfpp._bounds.particles.proof import Weights
from ladderfpp._bounds.walks.search import wall
from ladderfpp._certificates.recheck import LEMMAS
from ladderfpp._graphs.graph import Edge, Graph, shifted
from ladderfpp._graphs.isometries import isometries, moved
from ladderfpp._kernels.search.integers import Integers
from ladderfpp._laws import EXPONENTIAL
from ladderfpp._search.effort import Effort, next_size
from ladderfpp._search.lists import packed


def graph_of(edges, law=EXPONENTIAL):
    """Of (source, target, offset[, rate[, law]]). Parallel edges stay."""
    full = [(*edge, *(1, law)[len(edge) - 3 :]) for edge in edges]
    made = tuple(Edge(i, j, x, Fraction(r), Fraction(r), law) for i, j, x, r, law in full)
    return Graph(len(edges[0][2]), 1 + max(max(edge[:2]) for edge in edges), made)


def square(vertical=1, law=EXPONENTIAL):
    return graph_of([(0, 0, (1, 0)), (0, 0, (0, 1), vertical)], law)


def strip(width, closed=False, law=EXPONENTIAL):
    rungs = [(i, (i + 1) % width, (0,)) for i in range(width - 1 + closed)]
    return graph_of([(i, i, (1,)) for i in range(width)] + rungs, law)


TRIANGULAR = graph_of([(0, 0, (1, 0)), (0, 0, (0, 1)), (0, 0, (1, -1))])
HEXAGONAL = graph_of([(0, 1, (0, 0)), (0, 1, (-1, 0)), (0, 1, (0, -1))])
CUBIC = graph_of([(0, 0, (1, 0, 0)), (0, 0, (0, 1, 0)), (0, 0, (0, 0, 1))])
GLIDING = graph_of([(0, 1, (0, 0)), (1, 0, (1, 0)), (0, 0, (0, 1), 2), (1, 1, (0, 1), 2)])
SYMMETRIC = [
    (square(3), (1, 0)),
    (square(), (1, 1)),
    (TRIANGULAR, (2, 1)),
    (HEXAGONAL, (2, 1)),
    (HEXAGONAL, (1, 1)),
    (CUBIC, (1, 1, 1)),
    (GLIDING, (1, 0)),
    (strip(4, closed=True), (1,)),
]


def random_case(rng, laws=(EXPONENTIAL,), rates=(1, 1, 2, Fraction(1, 3))):
    """A connected graph, perhaps with parallel edges or with periods of lower rank; a normal."""
    d, sites = rng.randint(1, 4), rng.randint(1, 3)
    ends = [(i, rng.randrange(i)) for i in range(1, sites)]
    ends += [(rng.randrange(sites), rng.randrange(sites)) for _ in range(rng.randint(1, d + 1))]
    edges = [(i, j, tuple(rng.randint(-1, 1) for _ in range(d))) for i, j in ends]
    edges = [e for e in edges if e[0] != e[1] or any(e[2])] + [(0, 0, (1,) * d)]
    edges += edges[: rng.randint(0, 1)]
    graph = graph_of([(*edge, rng.choice(rates), rng.choice(laws)) for edge in edges])
    return graph, (rng.randint(1, 3), *(rng.randint(-2, 2) for _ in range(d - 1)))


def grown(graph, normal, states, kind=wall):
    return grow(kind(graph, normal, isometries(graph), Effort(None, states)), states)


def grow(bracket, states):
    while bracket.size < states and not bracket.exhausted:
        bracket.grow(next_size(bracket.size, states, states))
    return bracket


def reader_of(lines):
    text = "ladderfpp certificate 2\n" + "".join(lines)
    return checker.Reader(io.BufferedReader(io.BytesIO(text.encode())))


def rechecked(graph, proof):
    return LEMMAS[proof.lemma](reader_of(proof.lines()), graph)


def checked(graph, proof):
    """The limit by the standalone checker."""
    edges = tuple(checker.Edge(*edge[:5], edge.law.words()) for edge in graph.edges)
    plain = checker.Graph(graph.dimension, graph.sites, 0, edges)
    check = getattr(checker, f"check_{proof.lemma}")
    return check(reader_of(proof.lines()), plain, checker.Workers()).limit


def random_weights(seed):
    """A graph and a list that no search would give: its windows need not be symmetric."""
    rng = random.Random(seed)
    graph, normal = rng.choice(SYMMETRIC) if seed % 2 else random_case(rng)
    layout = levelled(graph, normal, [g for g in isometries(graph) if rng.random() < 0.8])
    steps, windows = graph.steps_by_site(), []
    for site in range(graph.sites):
        cells = [(site, graph.origin)]
        for _ in range(rng.randint(0, 40)):
            there, x = rng.choice(cells)
            step = rng.choice(steps[there])
            cells.append((step.target, shifted(x, step.offset)))
        cells = list(dict.fromkeys(cells))[1:]
        windows.append(rng.sample(cells, len(cells)))
    layout = layout.padded(windows)
    states = [layout.state(site) for site in range(graph.sites)]
    for _ in range(40):
        site = rng.randrange(graph.sites)
        cells = rng.sample(windows[site], min(len(windows[site]), rng.randint(1, 4)))
        states.append(layout.state(site, cells))
    f = {state: rng.randint(50, 99) << rng.choice([0, 0, 0, 70]) for state in states}
    tilt = 1 + Fraction(rng.randint(1, 30), 70)
    return graph, Weights(tilt, layout, packed(list(f)), Integers(0).extend(list(f.values())))


class Scheme:
    """A state is a site and a set of vertices."""

    def __init__(self, graph, proof):
        self.graph, self.layout, self.tilt = graph, proof.layout, proof.tilt
        self.steps, self.f = graph.steps_by_site(), {}
        for i, (low, high) in enumerate(proof.states.tolist()):
            site, bits = divmod(high << 64 | low, 2**self.layout.size)
            cells = (c for k, c in enumerate(self.layout.windows[site]) if bits >> k & 1)
            self.f[site, frozenset(cells)] = proof.potentials[i]

    def height(self, vertex):
        site, cell = vertex
        return self.layout.heights[site] + sum(map(int.__mul__, self.layout.normal, cell))

    def images(self, site, cells):
        """Each between its number and the symmetry and shift that give it."""
        for g in self.layout.symmetries:
            there, shift = moved(g, (site, self.graph.origin))
            window = self.layout.windows[there]
            ends = (moved(g, cell) for cell in cells)
            image = frozenset((t, shifted(x, shift, -1)) for t, x in ends).intersection(window)
            yield (there, sum(2 ** window.index(c) for c in image)), (there, image), (g, shift)

    def cut(self, site, cells):
        """The state, the set that was kept, and the symmetry and shift between them."""
        window = self.layout.windows[site]
        kept = sorted(set(cells).intersection(window), key=window.index)
        while True:
            _, state, turn = max(self.images(site, kept), key=lambda image: image[0])
            if state in self.f:
                return state, kept, turn
            kept.pop(0)

    def learn(self, state, cell):
        after, kept, turn = self.cut(state[0], state[1] | {cell})
        return (after, turn) if cell in kept else (state, None)

    def child(self, state, step):
        cells = state[1] | {(state[0], self.graph.origin)}
        after, _, turn = self.cut(step.target, [(s, shifted(x, step.offset, -1)) for s, x in cells])
        return after, turn

    def births(self, state, chance):
        head = state[0], self.graph.origin
        return sum(
            chance(step)
            * self.tilt ** (self.height(step[1:3]) - self.height(head))
            * self.f[self.child(state, step)[0]]
            for step in self.steps[state[0]]
            if step[1:3] not in state[1]
        )

    def gamma(self):
        """The least that satisfies (G)."""
        ratios = [0]
        for state, own in self.f.items():
            (site, known), total = state, self.births(state, lambda step: step.rate)
            for there, x in known:
                for step in self.steps[there]:
                    cell = step.target, shifted(x, step.offset)
                    if cell == (site, self.graph.origin):
                        total -= step.rate * own
                    elif cell in self.layout.windows[site] and cell not in known:
                        total += step.rate * (self.f[self.learn(state, cell)[0]] - own)
            ratios.append(total / own)
        return max(ratios)
