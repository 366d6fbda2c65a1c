"""Each quantity from Ψ, by the cheapest route, for graphs with (H): Theorem 4."""

import math
from collections.abc import Callable, Sequence

from flint import fmpq, fmpz

from ladderfpp._fluctuations.box import BOTTOM, FALLING, RISING, TOP, Box
from ladderfpp._fluctuations.fraction import ContinuedFraction
from ladderfpp._fluctuations.graph import CHANGE, KEEP, Graph, Route, Sketch
from ladderfpp._fluctuations.layer import Layer
from ladderfpp._fluctuations.plan import Plan, Size
from ladderfpp._fluctuations.series import Series
from ladderfpp._kernels.fluctuations.jets import Jet, Ring, dot
from ladderfpp._numbers import common_denominator, log2
from ladderfpp._work.costs import Cost, cheapest

_SHORT = 256  # bits of a common denominator that is worth clearing
_LEAST_RADIUS = -190  # a Sketch does not tell smaller rates apart
_LAYER_RATIO = 16  # of the two steps, below which the layer is not worth an estimate


def cumulant(order: int, bits: int, box: Box) -> Plan:
    """`bits` is the goal, by which the route is chosen."""

    def evaluate(parameters: Sequence[Jet], unit: fmpq, route: Route) -> Jet:
        ring, radius, degree = parameters[0].ring, route.radius, order - 1
        lifted = [rate.lifted(degree) for rate in parameters]
        theta, x = ring.number(0).lifted(degree, t=radius), ring.number(1).lifted(degree, xi=radius)
        graph = Graph([lifted[k] for k in box.wiring], theta, x)
        root = _fixed_point(-x * graph.stationary(route.solve(graph, False)[0])[1])
        slope = _logarithmic_slope([term.shifted(-n * radius) for n, term in enumerate(root)])
        return -slope * ring.number(unit) ** order * math.factorial(degree)

    return _plan(evaluate, box, bits, order - 1)


def residual_time(bits: int, box: Box) -> Plan:
    def evaluate(parameters: Sequence[Jet], unit: fmpq, route: Route) -> Jet:
        graph = _plain([parameters[k] for k in box.wiring])
        psi, xi = route.solve(graph, True)
        masses, mean = graph.stationary(psi)
        moments = [dot([xi[a, 0], xi[a, 1]], masses) for a in (0, 1)]
        early = graph.leaving[1] * moments[0] + graph.leaving[0] * moments[1]
        return (1 + early / mean) / graph.total * unit

    return _plan(evaluate, box, bits, 0, second=True)


def slope(index: int, bits: int, box: Box) -> Plan:
    """The speed's derivative by one parameter."""
    # A rate moves by a share of itself or, however small it is, of the lesser step.
    bottom, top, vertical, rising, falling = rates = box.corner(True)
    reach = max(rates[box.wiring.index(index)], vertical + min(rising + falling, bottom + top))
    scale = math.floor(min(log2(reach / max(rates)), 0)) - 1

    def evaluate(parameters: Sequence[Jet], unit: fmpq, route: Route) -> Jet:
        radius = route.radius + scale
        lifted = [x.lifted(1, t=radius if k == index else None) for k, x in enumerate(parameters)]
        graph = _plain([lifted[k] for k in box.wiring])
        if not all(step.lower_norm().is_positive() for step in graph.steps):  # as Lemma 5 requires
            return parameters[0] / 0
        speed = 1 / graph.stationary(route.solve(graph, False)[0])[1]
        return speed.coefficient(1).shifted(-radius)

    return _plan(evaluate, box, bits, 1, moving=index, loss=-scale)


def _plain(rates: Sequence[Jet]) -> Graph:
    return Graph(rates, rates[0] * 0, rates[0] ** 0)


def _fixed_point(function: Jet) -> list[Jet]:
    """The coefficients of t, t², ... in the series ξ that equals t function(t, ξ)."""
    powers: list[list[Jet]] = [
        [] for _ in range(function.order + 1)
    ]  # ξ^j, from its term in t^j on
    root = powers[1]
    root.append(function.coefficient(0))
    for n in range(1, function.order + 1):
        total = function.coefficient(n)
        for j in range(1, n + 1):
            if j > 1:
                powers[j].append(dot(root[: n - j + 1], powers[j - 1][n - j :: -1]))
            total += dot(
                [function.coefficient(i, j) for i in range(n - j + 1)], powers[j][n - j :: -1]
            )
        root.append(total)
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
    loss: int = 0,
) -> Plan:
    rates = box.middle().corner(True)
    unit = _unit(rates)

    def guard(route: Route) -> int:
        return route.guard - order * route.radius + loss

    def cost(route: Route, size: Size) -> Cost:
        return route.cost(size, order, second).plus(size.cost(order, 40, 20))

    found = routes(box, Sketch([rate * unit for rate in rates]), moving)
    # What cancels in the series swells a Taylor model's remainder too.
    if len(found) == 1 or found[0].guard > 100 + 12 * box.accuracy():
        route = found[-1]
    else:
        route = cheapest((cost(x, Size(bits + guard(x))), x) for x in found)[1]
    if route.radius < _LEAST_RADIUS:
        raise ValueError("these rates are out of reach: they are more than 1e50 times apart")

    def evaluate(ring: Ring) -> Jet:
        return formula(box.models(ring, unit), unit, route)

    return Plan(evaluate, lambda size: cost(route, size), guard(route))


def routes(box: Box, sketch: Sketch, moving: int | None) -> list[Route]:
    """Those that are valid all over the box."""
    bottom, top, _, rising, falling = box.corner(True)
    alike = box.alike(RISING, FALLING, moving)
    equal = alike and box.alike(BOTTOM, TOP, moving) and box.alike(TOP, RISING, moving)
    if equal or not (rising and falling):
        return [ContinuedFraction(sketch, KEEP, alike)]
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
