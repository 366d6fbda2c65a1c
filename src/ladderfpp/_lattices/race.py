"""Choosing among tubes by trying each on short lists. This needs no trust."""

import math
from collections import deque
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import NamedTuple

from ladderfpp._graphs.frame import Frame
from ladderfpp._graphs.graph import rational
from ladderfpp._graphs.quotients import across
from ladderfpp._graphs.tubes import Tube
from ladderfpp._numbers import log2
from ladderfpp._search import tuning
from ladderfpp._search.bracket import Bracket
from ladderfpp._search.effort import Effort, narrow


class Heat(NamedTuple):
    pace: float  # log2 of the speed across the glued periods
    narrowness: int  # minus its place among the tubes
    tube: Tube
    bracket: Bracket


def fastest(
    frame: Frame, tubes: Iterable[Tube | None], start: Callable[[Tube], Bracket], states: int
) -> Tube | None:
    """Of ever wider tubes. Wider ones gain more from long lists, so the best get a final."""

    def run(narrowness: int, tube: Tube, bracket: Bracket, share: int) -> Heat:
        size = min(states, tuning.PILOT_STATES) // share
        deque(narrow([bracket], Effort(None, None, math.inf, size)), 0)
        return Heat(_pace(frame, tube, bracket), narrowness, tube, bracket)

    heats: dict[Tube, Heat] = {}
    for tube in tubes:
        if tube and tube not in heats:
            heats[tube] = run(-len(heats), tube, start(tube), tuning.PILOTS[0])
            if len(heats) + max(heats.values()).narrowness > tuning.PILOT_PATIENCE:
                break
    ranked = sorted(heats.values(), reverse=True)
    finalists = [h for h in ranked if h.narrowness <= ranked[0].narrowness][: tuning.FINALISTS]
    if len(finalists) > 1:
        finalists = [run(*heat[1:], tuning.PILOTS[1]) for heat in finalists]
    return max(finalists).tube if finalists else None


def _pace(frame: Frame, tube: Tube, bracket: Bracket) -> float:
    step = frame.vector(tube.step)
    rise = abs(step @ across(frame, tube.glued)) if tube.glued else math.hypot(*step)
    speed = bracket.lower
    return math.log2(rise) + (log2(rational(speed)) if isinstance(speed, Fraction) else speed)
