"""What `verify` and the standalone checker each make of a file."""

import math
import zlib
from fractions import Fraction
from pathlib import Path

from ladderfpp import checker
from ladderfpp._certificates.recheck import rechecked

DATA = Path(__file__).parents[1] / "data"
STORED = DATA / "strip3.format1.cert"


def by_the_checker(path):
    """The ends of the speed."""
    _, lower, upper, exponent = checker.check(str(path))
    return tuple(checker.times(end, Fraction(10) ** exponent) for end in (lower, upper))


def by_the_kernels(path):
    speed, time_constant = rechecked(path).answer
    if speed is not None:
        return speed.lower, speed.upper
    return 0 if time_constant is None else checker.reciprocal(time_constant.upper), math.inf


def close(ours, theirs, digits):
    pairs = zip(ours, theirs, strict=True)
    return all(a == b or (math.inf not in (a, b) and abs(a - b) * 10**digits < a) for a, b in pairs)


def readings(path):
    """The ends that each finds, or nothing if both refuse."""
    answers = []
    for read in by_the_kernels, by_the_checker:
        try:
            answers.append(read(path))
        except ValueError as error:
            answers.append(error)
    if refused := sum(isinstance(answer, ValueError) for answer in answers):
        assert refused == 2, answers
        return []
    return answers


def both(path, digits=None):
    """The ends on which they agree, exactly or to so many digits, or None if both refuse."""
    if not (answers := readings(path)):
        return None
    assert close(*answers, digits) if digits else answers[0] == answers[1], answers
    return answers[0]


def ends(interval):
    return interval.lower, interval.upper


def allows(bounds, truth):
    """Whether the bounds contain an interval that is known to hold the speed."""
    return bounds[0] <= truth.lower and truth.upper <= bounds[1]


def sealed(graph, rest):
    """A certificate from its lines, which semicolons separate."""
    head, tail = (
        "".join(f"{line.strip()}\n" for line in part.split(";")) for part in (graph, rest)
    )
    return f"ladderfpp certificate 2\n{head}seal {zlib.crc32(head.encode()):08x}\n{tail}end\n"
