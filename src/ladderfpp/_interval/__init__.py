"""The type of every certified answer. Pickles of format 1 name this package."""

from ladderfpp._interval.interval import Interval, certified, ends_of, hull, unpack_state

__all__ = ["Interval", "certified", "ends_of", "hull", "unpack_state"]
