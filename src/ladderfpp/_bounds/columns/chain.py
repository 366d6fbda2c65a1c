"""One finite chain over a sweep, and the choice of its states. Nothing here needs trust.

Mass is carried round the column, edge by edge. The states that get the most of it are listed, and
the others are rounded until they are listed, or until enough mass has gathered on the way.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ladderfpp._bounds.columns.proof import Drifts, Proof, Roundings, drifts
from ladderfpp._bounds.columns.sweep import MOST_DIGITS, Indices, Moves, Sweep
from ladderfpp._bounds.comparison import Comparison
from ladderfpp._kernels.columns import rounding
from ladderfpp._kernels.columns.states import States
from ladderfpp._kernels.search.integers import Integers
from ladderfpp._search import tuning
from ladderfpp._search.solver import Vector, dot, fixed_point, quietly
from ladderfpp.checker import MAX_BITS

_LEAST_ESCAPE = 1e-13  # from the likeliest column, as far as floats can tell


class Rule(NamedTuple):
    """How the states of one frontier are rounded, as `rounding.parents` takes it."""

    up: bool
    levels: NDArray[np.int64]
    old: int
    allowances: NDArray[np.int64]
    onward: NDArray[np.uint8]
    losses: Vector  # of rounding by each level, roughly, for a unit of mass


class Layer:
    """The states after one edge. Those `listed` have moves, and `images` gives the place in that
    list of every state, once rounded."""

    def __init__(self, vertices: int, digits: int) -> None:
        self.states = States(vertices, digits)
        self.listed: Indices = np.empty(0, np.int32)
        self.images: Indices = np.empty(0, np.int32)
        self._parents: Indices = np.empty(0, np.int32)
        self._levels = np.empty(0, np.uint8)
        self.roots: Indices = np.empty(0, np.int32)  # as places in the list
        self._least = -5.0  # the logarithm of the loss for which a state is listed
        self.rounded = 0.0  # the share of the mass

    def list_all(self) -> None:
        self.listed = self.images = np.arange(len(self.states), dtype=np.int32)

    def settle(self, mass: Vector, room: int, rule: Rule) -> Vector:
        """List up to `room` more states, and any roots. Return the mass of the listed states."""
        self._link(rule)
        unlisted = self._unlisted()
        order = unlisted[np.argsort(self._levels[unlisted], kind="stable")]
        arrivals = _longer(mass, len(self.states))
        kept, mass = self._heaviest(order, arrivals, room, rule.losses)
        self._list(kept)
        self.rounded = 1 - arrivals[self.listed].sum() / arrivals.sum()
        self.images = np.full(len(self.states), -1, np.int32)
        self.images[self.listed] = np.arange(len(self.listed))
        rounding.inherit(order, self._parents, self.images)
        return mass[self.listed]

    def _heaviest(
        self, order: Indices, arrivals: Vector, room: int, losses: Vector
    ) -> tuple[Indices, Vector]:
        """Nearly `room` states whose rounding would lose most, and the mass if they are kept."""

        def gather(least: float) -> tuple[Indices, Vector]:
            mass = arrivals.copy()
            heavy = np.exp2(least) / losses
            return rounding.gather(order, self._parents, self._levels, heavy, mass), mass

        if room >= len(order) or not room:
            return gather(-math.inf if room else math.inf)
        low, high, step, best = -math.inf, math.inf, 1.0, None
        while True:  # bisection, from where it last ended
            found = gather(self._least)
            if len(found[0]) > room:
                low = self._least
            else:
                high, best = self._least, found
            if best and (len(best[0]) > 0.9 * room or high - low < 0.05 or high < -1000):
                return best
            self._least, step = (
                min(max((low + high) / 2, self._least - step), self._least + step),
                2 * step,
            )

    def roundings(self, moves: Moves) -> Roundings:
        unlisted = self._unlisted()
        unlisted = unlisted[moves.reach(len(self.states))[unlisted]]
        return Roundings(self.states, unlisted, self.listed[self.images[unlisted]])

    def _list(self, indices: Indices) -> None:
        self.listed = np.concatenate((self.listed, indices))

    def _unlisted(self) -> Indices:
        flags = np.ones(len(self.states), bool)
        flags[self.listed] = False
        return np.flatnonzero(flags).astype(np.int32)

    def _link(self, rule: Rule) -> None:
        """Give a parent to each unlisted state, and list the roots."""
        chosen = self._unlisted()
        chosen = chosen[chosen >= len(self._parents)]
        while len(chosen):
            known = len(self.states)
            parents, levels = rounding.parents(self.states, chosen, *rule[:-1])
            self._parents, self._levels = (
                _longer(array, known) for array in (self._parents, self._levels)
            )
            self._parents[chosen], self._levels[chosen] = parents, levels
            roots = chosen[parents == chosen]
            self.roots = np.append(self.roots, len(self.listed) + np.arange(len(roots), dtype="i4"))
            self._list(roots)
            chosen = np.arange(known, len(self.states), dtype=np.int32)


class Chain:
    """layers[k] is after the k-th edge, so that the last layer is that of a whole column.

    With no rules nothing is rounded, and the chain is of use only once it is closed.
    """

    def __init__(self, sweep: Sweep, comparison: Comparison, rules: Sequence[Rule] = ()) -> None:
        self.sweep, self.comparison, self.rules = sweep, comparison, rules
        self._steps = sweep.steps([grid for _, grid in comparison.sweep])
        longest = max(int(step.times[-1]) for step in self._steps)
        self._start(min(len(f"{longest * max(map(len, sweep.frontiers)) + 1:x}"), MOST_DIGITS))

    @property
    def size(self) -> int:
        return sum(len(layer.listed) for layer in self.layers)

    @property
    def known(self) -> int:
        return sum(len(layer.states) for layer in self.layers)

    @property
    def rounded(self) -> float:
        """The share of the mass that is rounded after an edge, on average."""
        return sum(layer.rounded for layer in self.layers) / len(self.layers)

    @property
    def is_complete(self) -> bool:
        return self.size == self.known

    @quietly
    def grow(self, size: int, most: float) -> bool:
        """Aim at so many states. Return whether every move has a target, with `most` at most."""
        while True:
            try:
                if self.rules:
                    self._choose(size, most)
                return self._close(most)
            except OverflowError:
                if (digits := self.layers[0].states.digits) == MOST_DIGITS:
                    return False
                self._start(digits + 1)

    @quietly
    def solve(self, tolerance: Fraction) -> tuple[Drifts, Proof]:
        """Potentials that bring the drifts within the tolerance, times the greatest, if they can.

        Floats solve the Poisson equation roughly, the exact pass measures what is left, and floats
        solve for that in turn.
        """
        images = [layer.images for layer in self.layers]
        potentials, bits = Integers(len(self.layers[-1].listed)), tuning.COLUMNS_FIRST_BITS
        best = drifts(self.moves, images, potentials, bits)
        while best.greatest - best.least > tolerance * best.greatest and bits < MAX_BITS:
            wanted = min(tolerance * best.greatest / (best.greatest - best.least), Fraction(1))
            accuracy = max(float(wanted) / tuning.COLUMNS_MARGIN, tuning.COLUMNS_GAIN)
            # The correction is in units of the spread, which the floors must stay far below.
            whole = float(best.spread * 2**bits)
            shift = max(12 - math.frexp(accuracy * max(whole, 1))[1], 0)
            shift = min(shift, MAX_BITS - bits)
            better = potentials.refined(
                shift, self._poisson(best.places, accuracy) * (whole * 2.0**shift)
            )
            found = drifts(self.moves, images, better, bits + shift)
            gain = (found.greatest - found.least) / (best.greatest - best.least)
            if gain < 1:
                best, potentials, bits = found, better, bits + shift
            if gain > tuning.COLUMNS_STALL:
                break
        roundings = list(map(Layer.roundings, self.layers, self.moves))
        listed = self.layers[-1].listed
        return best, Proof(
            self.comparison, self.sweep, roundings, listed, potentials, bits, self.size
        )

    def _start(self, digits: int) -> None:
        self.layers = [Layer(len(frontier), digits) for frontier in self.sweep.frontiers[1:]]
        self.moves = list(map(Moves, self._steps))
        column = self.layers[-1]
        column.states.extend(np.zeros((1, column.states.entries), np.uint64))
        column.list_all()
        self._mass = np.ones(1)

    def _derive(self, k: int, most: float = 2**40) -> bool:
        """About so many moves over the k-th edge, of states new in the list, if there are any."""
        before, rows = self.layers[k - 1], self.moves[k]
        if len(chosen := before.listed[len(rows) :][: int(most / len(rows.step.times)) + 1]):
            rows.derive(before.states, chosen, self.layers[k].states)
        return len(chosen) > 0

    def _choose(self, size: int, most: float) -> None:
        """Go round the column, and list some more states each time."""
        start = max(self.size, len(self.layers))
        if size <= start:
            return
        trips = math.ceil(math.log(size / start, tuning.COLUMNS_GROWTH))
        for left in range(trips - 1, -1, -1):
            goal = size / tuning.COLUMNS_GROWTH**left
            mass = self._mass
            if len(roots := self.layers[-1].roots):  # so that the list grows out of any trap
                mass[roots] += tuning.COLUMNS_ROOT_MASS / len(roots)
            listed = self.size
            lacking = [len(layer.states) - len(layer.listed) + 1 for layer in self.layers]
            ahead = sum(lacking)
            for k, (layer, rows) in enumerate(zip(self.layers, self.moves, strict=True)):
                if listed > most:
                    return
                self._derive(k)
                ahead, lack = ahead - lacking[k], len(layer.states) - len(layer.listed) + 1
                room = int(max(goal - listed, 0) * lack / (lack + ahead))
                mass = rounding.push(rows.targets, rows.step.chances, mass, len(layer.states))
                listed -= len(layer.listed)
                mass = layer.settle(mass, room, self.rules[k])
                listed += len(layer.listed)
            mass += _longer(self._mass, len(mass)) / 8  # against periodicity
            self._mass = mass / mass.sum()
            if self.is_complete and len(self.moves[0]) == len(mass):
                return

    def _close(self, most: float) -> bool:
        """Follow the moves of all listed states, and list no more than is unavoidable."""
        trips = tuning.COLUMNS_CLOSING_STEPS // len(self.layers) + tuning.COLUMNS_CLOSING_TRIPS
        while any(len(m) < len(self.layers[k - 1].listed) for k, m in enumerate(self.moves)):
            if (trips := trips - 1) < 0:
                return False
            room = most - self.size
            for k, layer in enumerate(self.layers):
                if room < 0:
                    return False
                before, rounded = len(layer.listed), layer.rounded
                if not self.rules and self._derive(k, max(room, most / 4)):
                    layer.list_all()
                elif self._derive(k):
                    layer.settle(np.ones(len(layer.states)), 0, self.rules[k])
                room, layer.rounded = room + before - len(layer.listed), rounded
        self._mass = _longer(self._mass, len(self.layers[-1].listed))
        return True

    def _poisson(self, rewards: Vector, accuracy: float) -> Vector:
        """A potential whose mean change over a column evens out the rewards.

        Where one column of times is nearly sure, the chain mixes slowly. So each pass sums what is
        left along the whole path that this column would take, time after time.
        """
        weights = self._mass if self.rules else np.full(len(rewards), 1 / len(rewards))
        usual, chance = np.arange(len(rewards)), 1 - _LEAST_ESCAPE
        for layer, rows in zip(self.layers, self.moves, strict=True):
            usual = layer.images[rows.targets[usual, rows.step.chances.argmax()]]
            chance *= rows.step.chances.max()

        def step(x: Vector, damping: float = tuning.COLUMNS_DAMPING) -> None:
            change, ahead, power = x, usual, chance
            for layer, rows in zip(reversed(self.layers), reversed(self.moves), strict=True):
                change = rounding.pull(rows.targets, rows.step.chances, change.take(layer.images))
            change += rewards - x
            change -= dot(weights, change)
            while power > 1e-15:
                change += power * change[ahead]
                ahead, power = ahead[ahead], power * power
            x += (change - dot(weights, change)) * damping

        escape = 1 - chance
        tolerance = max(accuracy, 1e-14 / escape) / escape
        memory = min(4 + 2**19 // len(rewards), tuning.COLUMNS_MEMORY)
        x, _ = fixed_point(step, 0 * rewards, tolerance, tuning.COLUMNS_MOST_PASSES, memory)
        step(x, 1)
        return x if abs(x).max() < 1e100 else 0 * rewards


def _longer(array: NDArray[Any], size: int) -> NDArray[Any]:
    return np.concatenate((array, np.zeros(size - len(array), array.dtype)))
