"""Random first-passage times. Nothing here is certified."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ladderfpp._arguments.rates import Rate, bounds
from ladderfpp._interval import Interval
from ladderfpp._kernels.core.fpu import DefaultRounding
from ladderfpp._kernels.sampling.two_rails import fill_passage_times
from ladderfpp._numbers import describe, integer, log2
from ladderfpp._work import limits
from ladderfpp._work.costs import Cost

_BATCH = 2**14  # edge times drawn at once


def passage_times(
    edges: dict[str, Rate], height: int, samples: int, seed: Any
) -> NDArray[np.float64]:
    rates = [as_float(rate, name) for name, rate in edges.items()]

    def fill(times: NDArray[np.float64], height: int, generator: np.random.Generator) -> None:
        fill_passage_times(times, rates, height, generator, np.empty(_BATCH))

    return sample(fill, lambda height: Cost(3e-8 * height), height, samples, seed)


def sample(
    fill: Callable[[NDArray[np.float64], int, np.random.Generator], None],
    cost: Callable[[int], Cost],
    height: int,
    samples: int,
    seed: Any,
) -> NDArray[np.float64]:
    """The array that fill(times, height, generator) fills, at cost(height) for each sample."""
    height, samples = integer(height, "height"), integer(samples, "samples", 0, 2**40)
    generator = seeded(seed)

    def run() -> NDArray[np.float64]:
        times = np.zeros(samples)
        if height and samples:
            with DefaultRounding(), np.errstate(all="ignore"):
                fill(times, height, generator)
        if np.isinf(times).any():
            raise ValueError(f"the time to height {height:,} overflows a float; scale the rates up")
        return times

    what = f"sampling with height = {height:,} and samples = {samples:,}"
    if height * samples >= 2**62:
        raise ValueError(f"{what} is out of reach: their product must be below 2**62")
    drawing = cost(height).times(samples) if height and samples else Cost(0)
    return limits.run(run, drawing.plus(Cost(0, 8 * samples)), what)


def seeded(seed: Any) -> np.random.Generator:
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError) as error:
        raise type(error)(
            f"seed must be None, a non-negative integer or a NumPy generator, not {describe(seed)}"
        ) from None


def as_float(rate: Rate, name: str) -> float:
    if isinstance(rate, float):
        return rate
    low, high = bounds(rate)
    if (high - low) * 2**40 > high:
        raise ValueError(f"sampling needs one value for the {name} edges, not a wide interval")
    if high and abs(log2(high)) > 1000:
        raise ValueError(f"sampling uses floats: the {name} rate must be within 1e-300 and 1e300")
    return float(Interval(high))
