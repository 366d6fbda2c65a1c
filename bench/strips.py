"""Strips and cylinders: the digits in reach, growth with the states, and the solver beside Storm.

Storm is optional: pip install stormpy. `python bench/strips.py storm scaling` runs those parts.
"""

import subprocess
import sys
import time
from fractions import Fraction

import numpy as np
from ladderfpp._strips.proof import Matrix
from timing import duration

from ladderfpp import Strip
from ladderfpp._search.potentials import Potentials
from ladderfpp._strips import effort, graph, matrices, search

DIGITS = {"Strip": {3: 20, 4: 13, 5: 8, 6: 6, 8: 3}, "Cylinder": {3: 20, 4: 10, 5: 8, 7: 4}}

CHILD = """
import sys, time
from ladderfpp import Cylinder, Strip
from ladderfpp._work import progress

def peak():
    return 1024 * int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])

Strip(3).speed(states=50)
reports = []
progress.listeners.append(reports.append)
memory, wall, cpu = peak(), time.perf_counter(), time.process_time()
answer = str(eval(sys.argv[1]))
print(time.perf_counter() - wall, time.process_time() - cpu, peak() - memory)
print(reports[-1].split()[0], answer, sep="\\n")
"""


def measured(call):
    """Wall time, processor time, peak memory, states in each chain and answer, in a new process."""
    command = [sys.executable, "-c", CHILD, call]
    figures, states, answer = subprocess.check_output(command, text=True).splitlines()
    return *map(float, figures.split()), states, answer


def digits():
    print("| call | speed | states in each chain | time | processor time |")
    print("|---|---|---|---|---|")
    for model, widths in DIGITS.items():
        for width, count in widths.items():
            for call in f"{model}({width}).speed()", f"{model}({width}).speed({count})":
                wall, cpu, _, states, answer = measured(call)
                row = f"`{call}`", answer, states, duration(wall), duration(cpu)
                print(f"| {' | '.join(row)} |", flush=True)


def scaling():
    print(
        "| graph | states in each chain | processor time | memory | bytes a state, of both chains |"
    )
    print("|---|---|---|---|---|")
    for width in 4, 6:
        for count in 10**5, 10**6:
            _, cpu, memory, states, _ = measured(f"Strip({width}).speed(states={count})")
            sizes = f"{memory / 1e6:.0f} MB | {memory / count / 2:.0f}"
            print(f"| Strip({width}) | {states} | {duration(cpu)} | {sizes} |", flush=True)


def fast_chain(width, states):
    edges = matrices.short_graph(*Strip(width)._merged).low
    plan = effort.Effort(None, states)
    pair = search.Pair(edges, graph.components(edges)[0], plan)
    effort.narrow([pair], plan, lambda *_: "")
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


def storm(states=10**5):
    try:
        import stormpy
    except ImportError:
        print("Storm is not installed: pip install stormpy")
        return
    print(f"| fast chain of {states:,} states, to 1e-6 | ladderfpp | Storm, sound | ratio |")
    print("|---|---|---|---|")
    for width in 4, 6:
        chain = fast_chain(width, states)
        matrix = Matrix(chain.rules, chain.table)
        ours, value = processor_time(lambda c=chain, m=matrix: our_solver(c, m))
        theirs, other = processor_time(storm_solver(stormpy, matrix))
        assert abs(value - other) < 5e-6, (value, other)
        times = f"{duration(ours)} | {duration(theirs)} | {theirs / ours:.1f}×"
        print(f"| Strip({width}) | {times} |", flush=True)


def main(names=()):
    for part in digits, scaling, storm:
        if part.__name__ in names or not names:
            part()
            print()


if __name__ == "__main__":
    main(sys.argv[1:])
