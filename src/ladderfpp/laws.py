"""Laws of the edge times, for the keyword `times`. An edge takes the time X / rate.

A law is an immutable value. Its parameters are read as rates are: a float means its exact binary
value, and '0.1' means one tenth. Adding a number shifts a law, and multiplying scales it.

>>> print(1 + 2 * Gamma(3))
1 + gamma(3, 2)
>>> Discrete({0: 1, 1: 3})
Discrete({0: '0.25', 1: '0.75'})
"""

from ladderfpp._laws import Discrete, Exponential, Gamma, LogNormal, Uniform, Weibull

__all__ = ["Discrete", "Exponential", "Gamma", "LogNormal", "Uniform", "Weibull"]
