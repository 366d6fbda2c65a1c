"""Each quantity from Ψ, by the cheapest route, for graphs with (H): Theorem 4."""

import math
from collections.abc import Callable, Sequence

from flint import fmpq, fmpz

from ladderfpp._fluctuations.box import BOTTOM, FALLING, RISING, TOP, Box
from ladderfpp._fluctuations.fraction import ContinuedFraction
from ladderfpp._fluctuations.graph import CHANGE, KEEP, Graph, Route, Sketch
from ladderfpp._fluctuations.layer import Layer
from ladderfpp._fluctuations.matrix import Matrix
from ladderfpp._fluctuations.plan import Plan, Size
from ladderfpp._fluctuations.series import Series
from ladderfpp._kernels.fluctuations.jets import Jet, Ring, dot
from ladderfpp._numbers import common_denominator, log2
from ladderfpp._work.costs import Cost

_SHORT = 256  # bits of a common denominator that is worth clearing
_LAYER_RATIO = 16  # of the two steps, below which the layer is not worth an estimate


def cumulant(order: int, bits: int, box: Box) -> Plan:
    """`bits` is the goal, by which the route is chosen."""

    def evaluate(parameters: Sequence[Jet], unit: fmpq, route: Route) -> Jet:
        ring, radius = parameters[0].ring, route.radius
        lifted = [rate.lifted(order) for rate in parameters]
        theta, x = ring.number(0).lifted(order, t=radius), ring.number(1).lifted(order, xi=radius)
        graph = Graph([lifted[k] for k in box.wiring], theta, x)
        a, b, c, d = graph.transfer(route.solve(graph, False)[0])
        root = _implicit((1 - x * a) * (1 - x * d) - x * b * (x * c))
        slope = _logarithmic_slope([term.shifted(radius) for term in root])
        scale = ring.number(unit).shifted(-radius) ** order
        return -slope * scale * math.factorial(order - 1)

    return _plan(evaluate, box, bits, order)


def residual_time(bits: int, box: Box) -> Plan:
    def evaluate(parameters: Sequence[Jet], unit: fmpq, route: Route) -> Jet:
        graph = _plain([parameters[k] for k in box.wiring])
        psi, xi = route.solve(graph, True)
        masses, mean = _stationary(graph, psi)
        moments = [dot([xi[a, 0], xi[a, 1]], masses) for a in (0, 1)]
        early = graph.leaving[1] * moments[0] + graph.leaving[0] * moments[1]
        return (1 + early / mean) / graph.total * unit

    return _plan(evaluate, box, bits, 0, second=True)


def slope(index: int, bits: int, box: Box) -> Plan:
    """The speed's derivative by one parameter."""

    def evaluate(parameters: Sequence[Jet], unit: fmpq, route: Route) -> Jet:
        radius = route.radius + math.floor(log2(box.corner(True)[box.wiring.index(index)] * unit))
        lifted = [x.lifted(1, t=radius if k == index else None) for k, x in enumerate(parameters)]
        graph = _plain([lifted[k] for k in box.wiring])
        if not all(step.floor().is_positive() for step in graph.steps):  # as Lemma 5 requires
            return parameters[0] / 0
        speed = 1 / _stationary(graph, route.solve(graph, False)[0])[1]
        return speed.coefficient(1).shifted(-radius)

    return _plan(evaluate, box, bits, 1, moving=index)


def _plain(rates: Sequence[Jet]) -> Graph:
    return Graph(rates, rates[0] * 0, rates[0] ** 0)


def _stationary(graph: Graph, psi: Matrix) -> tuple[list[Jet], Jet]:
    """The masses of the levels, and the mean step."""
    _, down, up, _ = graph.transfer(psi)
    masses = [down / (down + up), up / (down + up)]
    return masses, dot([p + q + late for p, q, late in graph.times(psi)], masses)


def _implicit(function: Jet) -> list[Jet]:
    """ξ_1, ξ_2, ... of the series ξ(t) on which the function keeps its value at the origin."""
    order, slope = function.order, function.coefficient(0, 1)
    powers: list[list[Jet]] = [[] for _ in range(order + 1)]  # ξ^j, from its term in t^j on
    root = powers[1]
    for n in range(1, order + 1):
        total = function.coefficient(n)
        for j in range(1, n + 1):
            if j > 1:
                powers[j].append(dot(root[: n - j + 1], powers[j - 1][n - j :: -1]))
            for i in range(j == 1, n - j + 1):
                total += function.coefficient(i, j) * powers[j][n - j - i]
        root.append(-total / slope)
    return root


def _logarithmic_slope(terms: list[Jet]) -> Jet:
    """The last known coefficient of x′ / x, for x = 1 + terms[0] t + terms[1] t² + ..."""
    quotient = [terms[0]]
    for n in range(1, len(terms)):
        quotient.append(terms[n] * (n + 1) - dot(terms[:n], quotient[::-1]))
    return quotient[-1]


def _plan(
    formula: Callable[[Sequence[Jet], fmpq, Route], Jet],
    box: Box,
    bits: int,
    order: int,
    second: bool = False,
    moving: int | None = None,
) -> Plan:
    rates = box.middle().corner(True)
    unit = _unit(rates)

    def guard(route: Route) -> int:
        return route.guard - order * route.radius

    def cost(route: Route, size: Size) -> Cost:
        return route.cost(size, order, second).plus(size.cost(order, 40, 20))

    route, *others = routes(box, Sketch([rate * unit for rate in rates]), moving)
    if others:
        route = min(route, *others, key=lambda x: cost(x, Size(bits + guard(x))).seconds)

    def evaluate(ring: Ring) -> Jet:
        return formula(box.models(ring, unit), unit, route)

    return Plan(evaluate, lambda size: cost(route, size), guard(route))


def routes(box: Box, sketch: Sketch, moving: int | None) -> list[Route]:
    """Those that are valid all over the box."""
    bottom, top, _, rising, falling = box.corner(True)
    level = box.alike(RISING, FALLING, moving)
    equal = level and box.alike(BOTTOM, TOP, moving) and box.alike(TOP, RISING, moving)
    if equal or not (rising and falling):
        return [ContinuedFraction(sketch, KEEP, level)]
    if not (bottom and top):
        return [ContinuedFraction(sketch, CHANGE)]
    if max(sketch.steps) < _LAYER_RATIO * min(sketch.steps):
        return [Series(sketch)]
    return [Series(sketch), Layer(sketch)]


def _unit(rates: Sequence[fmpq]) -> fmpq:
    """A factor that brings the largest rate into about (1/2, 1], and short rates to few bits."""
    whole = fmpz(1)
    if all(rate.q.bit_length() < _SHORT for rate in rates):
        whole = common_denominator(rate.q for rate in rates)
    return whole * fmpq(2) ** -math.ceil(log2(max(rates) * whole))
