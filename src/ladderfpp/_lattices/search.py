"""The search on a lattice: walls from outside and flats from inside, grown side by side."""

import io
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial, reduce
from typing import Any, TypeAlias

import numpy as np

from ladderfpp import checker
from ladderfpp._bounds.particles.normals import best_normal
from ladderfpp._certificates.recheck import read
from ladderfpp._certificates.rounds import Round
from ladderfpp._certificates.subject import Subject
from ladderfpp._graphs.frame import Frame
from ladderfpp._graphs.graph import Vector
from ladderfpp._kernels.core.fpu import DefaultRounding
from ladderfpp._lattices.parts import Part, grow_to
from ladderfpp._lattices.plan import Planner
from ladderfpp._search import tuning
from ladderfpp._search.bracket import Bracket, Section, Within
from ladderfpp._search.effort import Effort, narrow
from ladderfpp._search.solver import parallel, quietly
from ladderfpp._work import limits
from ladderfpp._work.costs import Cost

# Gives function(task) for each task in order, wherever it computes them.
Mapper: TypeAlias = Callable[[Callable[[Any], Any], Sequence[Any]], Iterable[Any]]


class Survey(Bracket):
    """Parts that grow together, each to its share of the size.

    Only if it is given a `judge`, the subject at one end of the rates, does it follow the bounds.
    """

    def __init__(
        self, subject: Subject, plan: "Plan", saved: Sequence[Section], judge: Subject | None = None
    ) -> None:
        self.plan, self.judge, self.brackets = plan, judge, dict[Part, Within]()
        for part in dict.fromkeys(plan.parts):
            self.brackets[part] = part.bracket(subject, plan.effort, self.brackets.get(plan.facing))
            self.brackets[part].resume(part.own(saved))
        cap = plan.effort.cap
        resumed = min((b.size // part.share for part, b in self._growing(cap)), default=cap)
        self.size = max(
            min(tuning.FIRST_ROUND, cap) // tuning.GROWTH, int(resumed) * bool(saved), 1
        )
        self._follow()

    def cost(self, size: float) -> Cost:
        costs = (bracket.cost(part.states(size)) for part, bracket in self._growing(size))
        return reduce(Cost.plus, costs, Cost(0))

    def grow(self, size: int) -> None:
        parallel([partial(grow_to, b, part.states(size)) for part, b in self._growing(size)])
        self.size = size
        self._follow()

    def sections(self) -> list[Section]:
        return self.plan.runs + [
            s for bracket in self.brackets.values() for s in bracket.sections()
        ]

    def _growing(self, size: float) -> list[tuple[Part, Within]]:
        items = self.brackets.items()
        return [(part, b) for part, b in items if not b.exhausted and b.size < part.states(size)]

    def _follow(self) -> None:
        self.exhausted = not self._growing(self.plan.effort.cap)
        if self.judge:
            self.lower, self.upper = self.judge.speeds(self.sections())


class Plan:
    """The parts to grow, how far, and the closed forms that need no search."""

    def __init__(self, effort: Effort) -> None:
        self.effort, self.parts, self.runs = effort, list[Part](), list[Section]()
        self.facing: Any = None  # the first part, if it is the wall that the flats lie along

    def settle(self, states: int, seconds: float) -> int:
        """Fix what the default call does, and give the size to plan for."""
        self.effort = self.effort._replace(planned=states, seconds=seconds)
        return self.effort.states or states


def search(subject: Subject, effort: Effort, saved: Sequence[Section]) -> Iterator[Round]:
    """Digits are promised at each end of interval rates, so then both have walls and flats."""
    ends = [("low", "high")]
    if effort.digits and not subject.graph.is_exact:
        ends = [("low", "low"), ("high", "high")]
    surveys = []
    for inner, outer in ends:
        if _planner(subject, outer, subject.direction):
            plan = _toward(subject, effort, inner, outer)
            judge = subject._replace(graph=subject.at(outer)) if effort.digits else None
            surveys.append(Survey(subject, plan, saved, judge))
    yield from _rounds(surveys)


def shape_search(
    mapper: Mapper | None, subject: Subject, effort: Effort, saved: Sequence[Section]
) -> Iterator[Round]:
    plan = _around(subject, effort)
    if mapper is None:
        yield from _rounds([Survey(subject, plan, saved)])
        return
    sections = list(plan.runs)
    tasks = [(subject, plan.effort, part, _text(subject, part.own(saved))) for part in plan.parts]
    for text in mapper(_run_part, tasks):  # what comes from elsewhere is rechecked here
        sections += _sections(text)
        yield Round(plan.effort.cap, list(sections))


def _rounds(surveys: Sequence[Survey]) -> Iterator[Round]:
    def so_far(size: int) -> Round:
        return Round(size, [section for survey in surveys for section in survey.sections()])

    yield so_far(max(b.size for survey in surveys for b in survey.brackets.values()))
    for survey in surveys:
        yield from map(so_far, narrow([survey], survey.plan.effort))


@quietly
def _toward(subject: Subject, effort: Effort, inner: str, outer: str) -> Plan:
    plan, direction = Plan(effort), subject.direction
    normal = best_normal(subject.at(outer), direction, subject.symmetries)
    plan.parts.append(Part(normal, outer))
    planner = _planner(subject, inner, direction)
    if planner and planner.needs_fan(direction):
        states, centre = (
            plan.settle(tuning.FAN_STATES, tuning.LATTICE_SECONDS),
            planner.angle_of(normal),
        )
        angles, start = [], 0.0
        for stop, spacing, share in tuning.FAN:
            for away in np.arange(start, stop, spacing):
                angles += [(centre + away, spacing, share), (centre - away, spacing, share)]
            start = away + spacing
        plan.parts += planner.fan(angles, states) + planner.toward(direction, states)
        plan.parts += (wall._replace(at=outer) for wall in planner.walls(*tuning.FAN_WALLS))
    else:
        states = tuning.LATTICE_STATES if subject.graph.is_exponential else tuning.LAW_STATES
        if effort.is_default:
            plan.parts[0] = Part(normal, outer, tuning.LATTICE_STATES / states)
        states = plan.settle(states, tuning.LATTICE_SECONDS)
        plan.parts += planner.toward(direction, states) if planner else []
        plan.facing = plan.parts[0]
    plan.runs = planner.runs() if planner else []
    return plan


@quietly
def _around(subject: Subject, effort: Effort) -> Plan:
    plan, (tubes, walls) = Plan(effort), tuning.SHAPE_SPACING
    outer, inner = (
        _planner(subject, "high", (1, 0), (0, 1)),
        _planner(subject, "low", (1, 0), (0, 1)),
    )
    assert outer
    plan.parts += outer.walls(walls, 1)
    lists = (180 / tubes + 180 / walls) * 2 / len(outer.matrices)
    states = round(tuning.SHAPE_STATES * min(tuning.SHAPE_LISTS / lists, 1))
    states = plan.settle(states, math.inf)
    if inner:
        plan.parts += inner.fan(inner.all_around(tubes), states)
        plan.runs = inner.runs()
    return plan


def _planner(subject: Subject, at: str, *directions: Vector) -> Planner | None:
    """For a part of the graph that leads in these directions, if there is one."""
    graph = subject.at(at)
    frames = (Frame(graph, part) for part in graph.unbounded_parts())
    frame = next((frame for frame in frames if all(map(frame.spans, directions))), None)
    return Planner(subject, at, frame) if frame else None


def _run_part(task: tuple[Subject, Effort, Part, str]) -> str:
    subject, effort, part, saved = task
    plan = Plan(effort)
    plan.parts.append(part)
    with limits.one_call(), DefaultRounding():
        *_, last = _rounds([Survey(subject, plan, _sections(saved))])
    return _text(subject, last.sections)


def _text(subject: Subject, sections: Sequence[Section]) -> str:
    return "".join(subject.lines(sections))


def _sections(text: str) -> list[Section]:
    return read(checker.Reader(io.BufferedReader(io.BytesIO(text.encode())))).sections
