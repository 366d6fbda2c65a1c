"""The paper's two models. Pickles of format 1 name this package."""

from ladderfpp._symmetric.models import DiagonalLadder, Ladder

__all__ = ["DiagonalLadder", "Ladder"]
