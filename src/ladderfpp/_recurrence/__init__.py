"""Any linear recurrence. Pickles of format 1 name this package."""

from ladderfpp._recurrence.recurrence import Recurrence

__all__ = ["Recurrence"]
