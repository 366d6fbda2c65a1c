"""What the three models on two rails share."""

from typing import TYPE_CHECKING, Any

from ladderfpp._arguments.rates import Rate
from ladderfpp._model.model import Model

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

EDGES = ("bottom", "top", "vertical", "rising", "falling")


class TwoRailModel(Model):
    """A ladder-like graph with an intensity on each of the five kinds of edge."""

    __slots__ = ()

    def sample_passage_times(
        self, height: int, samples: int = 1, seed: Any = None
    ) -> "NDArray[np.float64]":
        """Independent samples of the time to reach `height` from both vertices at height 0.

        These are random floats, and not certified. `seed` is anything that
        `numpy.random.default_rng` takes.
        """
        from ladderfpp._model.sampling import passage_times  # NumPy is slow to import

        return passage_times(dict(zip(EDGES, self._edges(), strict=True)), height, samples, seed)

    def _edges(self) -> tuple[Rate, ...]:
        """The intensities, in the order of EDGES."""
        raise NotImplementedError
