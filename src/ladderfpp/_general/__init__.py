"""Two rails with five free rates. Pickles of format 1 name this package."""

from ladderfpp._general.model import GeneralLadder

__all__ = ["GeneralLadder"]
