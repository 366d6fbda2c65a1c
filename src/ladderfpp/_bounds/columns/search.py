"""The search for a proof: first bounds at once, then rounded chains, or the complete one."""

import math
import sys
from collections.abc import Sequence
from fractions import Fraction
from functools import partial, reduce

from ladderfpp._bounds.columns import costs, grids, layout
from ladderfpp._bounds.columns.chain import Chain
from ladderfpp._bounds.columns.courses import Course
from ladderfpp._bounds.columns.grids import Grids
from ladderfpp._bounds.columns.model import Model
from ladderfpp._bounds.columns.proof import Proof
from ladderfpp._graphs.graph import Graph
from ladderfpp._search import tuning
from ladderfpp._search.bracket import Bracket, Section
from ladderfpp._search.effort import Effort
from ladderfpp._search.solver import parallel
from ladderfpp._work import limits
from ladderfpp._work.costs import Cost


class Columns(Bracket):
    """Bounds on the speed of a connected strip with any laws. `size` counts all lists of a chain.

    With `lower_only` it seeks no upper bound on the speed.
    """

    def __init__(self, graph: Graph, effort: Effort, lower_only: bool = False) -> None:
        self.graph, self.effort, self.lower_only = graph, effort, lower_only
        self._slow: Section | None = None
        self._fast: Section | None = None
        self._courses: dict[Course, Fraction | float] = {}  # with the best speed of each
        self._complete: Chain | None = None
        self._needed = math.inf  # states of the complete chain, by a forecast
        self._values = 1  # of an edge in that chain, at most
        self._tried = 0  # states of the courses
        limits.run(
            self._begin, costs.of_beginning(graph), "a first bound on the speed", tuning.PATIENCE
        )

    @property
    def enough(self) -> float:
        """The size at which the complete chain is tried, whose states are far cheaper."""
        cost, effort = self._complete_cost(), self.effort
        if self._needed > effort.cap or (effort.is_default and cost.seconds > effort.seconds / 2):
            return math.inf
        return self._needed * self._values / tuning.COLUMNS_HEAD_START

    def cost(self, size: float) -> Cost:
        if size >= self.enough:
            return self._complete_cost()
        cost = reduce(Cost.plus, (course.cost(size) for course in self._ready(size)), Cost(0))
        return cost.times(1 if size <= tuning.COLUMNS_LEAP * self._tried else 1.5)

    def grow(self, size: int) -> None:
        if size >= self.enough:
            self._try_complete(min(tuning.COLUMNS_OVERFLOW * self._needed, self.effort.cap))
        if not self.exhausted:
            self._advance(size)
        self.size = max(self.size, size)

    def sections(self) -> list[Section]:
        both = [self._slow] if self._slow is self._fast else [self._slow, self._fast]
        return [section for section in both if section]

    def resume(self, sections: Sequence[Section]) -> None:
        """The lists are made anew in most rounds, so only their bounds and their size are kept."""
        for section in sections:
            if isinstance(section.proof, Proof) and not section.tubes:
                self._keep(section)
                self.size = max(self.size, min(section.proof.size, self.effort.cap - 1))

    def _begin(self) -> None:
        self._model = model = Model(self.graph)
        means = grids.mean_grids({model.laws[index] for index in model.cycle})
        self._first(model.complete_chain(layout.sweep_of(self.graph, model.cycle), means))
        if not model.scale:  # times of 0 lead forward
            self.exhausted = True
            return
        sides = [True] if self.lower_only else [True, False]
        if lattice := grids.near_grids(model.kinds):
            self._forecast(lattice)
            moved = lattice.low != lattice.high and (self.effort.digits or 0) > sys.float_info.dig
            if moved and (exact := grids.exact_grids(model.kinds)):
                self.exhausted = False
                self._forecast(lattice := exact)
        if self.exhausted:
            return
        few = lattice and self._values <= max(tuning.COLUMNS_FEW_VALUES, lattice.longest / 4)
        if lattice and few and self._is_fine(lattice.low):
            self._courses |= {Course(model, up, lattice): 0 for up in sides}
        if not (lattice and self._courses) or lattice.longest > tuning.COLUMNS_SHORT_TIMES:
            self._courses |= {Course(model, up): 0 for up in sides}
        if not self.lower_only:
            crossing = sum(edge.offset[0] for edge in self.graph.edges)
            times = grids.first_grids(model.kinds, model.scale, crossing)
            self._first(model.rounded_chain(model.fewest_groups, times, up=False))
        self.size = min(tuning.COLUMNS_FIRST_SIZE, self.effort.cap)
        self._advance(self.size)

    def _is_fine(self, unit: Fraction) -> bool:
        """Beside huge times, a unit may be too coarse for the usual ones."""
        return unit <= 2 * self._model.scale

    def _first(self, chain: Chain) -> None:
        """A chain with no more states than it must have."""
        if chain.grow(0, tuning.COLUMNS_ROOTS * len(chain.layers)):
            self._keep(self._solved(chain, self.effort.goal / 4))

    def _forecast(self, lattice: Grids) -> None:
        """Count the complete chains of ever more rows while they are short, and extrapolate."""
        model, self._values = self._model, lattice.most_values
        most = tuning.COLUMNS_PILOT_MOVES / self._values
        if self.lower_only:
            lattice = lattice._replace(low=Fraction(0))
        self._complete, counts = model.complete_chain(model.sweep(), lattice), [1, 1]
        for rows in range(model.fewest_rows, self.graph.sites):
            pilot = model.complete_chain(model.sweep(rows), lattice)
            if not pilot.grow(0, most):
                ratio = max(counts[-1] / counts[-2], most / counts[-1], self._values**2)
                self._needed = counts[-1] * ratio ** (self.graph.sites - rows + 1)
                return
            counts.append(pilot.size)
        self._needed = counts[-1] ** 2 / counts[-2]
        self._try_complete(min(most, self.effort.cap))

    def _try_complete(self, most: float) -> None:
        chain = self._complete
        assert chain
        if chain.grow(0, most):
            self._keep(self._solved(chain, self.effort.goal / 4))
            self.size, self._needed = chain.size, math.inf
            self.exhausted = self._is_fine(chain.comparison.high)
        elif chain.size > most:
            self._needed = max(self._needed, tuning.COLUMNS_SETBACK * most)
        else:
            self._needed = math.inf

    def _complete_cost(self) -> Cost:
        if not self._complete:
            return Cost(math.inf)
        return costs.of_complete(self._complete.sweep, self._needed, self._values, self.effort.goal)

    def _advance(self, size: int) -> None:
        """A course learns from each chain, so it takes no great leaps."""
        if size > max(tuning.COLUMNS_LEAP * self._tried, tuning.COLUMNS_FIRST_SIZE):
            self._advance(size // 3)
        self._tried, courses = size, self._ready(size)
        found = parallel([partial(self._run, course, size) for course in courses])
        for course, section in zip(courses, found, strict=True):
            if section:
                self._keep(section)
                quality = section.lower if course.up else 1 / section.upper
                self._courses[course] = max(self._courses[course], quality)
        if size >= tuning.COLUMNS_TELLING:
            best = {up: max((q for c, q in self._courses.items() if c.up == up), default=0)
                    for up in (False, True)}  # fmt: skip
            self._courses = {c: q for c, q in self._courses.items() if q in (0, best[c.up])}

    def _ready(self, size: float) -> list[Course]:
        return [course for course in self._courses if course.is_ready(size)]

    def _run(self, course: Course, size: int) -> Section | None:
        if not (chain := course.grow(size)):
            return None
        error = course.tolerance()
        if self.upper != math.inf and self.lower:
            error = min(error, Fraction(self.gap / self.upper))
        return self._solved(
            chain, max(error / tuning.COLUMNS_SLACK_OF_DRIFTS, self.effort.goal / 8)
        )

    def _solved(self, chain: Chain, tolerance: Fraction) -> Section:
        drifts, proof = chain.solve(tolerance)
        return Section(*chain.comparison.speeds(self.graph, drifts.least, drifts.greatest), proof)

    def _keep(self, section: Section) -> None:
        if section.lower > self.lower:
            self._slow, self.lower = section, section.lower
        if section.upper < self.upper:
            self._fast, self.upper = section, section.upper
