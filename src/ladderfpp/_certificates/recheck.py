"""Reading a certificate back, and repeating its exact passes in the kernels.

This shares its reader with checker.py, and none of the mathematics.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple, TypeVar

from ladderfpp import checker
from ladderfpp._bounds import runs
from ladderfpp._bounds.columns import files as columns
from ladderfpp._bounds.front import files as front
from ladderfpp._bounds.lag import files as lag
from ladderfpp._bounds.particles import files as particles
from ladderfpp._bounds.walks import proof as walks
from ladderfpp._certificates import storage
from ladderfpp._certificates.answer import Answer
from ladderfpp._certificates.subject import Subject
from ladderfpp._graphs.graph import Edge, Graph
from ladderfpp._graphs.isometries import keeps
from ladderfpp._graphs.tubes import Tube
from ladderfpp._kernels.core.fpu import DefaultRounding
from ladderfpp._laws import from_words
from ladderfpp._search.bracket import Section
from ladderfpp._search.tuning import PATIENCE
from ladderfpp._work import limits
from ladderfpp._work.costs import Cost

T = TypeVar("T")

LEMMAS: dict[str, Callable[[checker.Reader, Graph], Section]] = {
    "slow": partial(front.recheck, fast=False),
    "fast": partial(front.recheck, fast=True),
    "columns": columns.recheck,
    "lag": lag.recheck,
    "particles": particles.recheck,
    "walks": walks.recheck,
    "runs": runs.recheck,
}


class Rechecked(NamedTuple):
    words: str
    sections: list[Section]
    answer: Answer


def rechecked(path: storage.Path, wanted: Subject | None = None) -> Rechecked:
    """A file that is about another graph or basis than the `wanted` one is refused at once."""
    name = storage.file_name(path)
    try:
        with checker.open_certificate(name) as reader:
            return read(reader, wanted)
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None


def read(reader: checker.Reader, wanted: Subject | None = None) -> Rechecked:
    with limits.one_call(), DefaultRounding():
        head = checker.read_graph(reader)
        subject = _subject(head)
        checker.require(not wanted or wanted[:2] == subject[:2], "this is about another graph")
        sections = [_section(reader, subject, *each) for each in checker.sections(reader, head)]
        reader.end()
        steps = 50 * len(sections) * len(head.symmetries) * len(head.direction)
        answer = _charged(partial(subject.answer, sections), steps)
        return Rechecked(checker.describe(head), sections, answer)


def _charged(work: Callable[[], T], steps: int) -> T:
    return limits.run(work, Cost(steps * 2e-5), "checking this file", PATIENCE)


def _subject(head: checker.Graph) -> Subject:
    laws = {words: from_words(words) for words in {edge.law for edge in head.edges}}
    edges = tuple(Edge(*edge[:5], laws[edge.law]) for edge in head.edges)
    graph = Graph(head.dimension, head.sites, edges, head.exponent)
    parts = len(graph.unbounded_parts())
    checker.require(parts, "no path leads forward")
    checker.require(parts == 1 or graph.dimension == 1, "the lattice has several components")
    kept = _charged(partial(keeps, graph, head.symmetries), len(edges) * len(head.symmetries))
    checker.require(kept, "a symmetry does not keep the graph")
    return Subject(graph, head.basis, head.direction, head.symmetries)


def _section(
    reader: checker.Reader, subject: Subject, lemma: str, at: str, cuts: tuple[checker.Tube, ...]
) -> Section:
    tubes = tuple(Tube(*tube) for tube in cuts)
    graph = subject.at(at)
    for tube in tubes:
        graph = _charged(partial(tube.cut, graph), len(graph.edges) * len(tube.rows))
    return LEMMAS[lemma](reader, graph)._replace(tubes=tubes, at=at)
