"""Sequences of ever larger chains, each chosen by how the last one fared. Nothing needs trust."""

import math
from fractions import Fraction
from typing import NamedTuple

from ladderfpp._bounds.columns import costs, grids
from ladderfpp._bounds.columns.chain import Chain
from ladderfpp._bounds.columns.grids import Grids
from ladderfpp._bounds.columns.model import Model
from ladderfpp._bounds.columns.sweep import Sweep
from ladderfpp._bounds.comparison import SECONDS_PER_VALUE
from ladderfpp._search import tuning
from ladderfpp._work.costs import Cost


class Plan(NamedTuple):
    """So many rows, and so many cells of the grid to the scale, or 0 for the laws' own times."""

    rows: int
    cells: int


class Course:
    """Chains that round up, or down, on even grids or on the `lattice` of finite laws.

    A plan is worth its while from some number of states on: below it, rounding loses more than the
    finer grid or the further row gains. That is taken to be `_factor` times `_weight(plan)`.
    """

    def __init__(self, model: Model, up: bool, lattice: Grids | None = None) -> None:
        self.model, self.up, self.lattice = model, up, lattice
        self._rows = range(model.fewest_rows if up else model.fewest_groups, model.graph.sites + 1)
        self.plan = Plan(self._rows[:2][-1], 0 if lattice else 2)
        self.chain: Chain | None = None
        self._factor = tuning.COLUMNS_FIRST_FACTOR
        self._values = float(lattice.most_values if lattice else 2)  # for each cell, if any
        entries = 1 if up else model.sweep().entries  # long states come in shorter lists
        self._share = min(tuning.COLUMNS_USUAL_ENTRIES / entries, 1)
        self._known = 3.0  # states, for each listed one

    def is_ready(self, size: float) -> bool:
        """Whether there would be a few states for each edge."""
        return size * self._share >= 3 * len(self._sweep(self.plan).order)

    def cost(self, size: float) -> Cost:
        plan = self._next(size := size * self._share)
        values = self._values * (plan.cells or 1)
        grid = Cost(2 * plan.cells * self._values * len(self.model.kinds) * SECONDS_PER_VALUE)
        return costs.of_rounded(self._sweep(plan), size, values, self._known).plus(grid)

    def grow(self, size: int) -> Chain | None:
        """The chain with about so many states, unless it cannot be closed."""
        plan, model = self._next(size := int(size * self._share)), self.model
        if plan != self.plan or not self.chain:
            self.chain = None  # its memory first
            times = self.lattice or grids.even_grids(model.kinds, model.scale, plan.cells, self.up)
            self.plan, self._values = plan, times.most_values / (plan.cells or 1)
            self.chain = model.rounded_chain(plan.rows, times, self.up)
            self._factor = math.inf
        chain = self.chain
        most = tuning.COLUMNS_OVERFLOW * size + tuning.COLUMNS_ROOTS * len(chain.layers)
        closed = chain.grow(size, most)
        bearable = self._bearable(plan)
        ratio = max(chain.rounded, 0) / bearable if closed else math.inf
        # The more is rounded, the more states it takes to change that.
        ratio = min(max(ratio ** (tuning.COLUMNS_ELASTICITY + 6 * bearable), 1 / 8), 8)
        self._factor = min(self._factor, ratio * chain.size / self._weight(plan))
        self._known = chain.known / chain.size
        if not closed:
            self.chain = None
        return self.chain

    def tolerance(self) -> Fraction:
        """About the relative error of the last chain, apart from that of the rows left out."""
        assert self.chain
        cells = self.plan.cells
        return Fraction(max(self.chain.rounded, 0)) + (Fraction(1, 4 * cells**2) if cells else 0)

    def _next(self, size: float) -> Plan:
        plans = []
        for count in (rows for rows in self._rows if -2 < rows - self.plan.rows < 3):
            plan = Plan(count, 0)
            if not self.lattice:
                cells = (size / self._factor / self._weight(plan)) ** (1 / self._dimension(plan))
                plan = Plan(count, max(int(min(cells, math.sqrt(size))), 2))
            plans.append(plan)
        affordable = [plan for plan in plans if self._factor * self._weight(plan) <= size]
        return min(affordable or plans[:1], key=self._error)

    def _sweep(self, plan: Plan) -> Sweep:
        return self.model.sweep(plan.rows if self.up else None)

    def _vertices(self, plan: Plan) -> int:
        merged = 0 if self.up else self.model.graph.sites - plan.rows
        return max(max(map(len, self._sweep(plan).frontiers)) - merged, 2)

    def _dimension(self, plan: Plan) -> float:
        """The power of the cells by which the states grow."""
        return math.pow(self._vertices(plan) - 0.5, tuning.COLUMNS_DIMENSION[self.up])

    def _weight(self, plan: Plan) -> float:
        if self.lattice:
            return math.pow(tuning.COLUMNS_PER_ROW_FINITE, plan.rows - 2)
        coarsest = math.pow(tuning.COLUMNS_PER_VERTEX, self._vertices(plan) - 2)
        return coarsest * math.pow(plan.cells or 1, self._dimension(plan))

    def _error(self, plan: Plan) -> float:
        coarseness = tuning.COLUMNS_COARSENESS[self.up] / plan.cells**2 if plan.cells else 0
        share = plan.rows / self.model.graph.sites
        if self.up:
            density = len(self._sweep(plan).order) / len(self.model.graph.edges) / share
            sparseness = tuning.COLUMNS_SPARSENESS * max(1 - density, 0)
            return coarseness + sparseness + tuning.COLUMNS_NARROWNESS / plan.rows
        return 1 - math.sqrt(share) / (1 + coarseness / share)

    def _bearable(self, plan: Plan) -> float:
        """The share of the mass that may be rounded."""
        if not plan.cells:
            return tuning.COLUMNS_BEARABLE_FINITE
        share = tuning.COLUMNS_BEARABLE[self.up] / plan.cells**2
        return min(share, tuning.COLUMNS_MOST_ROUNDED[self.up])
