"""Strips and cylinders: the digits in reach, growth with the states, checkpoints, and Storm.

python bench/strips.py [PART ...] [--before PYTHON] [--small]

PYTHON has an earlier release installed, to compare with. Storm is optional: pip install stormpy.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from timing import duration

from ladderfpp import Strip
from ladderfpp._bounds.front.proof import Moves
from ladderfpp._bounds.front.search import Pair
from ladderfpp._search.effort import Effort, narrow
from ladderfpp._search.potentials import Potentials

DIGITS = {"Strip": {3: 20, 5: 8, 8: 3}, "Cylinder": {3: 20, 4: 10, 5: 8, 7: 4}}

CHILD = """
import sys, time
from ladderfpp import *
from ladderfpp._work import progress

def peak():
    return 1024 * int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])

def saving(call):
    "The seconds that the call spends on saves. Two whole runs differ by more than that."
    save, times = Certificate.save, []
    def timed(*arguments):
        start = time.perf_counter()
        save(*arguments)
        times.append(time.perf_counter() - start)
    Certificate.save = timed
    call()
    assert times
    return sum(times)

Strip(3).speed(states=50)
reports = ["0"]
progress.listeners.append(reports.append)
memory, wall, cpu = peak(), time.perf_counter(), time.process_time()
answer = str(eval(sys.argv[1]))
print(time.perf_counter() - wall, time.process_time() - cpu, peak() - memory)
print(reports[-1].split()[0], answer, sep="\\n")
"""


class Run(NamedTuple):
    wall: float
    cpu: float
    memory: float
    states: str  # in the longer list
    answer: str


def measured(call, python=None):
    """In a new process."""
    environment = os.environ | ({"PYTHONPATH": ""} if python else {})
    command = [python or sys.executable, "-c", CHILD, call]
    output = subprocess.check_output(command, text=True, env=environment)
    figures, states, answer = output.splitlines()
    return Run(*map(float, figures.split()), states, answer)


def row(*cells):
    print(f"| {' | '.join(cells)} |", flush=True)


def heading(*cells):
    row(*cells)
    print("|---" * len(cells) + "|")


def figures(run):
    return run.states, duration(run.wall), duration(run.cpu), f"{run.memory / 1e6:.0f} MB"


def verdict(figure, met):
    return figure + ("" if met else " MISSED")


def digits(options):
    heading("call", "speed", "states", "time", "processor time", "peak memory")
    for model, widths in DIGITS.items():
        for width, count in widths.items():
            call = f"{model}({width}).speed({count // 2 if options.small else count})"
            run = measured(call)
            row(f"`{call}`", run.answer, *figures(run))


def long_searches(options):
    """The targets: twice as fast by both clocks, in 30% less memory."""
    calls = [
        "Strip(4).speed(13)",
        "Strip(6).speed(6)",
        "SquareLattice().time_constant(states=900_000)",
    ]
    # Each gets the states with which the plane's time constant comes within [0.376, 0.438].
    earlier = {calls[2]: "SquareLattice().time_constant(states=1_250_000)"}
    if options.small:
        calls = ["Strip(4).speed(9)", "Strip(6).speed(4)", "SquareLattice().speed(states=50_000)"]
    heading("call", "answer", "states", "time", "processor time", "peak memory")
    for call in calls:
        now = measured(call)
        row(f"`{call}`", now.answer, *figures(now))
        if options.before:
            then = measured(earlier.get(call, call), options.before)
            row("before", then.answer, *figures(then))
            ratios = (
                verdict(f"{t / n:.2f}×", t >= 2 * n) for t, n in zip(then[:2], now[:2], strict=True)
            )
            share = now.memory / then.memory
            row("ratio", "", "", *ratios, verdict(f"{share - 1:+.0%}", share <= 0.7))


def scaling(options):
    """The target: at most 12 times the time for 10 times the states."""
    heading("graph", "states", "time", "processor time", "peak memory", "growth")
    count = 10**4 if options.small else 10**5
    for width in 4, 6:
        short, long = (measured(f"Strip({width}).speed(states={n})") for n in (count, 10 * count))
        row(f"Strip({width})", *figures(short), "")
        growth = long.cpu / short.cpu
        row(f"Strip({width})", *figures(long), verdict(f"{growth:.1f}×", growth <= 12))


def files(options):
    """The targets: checkpoints under 10% of a run, and `verify` twice as fast as before."""
    call = f"Strip(6).certificate(states={20_000 if options.small else 200_000})"
    heading(f"`{call}`", "time", "compared")
    with tempfile.TemporaryDirectory() as folder:
        path = os.path.join(folder, "run.cert")
        saving = measured(f"saving(lambda: {call[:-1]}, checkpoint={path!r}))")
        share = float(saving.answer) / saving.wall
        row("checkpoints", duration(float(saving.answer)), verdict(f"{share:.1%}", share < 0.1))
        if options.before:  # both read the file of that release
            measured(f"{call}.save({path!r})", options.before)
            now, then = (measured(f"verify({path!r})", python) for python in (None, options.before))
            assert now.answer == then.answer
            ratio = then.wall / now.wall
            row("`verify`", duration(now.wall), verdict(f"{ratio:.1f}×", ratio >= 2))


def fast_chain(width, states):
    effort = Effort(None, states)
    pair = Pair(Strip(width)._graph(), effort)
    list(narrow([pair], effort))
    return pair.fast


def our_solver(chain, matrix):
    """From nothing but the moves, with the exact pass."""
    chain._waiting[:] = 1
    potentials = Potentials(matrix, chain._stationary_law(matrix), np.zeros(len(chain.table)))
    tolerance = Fraction(1, 10**6)
    while potentials.refine(tolerance) and potentials.greatest - potentials.least > tolerance:
        pass
    assert potentials.greatest - potentials.least <= tolerance
    return float(potentials.greatest)


def storm_solver(stormpy, matrix):
    """The long-run rate of rising, in Storm's sound mode and at its default precision of 1e-6."""
    from scipy.sparse import csr_array

    count = len(matrix.stays)
    rates = matrix.weights / np.repeat(matrix.stays, np.diff(matrix.starts))
    rates = csr_array((rates.round(), matrix.targets.copy(), matrix.starts.copy()), (count, count))
    rates.sum_duplicates()
    entries, builder = rates.tocoo(), stormpy.datastructures.SparseMatrixBuilder()
    for entry in zip(
        entries.row.tolist(), entries.col.tolist(), entries.data.tolist(), strict=True
    ):
        builder.add_next_value(*entry)
    labels = stormpy.models.StateLabeling(count)
    labels.add_label("init")
    labels.add_label_to_state("init", 0)
    rewards = {"rise": stormpy.models.SparseRewardModel(matrix.rises.tolist())}
    parts = stormpy.models.SparseModelComponents(builder.build(), labels, rewards, True)
    model, formula = stormpy.models.SparseCtmc(parts), stormpy.parse_property("R=? [LRA]")
    sound = stormpy.environments.sound()
    return lambda: stormpy.model_checking(
        model, formula, only_initial_states=True, environment=sound
    ).get_value(0)


def processor_time(call, repeats=3):
    times = []
    for _ in range(repeats):
        start = time.process_time()
        answer = call()
        times.append(time.process_time() - start)
    return min(times), answer


def storm(options):
    """The target: 10 times as fast."""
    states = 10**4 if options.small else 10**5
    try:
        import stormpy
    except ImportError:
        print("Storm is not installed: pip install stormpy")
        return
    heading(f"fast chain of {states:,} states, to 1e-6", "ladderfpp", "Storm, sound", "ratio")
    for width in 4, 6:
        chain = fast_chain(width, states)
        matrix = Moves(chain.rules, chain.table)
        ours, value = processor_time(lambda c=chain, m=matrix: our_solver(c, m))
        theirs, other = processor_time(storm_solver(stormpy, matrix))
        assert abs(value - other) < 5e-6, (value, other)
        ratio = verdict(f"{theirs / ours:.1f}×", theirs >= 10 * ours)
        row(f"Strip({width})", duration(ours), duration(theirs), ratio)


def main(arguments=()):
    parts = {part.__name__: part for part in (digits, long_searches, scaling, files, storm)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(parts))
    parser.add_argument("--before", metavar="PYTHON")
    parser.add_argument("--small", action="store_true", help="a quick trial, on short lists")
    options = parser.parse_args(arguments)
    for name in options.parts or parts:
        parts[name](options)
        print()


if __name__ == "__main__":
    main(sys.argv[1:])
