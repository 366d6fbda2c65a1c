"""The type of every certified answer. Pickles of format 1 name this package."""

from ladderfpp._interval.interval import Interval, unpack_state
from ladderfpp._interval.reading import read
from ladderfpp._kernels.interval.enclosure import certified, hull

__all__ = ["Interval", "certified", "hull", "read", "unpack_state"]
