"""The rows for two rails and recurrences, beside another build of ladderfpp in the same run.

    python bench/released.py OTHER/bin/python [WORDS]

Each build runs in a process of its own, and they take turns. WORDS keeps the rows that hold them.
"""

import os
import subprocess
import sys

from timing import duration

WORKER = """
import sys, time, timeit
import flint, numpy
from ladderfpp import DiagonalLadder, GeneralLadder, Interval, Ladder, Recurrence

def general(bottom, top, vertical, rising=0, falling=0):
    return GeneralLadder(bottom=bottom, top=top, vertical=vertical, rising=rising, falling=falling)

def apery():
    return Recurrence([[-5, 27, -51, 34], [1, -3, 3, -1]], [1, 5], leading=[0, 0, 0, 1])

pi = {}
for digits in 50, 1000, 10_000:
    with flint.ctx.workprec(int(digits * 3.322) + 12):
        pi[digits] = flint.arb.pi()
rates = numpy.random.default_rng(1).uniform(0.05, 20, 100_000)

for line in sys.stdin:
    number, call = line.split(" ", 1)
    timer = timeit.Timer(call, timer=time.process_time, globals=globals())
    print(timer.timeit(int(number)) / int(number), flush=True)
"""
CALLS = [
    "Ladder(1).speed()",
    "float(Ladder(1).speed())",
    "str(Ladder(1).speed())",
    *(f"Ladder(1).speed({digits})" for digits in (50, 1000, 10_000, 10**6)),
    *(f'Ladder("7/10").speed({digits})' for digits in (15, 50, 1000, 10_000)),
    *(f"Ladder(pi[{digits}]).speed({digits})" for digits in (50, 1000, 10_000)),
    'Ladder("1e-12").speed(100)',
    "Ladder.speed_bounds(rates)",
    "Ladder(1).coefficients(10**5)",
    "Ladder(1).coefficient_bounds(10**6, 30)",
    "Ladder.coefficient_polynomials(2000)",
    "Ladder(1).front_tail(10**9, 30)",
    'Ladder("1e-6").front_tail(10**6, 30)',
    'Ladder("[0.6, 0.7]").front_probability(1)',
    "general(1, 2, 3).speed(1000)",
    "general(1, 2, 3, 4, 5).speed()",
    "general(1, 2, 3, 4, 5).speed(100)",
    "general(1000, 999, 1, 1, 1).speed()",
    "general(1, 2, 3, 4, 5).sample_passage_times(200_000, seed=1)",
    *(
        f"{model}.{call}"
        for model in ("Ladder(1)", 'general(1, 2, "1e-6")', "general(1, 2, 3, 4, 5)")
        for call in ("variance()", "cumulant(4)", "residual_time()", "speed_gradient()")
    ),
    "Ladder(1).variance(1000)",
    'Ladder("[1, 2]").variance()',
    'general(1, 3, "1e-8", "1e-8", "3e-8").variance()',
    'Ladder().rate_for("3/2")',
    "apery().terms(1000)",
    "apery().terms(20_000)",
    "apery().bounds(10**4)",
    "Recurrence([1, 1], [0, 1]).term(10**7)",
    'Recurrence([1, 1], [0, "[1, 2]"]).bounds(10**6)',
]
TURN, BUDGET = 0.001, 0.1  # seconds: of one turn, and of all turns at one call


def start(python, environment):
    pipe, command = subprocess.PIPE, [python, "-c", WORKER]
    worker = subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True, env=environment)
    os.sched_setaffinity(worker.pid, [min(os.sched_getaffinity(0))])
    return worker


def seconds(worker, call, number):
    print(number, call, file=worker.stdin, flush=True)
    return float(worker.stdout.readline() or sys.exit(f"{worker.args[0]} fails on {call}"))


def main(other, words=""):
    """Both builds run on one core, since two cores of a shared host can differ by far more."""
    plain = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    print("| call, in CPU time | this build | the other | ratio |")
    print("|---|--:|--:|--:|")
    with start(sys.executable, None) as ours, start(other, plain) as theirs:
        for call in (call for call in CALLS if words in call):
            once = min(seconds(worker, call, 1) for worker in (ours, theirs) * 2)
            number, rounds = max(1, int(TURN / once)), max(7, int(BUDGET / max(once, TURN)))
            turns = [[seconds(x, call, number) for x in (ours, theirs)] for _ in range(rounds)]
            new, old = map(min, zip(*turns, strict=True))
            print(
                f"| `{call}` | {duration(new)} | {duration(old)} | {old / new:.2f}× |", flush=True
            )


if __name__ == "__main__":
    main(*sys.argv[1:3] or sys.exit(__doc__))
