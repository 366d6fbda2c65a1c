"""The paper's two families, as one recurrence: u T[n-1] + T[n+1] = (2 + n b) T[n]."""

from typing import NamedTuple


class Family(NamedTuple):
    u: int
    offset: int  # b = offset + λ


LADDER = Family(u=1, offset=0)
DIAGONAL = Family(u=2, offset=2)
