"""One finite chain, and the choice of its states. Nothing here needs trust."""

import math
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ladderfpp._bounds.front.proof import Moves, Proof, Rules
from ladderfpp._kernels.front import moves
from ladderfpp._kernels.search.integers import Integers
from ladderfpp._kernels.search.sweeps import push
from ladderfpp._kernels.search.table import Table
from ladderfpp._search import tuning
from ladderfpp._search.bracket import Speed
from ladderfpp._search.growing import carried, in_order, tidy, waves
from ladderfpp._search.lists import gathered, packed
from ladderfpp._search.potentials import Potentials
from ladderfpp._search.solver import Vector, quietly
from ladderfpp._search.tuning import GROWTH, LONG_LIST
from ladderfpp._work.costs import Cost
from ladderfpp.checker import WINDOW


class Chain:
    """`bound` is the best that any of its lists has proved, and `proof` is what proves it.

    It counts its own work. What a round takes beyond its estimate is added to the cost of the next.
    """

    @quietly
    def __init__(self, rules: Rules, cap: int) -> None:
        self.rules = rules
        self.bound = Fraction(-1)  # until the first refinement
        self.spread: Speed = math.inf  # of the drifts
        self.complete = False  # whether no move leaves the list
        self.decays = tuning.FRONT_DECAYS  # the range allowed to them
        self._seeds = packed(rules.front.seeds()[:cap] or [0])
        self._spent = self._sweeps = self._steps = 0.0
        self._begin_round(0)
        self._adopt(self._seeds, Integers(len(self._seeds)), 0)
        self._build()

    @property
    def is_weary(self) -> bool:
        """Whether this round has taken all that it may."""
        return self._spent > self._allowed

    def cost(self, states: float) -> Cost:
        """Of one round with that many states, if it goes as the last one did."""
        debt = max(self._spent - self._paid, 0)
        if states <= len(self.table) or self.complete:
            return Cost(debt + 30 * tuning.FRONT_STEP)
        rounds = 1 if states <= (GROWTH + 1) * len(self.table) else GROWTH / (GROWTH - 1)
        deeper = min(max(states / len(self.table), 1) ** 0.1, 2)  # such states have more moves
        seconds = self._listing(states) + self._solving(states, self._sweeps, self._steps)
        return Cost(rounds * deeper * seconds + debt, states * (200 + 10 * self._degree * deeper))

    def advance(self, size: int, tolerance: Fraction) -> bool:
        """One round: grow to `size` states, and solve. False if refinement has stalled."""
        self._paid = self._spent
        self._begin_round(self.cost(size).seconds)
        while True:
            older = len(self.table)
            step = size if size <= (GROWTH + 1) * older else GROWTH * older
            if step > older and not self.complete:
                self._grow(step)
            improving = self.solve(tolerance)
            if step == size or self.complete or self.is_weary:
                break
        if len(self.table) > LONG_LIST:
            self.rest()
        return improving

    def solve(self, tolerance: Fraction) -> bool:
        """Refine until the drifts are within about `tolerance`. False if that has stalled."""
        while self.spread > 2 * tolerance:
            if not self.refine(tolerance):
                return False
        return True

    @quietly
    def refine(self, tolerance: Fraction) -> bool:
        """Bring the drifts toward one value, to within `tolerance`. False if that has stalled."""
        potentials = self._potentials
        if not potentials or (potentials.sweeps and self.is_weary):
            return False
        sweeps, steps = potentials.sweeps, potentials.steps
        if not potentials.refine(tolerance):
            return False
        self._count(potentials.sweeps - sweeps, potentials.steps - steps)
        self._values, self._bits = potentials.values, potentials.bits
        least, greatest = potentials.least, potentials.greatest
        self.spread, fast = greatest - least, self.rules.front.fast
        if self.bound < 0 or (greatest < self.bound if fast else least > self.bound):
            self.bound = greatest if fast else max(least, Fraction(0))
            lists = self.table.states, self._values, self._bits
            self.proof = Proof(self.rules.lemma, self.rules.symmetries, *lists)
        return True

    def rest(self) -> None:
        """Free what only `refine` needs."""
        self._potentials: Potentials | None = None
        tidy(self.table)

    @quietly
    def resume(self, proof: Proof, bound: Fraction) -> None:
        """Go on from a rechecked list, if it is further on and was made by the same rules."""
        better = bound <= self.bound if self.rules.front.fast else bound >= self.bound
        if better and proof.symmetries == self.rules.symmetries:
            self.proof, self.bound = proof, bound
            listed = Table(proof.states)
            listed.extend(self._seeds)
            if len(listed) == len(proof.states):  # or it was made for a cap below the seeds
                self._adopt(proof.states, proof.potentials, proof.bits)
                middle = len(self.table) // 2
                sample = Moves(self.rules, self.table, middle, min(middle + 32, len(self.table)))
                self._degree, self._derivation = sample.degree, sample.seconds

    def _adopt(self, states: NDArray[np.uint64], values: Integers, bits: int) -> None:
        self.table, self._values, self._bits = Table(states), values, bits
        self._guess = np.nan_to_num(values.floats(bits), posinf=0, neginf=0)
        self._waiting: Vector = np.zeros(len(states))  # the mass that the next sweep moves on
        self._visits: Vector | None = None
        self.rest()

    # Counting

    def _begin_round(self, seconds: float) -> None:
        factor, extra = tuning.FRONT_OVERRUN
        self._paid, self._allowed = self._spent + seconds, self._spent + factor * seconds + extra

    def _listing(self, states: float) -> float:
        """The seconds for choosing the states and their moves, which are derived about twice."""
        each = 1.8 * self._derivation + tuning.FRONT_LISTED
        return states * each * _crowding(states) + 30 * tuning.FRONT_STEP

    def _solving(self, states: float, sweeps: float, steps: float) -> float:
        each = (self._degree + 4) * tuning.FRONT_SWEPT
        return sweeps * states * each * _crowding(states) + steps * tuning.FRONT_STEP

    def _count(self, sweeps: float, steps: float) -> None:
        self._sweeps, self._steps = self._sweeps + sweeps, self._steps + steps
        self._spent += self._solving(len(self.table), sweeps, steps)

    # Choosing states

    @quietly
    def _grow(self, size: int) -> None:
        self.rest()
        older = len(self.table)
        if self._visits is None:
            self._visits = self._stationary_law(Moves(self.rules, self.table))
        worths, decays = self._worths(size)
        propose = partial(moves.proposals, self.rules.front, self.table, worths, decays)
        for first in waves(self.table, size, self._visits, 1, propose, tuning.FRONT_WAVES):
            if first < len(self.table) < size:
                worths[first : len(self.table)] = worths[self._parents(first, first)[0]]
        del worths, propose
        self.complete, self._visits = len(self.table) == older, None
        self._build()

    def _worths(self, size: int) -> tuple[Vector, Vector]:
        """The potentials tell the effect of each state's last vertex. Write it as the state's worth
        times the decay for its distance: then states that extend it have about the same worth."""
        parents, distances = self._parents(0, len(self.table))
        logs = np.log(abs(self._values.floats(self._bits, parents)))
        steps, changes = distances - distances[parents].astype(float), logs - logs[parents]
        telling = np.isfinite(changes) & (steps > 0)
        slope = np.median(changes[telling] / steps[telling]) if telling.sum() > 10 else -1
        decays = np.clip(np.exp(slope), *self.decays) ** np.arange(WINDOW)
        worths = np.exp(logs) / decays[distances]
        known = (worths > 0) & (worths < math.inf)
        usual = np.median(worths[known]) if known.any() else 1
        worths = np.where(known, worths / usual, 0) + tuning.FRONT_LEAST_WORTH
        worths[parents == np.arange(len(parents))] = 1
        return np.pad(worths, (0, size - len(worths))), decays

    def _parents(self, first: int, older: int) -> list[NDArray[Any]]:
        task = partial(moves.parents, self.rules.front, self.table, older)
        return gathered(
            lambda start, stop: task(first + start, first + stop), len(self.table) - first
        )

    # Solving

    def _build(self) -> None:
        """Sweeps converge faster if most moves lead to earlier states, so the list is sorted."""
        ranks = gathered(partial(moves.ranks, self.rules.front, self.table), len(self.table))
        self.table, order = in_order(self.table, ranks.pop())
        self._waiting, self._guess = carried(self._waiting, order), carried(self._guess, order)
        self._values, self._bits, self.spread = Integers(len(order)), 0, math.inf
        del order
        tidy(self.table)
        found = Moves(self.rules, self.table)
        tidy(self.table)
        self._degree, self._derivation = found.degree, found.seconds
        self._sweeps = self._steps = 0
        self._spent += self._listing(len(self.table))
        self._visits = self._stationary_law(found)
        self._potentials = Potentials(found, self._visits, self._guess)

    def _stationary_law(self, found: Moves) -> Vector:
        """The share of the visits to each state, to a small factor even where it is tiny."""
        waiting = self._waiting
        visits, before = np.zeros((2, len(waiting)))
        # Every seed gets some mass, so that the list grows out of any class that traps the chain.
        waiting[self.table.extend(self._seeds)] += waiting.max() * 1e-6 or 1
        for _ in range(40):
            kept = waiting / 4  # against periodicity
            for _ in range(4):
                push(found.starts, found.targets, found.weights, waiting, visits)
            waiting += kept
            waiting /= waiting.sum() or 1
            self._count(4, 1)
            visits /= visits.sum() or 1
            if np.count_nonzero(visits > 1.2 * before) <= np.count_nonzero(visits) // 50:
                break
            visits, before = before, visits
        return visits + 1e-200


def _crowding(states: float) -> float:
    """Long lists overflow the caches."""
    return math.pow(max(states / LONG_LIST, 1), 0.07)
