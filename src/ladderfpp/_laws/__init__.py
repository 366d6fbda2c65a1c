"""Laws of the edge times: exact values, read from what users have, with proved moments."""

from ladderfpp._laws.bounded import Discrete, Uniform
from ladderfpp._laws.law import Law
from ladderfpp._laws.reading import from_words, is_law, read_law
from ladderfpp._laws.unbounded import Exponential, Gamma, LogNormal, Weibull

__all__ = [
    "EXPONENTIAL",
    "Discrete",
    "Exponential",
    "Gamma",
    "Law",
    "LogNormal",
    "Uniform",
    "Weibull",
    "from_words",
    "is_law",
    "read_law",
]

EXPONENTIAL = Exponential()

# Pickles then name only what is public.
for _family in Discrete, Exponential, Gamma, LogNormal, Uniform, Weibull:
    _family.__module__ = "ladderfpp.laws"
