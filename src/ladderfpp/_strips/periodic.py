"""The calls that every graph of one dimension has."""

from fractions import Fraction
from typing import TYPE_CHECKING, Any

from ladderfpp._arguments.frozen import Frozen
from ladderfpp._certificates.answer import Answer, of_speed
from ladderfpp._certificates.certificate import Certificate
from ladderfpp._certificates.rounds import Checkpoint, of_time_constant, prove, read_effort
from ladderfpp._certificates.subject import Subject
from ladderfpp._general import GeneralLadder
from ladderfpp._graphs.graph import Graph, Vector, shortened
from ladderfpp._interval import Interval
from ladderfpp._search import tuning

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

_TWO_RAILS: dict[tuple[int, int, Vector], str] = {
    (0, 0, (1,)): "bottom",
    (1, 1, (1,)): "top",
    (0, 1, (0,)): "vertical",
    (0, 1, (1,)): "rising",
    (1, 0, (1,)): "falling",
}


class Periodic(Frozen):
    """A graph on the vertices (x, row). The infection starts from a whole column.

    `digits` is a promise, as elsewhere. `states` caps each list, and the answer is whatever that
    proves. With neither, a call takes seconds. A `checkpoint` is the name of a certificate that
    is saved after each round, and that the search goes on from if it exists.
    """

    __slots__ = ("_exact",)
    _exact: Graph

    def speed(
        self, digits: int | None = None, *, states: int | None = None, checkpoint: Checkpoint = None
    ) -> Interval:
        """The height gained per unit of time, in the long run."""
        return self._answer(digits, states, checkpoint).bounded_speed()

    def time_constant(
        self, digits: int | None = None, *, states: int | None = None, checkpoint: Checkpoint = None
    ) -> Interval:
        """The time per unit of height, 1 / speed."""
        with of_time_constant():
            return self._answer(digits, states, checkpoint).bounded_time_constant()

    def certificate(
        self, digits: int | None = None, *, states: int | None = None, checkpoint: Checkpoint = None
    ) -> Certificate:
        """The speed together with its proof, which can be saved for anyone to recheck."""
        from ladderfpp._strips.search import search  # NumPy is slow to import

        effort = read_effort(digits, states)
        return prove(Subject(shortened(self._exact)), search, effort, checkpoint)[0]

    def exact_time_constant(self) -> Fraction:
        """The time constant as a fraction, where every law has finitely many values.

        >>> from ladderfpp import Strip
        >>> Strip(2, times="discrete(0: 1, 1: 1)").exact_time_constant()
        Fraction(9, 28)
        """
        from ladderfpp._strips.search import exact_time_constant

        if not self._exact.is_exact:
            raise ValueError("an exact time constant needs exact rates: use time_constant()")
        return exact_time_constant(self._exact)

    def sample_passage_times(
        self, height: int, samples: int = 1, seed: Any = None
    ) -> "NDArray[np.float64]":
        """Independent samples of the time to reach `height` from the whole column at height 0.

        These are random floats, and not certified. `seed` is anything that
        `numpy.random.default_rng` takes.
        """
        from ladderfpp._strips.sampling import passage_times

        return passage_times(self._exact, height, samples, seed)

    def _graph(self) -> Graph:
        return self._exact

    def _answer(self, digits: int | None, states: int | None, checkpoint: Checkpoint) -> Answer:
        """Two rails go to their own model, unless lists or a certificate are asked for."""
        graph = self._exact
        rails = {_TWO_RAILS.get(edge[:3], ""): edge for edge in graph.edges}
        if graph.is_exponential and "" not in rails and states is None and checkpoint is None:
            ladder = GeneralLadder(**{name: Interval(e.low, e.high) for name, e in rails.items()})
            try:
                return of_speed(ladder.speed(tuning.DEFAULT_DIGITS if digits is None else digits))
            except ValueError as refusal:
                if digits is not None:
                    vars(refusal).update(best=None, certificate=None)
                    raise
        return self.certificate(digits, states=states, checkpoint=checkpoint)._answer
