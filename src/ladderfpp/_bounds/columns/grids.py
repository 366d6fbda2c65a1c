"""The choice of whole times for the edges. Nothing here needs trust."""

import heapq
import math
from bisect import bisect_left
from collections.abc import Collection
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from ladderfpp._bounds import comparison
from ladderfpp._bounds.comparison import Grid
from ladderfpp._laws import Law
from ladderfpp._search import tuning

_LONGEST = 2**52  # of the times on a grid, so that sums of many fit an entry
_CLOSE = Fraction(1, 2**51)  # relative: a ratio of two floats is this close to what was meant


class Grids(NamedTuple):
    """A grid for each law, with the units in which they lie below and above them, or 0."""

    low: Fraction
    high: Fraction
    of: dict[Law, Grid]

    @property
    def longest(self) -> int:
        return max(grid.support().values[-1] for grid in self.of.values())

    @property
    def most_values(self) -> int:
        return max(len(grid.support().values) for grid in self.of.values())


def typical_time(law: Law) -> Fraction:
    """About twice the median of the positive times: 1 for the uniform law on (0, 1)."""
    if not (positive := law.tail(Fraction(0))[1]):
        return Fraction(0)
    mean = law.capped_mean(None)[1] / positive
    halvings = bisect_left(range(1, 1000), True, key=lambda k: _beyond(law, mean / 2**k, positive))
    time = 2 * mean / 2**halvings
    return _short(min(time, law.greatest or time))


def exact_grids(laws: Collection[Law]) -> Grids | None:
    """The laws themselves, if they are finite and their times are multiples of one unit."""
    times = _times(laws)
    if times is None:
        return None
    unit = Fraction(
        math.gcd(*(t.numerator for t in times)) or 1, math.lcm(*(t.denominator for t in times))
    )
    return _on_lattice(laws, unit) if max(times, default=0) <= 16 * _LONGEST * unit else None


def near_grids(laws: Collection[Law]) -> Grids | None:
    """Finite laws in the simplest ratios that their times, as floats, may stand for."""
    times = _times(laws)
    if not times:
        return None
    parts, least = 1, min(time for time in times if time > times[-1] * _CLOSE)
    for ratio in (time / least for time in times if time > least):
        for bits in range(1, 60, 2):
            near = ratio.limit_denominator(2**bits)
            if abs(near - ratio) <= _CLOSE * ratio:
                break
        if (parts := math.lcm(parts, near.denominator)) * times[-1] > _LONGEST * least:
            return _on_lattice(laws, times[-1] / _LONGEST)
    return _on_lattice(laws, least / parts)


def mean_grids(laws: Collection[Law]) -> Grids:
    """Constant times, each at least the mean, since E min(X, t) <= min(E X, t)."""
    means = {law: law.capped_mean(None)[1] for law in laws}
    unit = _short(max(means.values()) / 2**20) or Fraction(1)
    grids = {law: Grid((math.ceil(mean / unit),), (1,)) for law, mean in means.items()}
    return Grids(Fraction(0), unit, grids)


def first_grids(laws: Collection[Law], scale: Fraction, crossing: int) -> Grids:
    """Grids from below with few values, which nearly keep the least of so many times."""
    halvings = crossing.bit_length() + 1
    unit, knots = scale / 2**halvings, [0, *(2**k for k in range(halvings + 2)), _LONGEST >> 12]
    return Grids(unit, Fraction(0), {law: comparison.below(law, unit, knots, 110) for law in laws})


def even_grids(laws: Collection[Law], scale: Fraction, cells: int, up: bool) -> Grids:
    """Grids with about so many cells to the scale, and wider cells where a law is thin.

    From above, a density's values lie in the middles of the cells, where its tangents meet.
    """
    step = scale / cells
    corners = [law.least or (law.atoms[-1][0] if law.atoms else 0) for law in laws]
    if corner := min((t for t in corners if t >= step), default=0):  # so that it is on the grid
        step = _short(Fraction(corner, round(corner / step)))
    unit, grids = step / 2 if up else step, {}
    for law in laws:
        knots = _knots(law, unit, up and not law.atoms, step**2 / scale / 8, scale, cells)
        negligible = law.capped_mean(None)[1] < step / 8  # and so cheaper to charge
        build = comparison.above if up and not negligible else comparison.below
        grids[law] = build(law, unit, knots, tuning.COLUMNS_WEIGHT_BITS)
    return Grids(Fraction(0), unit, grids) if up else Grids(unit, Fraction(0), grids)


def _knots(
    law: Law, unit: Fraction, odd: bool, gap: Fraction, scale: Fraction, cells: int
) -> list[int]:
    """Halve cells while the capped mean bends by more than the gap. Far out, less care is due."""

    def knot(k: int) -> int:
        return 2 * k - 1 if odd and k else k

    @cache
    def height(k: int) -> Fraction:
        return law.capped_mean(unit * knot(k))[0]

    def split(a: int, b: int) -> None:
        if b - a > 1:
            share = Fraction(knot(middle := (a + b) // 2) - knot(a), knot(b) - knot(a))
            bend = height(middle) - height(a) - share * (height(b) - height(a))
            bend /= max(unit * knot(a) / scale, Fraction(1)) ** 2
            if bend > gap:
                heapq.heappush(heap, (-bend, a, middle, b))

    mean, ends = law.capped_mean(None)[0], [0, 1]
    while ends[-1] < _LONGEST and (mean - height(ends[-1]) > gap or unit * knot(ends[-1]) < mean):
        ends.append(2 * ends[-1])
    heap: list[tuple[Fraction, int, int, int]] = []
    found = {0, ends[-1]}
    split(0, ends[-1])
    while heap and len(found) < tuning.COLUMNS_KNOTS * cells + 2 * len(ends):
        _, a, middle, b = heapq.heappop(heap)
        found.add(middle)
        split(a, middle)
        split(middle, b)
    return sorted(map(knot, found))


def _times(laws: Collection[Law]) -> list[Fraction] | None:
    """The positive times of finite laws."""
    atoms = [law.atoms for law in laws]
    return sorted({t for law in atoms for t, _ in law or () if t}) if all(atoms) else None


def _on_lattice(laws: Collection[Law], unit: Fraction) -> Grids:
    """Each time goes to the nearest multiple. The two units then put all on the right side."""
    grids, units = {}, set()
    for law in laws:
        atoms, weights = law.atoms or (), dict[int, int]()
        total = math.lcm(*(chance.denominator for _, chance in atoms))
        for time, chance in atoms:
            value = round(time / unit)
            weights[value] = weights.get(value, 0) + int(chance * total)
            units |= {time / value} if value else set()
        grids[law] = Grid(tuple(weights), tuple(weights.values()))
    return Grids(min(units, default=unit), max(units, default=unit), grids)


def _beyond(law: Law, time: Fraction, positive: Fraction) -> bool:
    return law.tail(time)[1] >= positive / 2


def _short(number: Fraction) -> Fraction:
    """The same, or if it is too long for a file, a little more."""
    if max(number.as_integer_ratio()).bit_length() < 1000:
        return number
    unit = Fraction(2) ** (number.numerator.bit_length() - number.denominator.bit_length() - 64)
    return math.ceil(number / unit) * unit
