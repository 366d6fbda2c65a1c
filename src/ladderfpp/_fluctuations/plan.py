"""How a quantity is computed over a box, and at what cost."""

from collections.abc import Callable
from math import comb
from typing import NamedTuple

from ladderfpp._fluctuations.box import Box
from ladderfpp._kernels.fluctuations.jets import Jet, Ring
from ladderfpp._work import costs
from ladderfpp._work.costs import Cost


class Size(NamedTuple):
    """The arguments of a Ring."""

    prec: int
    dimensions: int = 0
    degree: int = 0

    def cost(self, order: int, short: float, full: float) -> Cost:
        """Of so many operations with a factor of degree 1 and few digits, and with a full one."""
        length = comb(order + 2, 2) * comb(self.dimensions + self.degree, self.degree)
        products = comb(order + 4, 4) * comb(2 * self.dimensions + self.degree, self.degree)
        seconds = short * (1e-6 + length * (2 + self.dimensions / 4) * (3e-8 + self.prec * 2e-11))
        seconds += full * (1e-6 + products * (4e-8 + costs.multiplication(self.prec)))
        return Cost(seconds, 100 * length * (48 + self.prec / 8))


class Plan(NamedTuple):
    evaluate: Callable[[Ring], Jet]  # a Taylor model of the quantity, or one that is not finite
    cost: Callable[[Size], Cost]
    guard: int = 0  # an estimate of the bits that it loses


Planner = Callable[[Box], Plan]
Part = tuple[Planner, Box]  # a quantity, and where it is wanted
