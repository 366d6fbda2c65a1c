"""The ladder's route by convolution: its exact pass against the definitions, and its bounds."""

import math
import random
import subprocess
import sys
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from flint import fmpz_poly

from ladderfpp import GeneralLadder, PeriodicGraph, Strip, checker, verify
from ladderfpp._bounds.comparison import Comparison, Grid
from ladderfpp._bounds.lag.ladder import PLACES, Ladder, applies
from ladderfpp._bounds.lag.search import Lag
from ladderfpp._graphs.graph import Edge, Graph, simplified
from ladderfpp._kernels.lag.convolution import averages
from ladderfpp._laws import read_law
from ladderfpp._strips.sampling import passage_times


def edges_of(*laws):
    """The bottom rail, the top rail and the rung. The sign & joins parallel edges."""
    pairs = zip(PLACES, (laws * 3)[:3], strict=True)
    return [(*place, 1, law) for place, text in pairs for law in text.split("&")]


def ladder(*laws):
    one = Fraction(1)
    edges = (Edge(*edge[:3], one, one, read_law(edge[4], "")) for edge in edges_of(*laws))
    return Graph(1, 2, simplified(edges))


def public(*laws):
    return PeriodicGraph.from_edges([(i, j, *x, r, t) for i, j, x, r, t in edges_of(*laws)])


def time_constant(graph, size):
    bracket = Lag(graph)
    bracket.grow(size)
    return 1 / bracket.upper, 1 / bracket.lower


@pytest.mark.parametrize("seed", range(30))
def test_averages(seed):
    rng = random.Random(seed)
    size, count = rng.choice([1, 5, 2**59]), rng.randint(1, 12)
    values = [rng.randint(-size, size) for _ in range(count)]
    values = values[:1] * rng.randint(0, 4) + values + values[-1:] * rng.randint(0, 4)
    weights = [rng.getrandbits(rng.choice([1, 200])) for _ in range(rng.randrange(count))] + [3]
    expected = [
        sum(weight * values[i - j] for j, weight in enumerate(weights)) // sum(weights)
        for i in range(len(weights) - 1, len(values))
    ]
    assert averages(np.array(values), fmpz_poly(weights)).tolist() == expected


@pytest.mark.parametrize("seed", range(30))
def test_the_pass_encloses_the_drifts_of_any_potential(seed):
    rng = random.Random(seed)
    graph, bits = ladder("1&2", "1", "1&2"), rng.choice([3, 50])
    values = [sorted(rng.sample(range(rng.choice([3, 5, 30])), 2)) for _ in graph.edges]
    grids = [Grid(tuple(own), (rng.randint(0, 3), rng.randint(1, 9))) for own in values]
    chain = Ladder.of(graph, Comparison(1, 1, tuple(enumerate(grids))))
    n, scale = chain.reach, 2**bits
    slopes = [rng.randint(0, scale) for _ in range(2 * n)]
    potential = {x: Fraction(sum(slopes[: x + n]), scale) for x in range(-n, n + 1)}

    def drift(x):
        total = -potential[x]
        for choice in product((0, 1), repeat=len(grids)):
            picked = list(zip(graph.edges, grids, choice, strict=True))
            chance = math.prod(Fraction(g.weights[k], sum(g.weights)) for _, g, k in picked)
            a, b, c = (min(g.values[k] for e, g, k in picked if e[:3] == p) for p in PLACES)
            a, b = min(a, chain.bottom.values[-1]), min(b, chain.top.values[-1])
            bottom, top = min(a, x + b + c), min(x + b, a + c)
            total += chance and chance * (bottom + potential[top - bottom])
        return total

    drifts = list(map(drift, potential))
    low, high = chain.time_constant(np.array(slopes, np.int64), bits)
    assert low <= min(drifts) < low + Fraction(3, scale)
    assert high - Fraction(3, scale) <= max(drifts) < high


@pytest.mark.parametrize(
    "rates", [(1, 1, 1), (1, 3, 2), (5, 5, Fraction(1, 4)), (1, 900, 40)], ids=str
)
def test_exponential_times_give_the_known_speed(rates):
    low, high = time_constant(ladder(*(f"exponential({1 / Fraction(r)})" for r in rates)), 20_000)
    known = GeneralLadder(**dict(zip(["bottom", "top", "vertical"], rates, strict=True)))
    assert low < known.time_constant() < high < low * (1 + 5e-6)


@pytest.mark.parametrize("p", [Fraction(1, 2), Fraction(1, 10), Fraction(6, 7)])
def test_times_0_and_1(p):
    low, high = time_constant(ladder(f"discrete(0: {1 - p}, 1: {p})"), 4000)
    assert low <= p**2 * (1 + p) ** 2 / (3 * p**2 + 1) <= high < low + 2e-7


def test_a_capped_rail_changes_nothing():
    laws = "discrete(0: 3, 1: 1, 1000: 1)", "discrete(1: 1, 2: 1)", "discrete(0: 1, 3: 1)"
    low, high = time_constant(ladder(*laws), 2000)
    assert low <= public(*laws).exact_time_constant() <= high < low + 1e-6


@pytest.mark.parametrize(
    ("law", "digits", "value"),
    [("uniform", 7, "0.42533600476851"), ("gamma(2)", 6, "1.62108155490")],
)
def test_digits(law, digits, value):
    found = Strip(2, times=law).time_constant(digits)
    assert value in found
    assert found.upper - found.lower < Fraction(value) / 10**digits


@pytest.mark.parametrize(
    "laws",
    [
        ("gamma(1/2)",),
        ("lognormal(1)",),
        ("10 + weibull(2)",),
        ("uniform", "uniform", "0"),
        ("uniform", "uniform", "30 * uniform"),
        ("uniform", "gamma(300) / 100", "gamma(300) / 100"),
        ("discrete(0.1: 1, 0.3: 2)", "weibull(3) / 4", "uniform"),
        ("uniform&gamma(2)", "exponential", "1&weibull(3)"),
    ],
    ids=str,
)
def test_simulation_agrees(laws):
    graph = ladder(*laws)
    low, high = time_constant(graph, 6000)
    times = passage_times(graph, 20_000, 12, 1) / 20_000
    assert high < low * (1 + 1e-3)
    assert abs(times.mean() - (low + high) / 2) < 4 * times.std() / 3 + high - low


@pytest.mark.parametrize(
    "laws",
    [("lognormal(10)",), ("uniform", "uniform", "1e30 * uniform"), ("1e-300 * gamma(1e-3)",)],
    ids=str,
)
def test_scales_that_are_far_apart(laws):
    low, high = time_constant(ladder(*laws), 3000)
    assert 0 < low < high <= read_law(laws[0], "").capped_mean(None)[1] * Fraction(101, 100)


def test_which_strips():
    assert applies(ladder("uniform", "1&2", "0"))
    assert not applies(ladder("uniform", "0", "1"))
    assert not applies(Graph(1, 2, ladder("uniform").edges[:2]))


def test_certificates(tmp_path):
    path, graph = (
        tmp_path / "ladder.cert",
        public("uniform&gamma(2)", "uniform(0, 2)", "weibull(2)"),
    )
    graph.certificate(states=400).save(path)
    text, speed = path.read_text(), verify(path)
    assert text.count("bound lag") == 2
    assert speed.upper < speed.lower * Fraction(1001, 1000)
    run = subprocess.run([sys.executable, checker.__file__, path], capture_output=True, text=True)
    assert f"speed in [{str(speed)[1:5]}" in run.stdout

    # An altered number of a lemma gives an error or a true bound.
    lines, rng = text.splitlines(), random.Random(1)
    truth, start = graph.speed(digits=5), lines.index("bound lag low")
    places = [k for k in range(start, len(lines)) if lines[k][-1].isdigit()]
    for place in rng.sample(places, 12) + [k for k in places if lines[k].startswith("units")]:
        altered = lines[place][:-1] + rng.choice(["", "1", "77"])
        path.write_text("\n".join([*lines[:place], altered, *lines[place + 1 :], ""]))
        try:
            found = verify(path)
        except ValueError:
            continue
        assert found.lower <= truth.lower <= truth.upper <= found.upper


def test_a_search_goes_on_from_its_checkpoint(tmp_path):
    graph, path = Strip(2, times="uniform"), tmp_path / "run.cert"
    first = graph.speed(states=500, checkpoint=path)
    later, whole = graph.speed(states=4000, checkpoint=path), graph.speed(states=4000)
    widths = [float(found.upper - found.lower) for found in (first, later, whole)]
    assert widths[1] < min(widths[0] / 40, widths[2] * 1.05)
