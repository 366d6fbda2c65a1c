"""Strips with other laws: the targets, the simulation that would match each, and growth.

`python bench/laws.py targets growth aims` runs those parts. `aims` takes minutes, and is left out
by default.
"""

import subprocess
import sys
import time

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from timing import duration

COIN, FLOATS = "Discrete({0: 1, 1: 1})", "Discrete({0.1: 1, 0.3: 1})"
UNEVEN, UNIFORM, GAMMA, WEIBULL = (
    "Discrete({0: 0.1, 1: 0.9})",
    "Uniform()",
    "Gamma(2)",
    "Weibull(1.5)",
)
SAMPLERS = {
    COIN: lambda generator, count: generator.integers(0, 2, count).astype(float),
    FLOATS: lambda generator, count: generator.choice([0.1, 0.3], count),
    UNIFORM: lambda generator, count: generator.random(count),
    GAMMA: lambda generator, count: generator.gamma(2, size=count),
    WEIBULL: lambda generator, count: generator.weibull(1.5, count),
}

# The law, the width, the call and its limit in seconds.
TARGETS = [
    (COIN, 6, "exact_time_constant()", 60),
    (UNEVEN, 6, "exact_time_constant()", 60),
    (COIN, 9, "time_constant(15)", 300),
    (FLOATS, 4, "time_constant(15)", 10),
    *((law, 2, "time_constant(8)", 10) for law in (UNIFORM, GAMMA, WEIBULL)),
    (UNIFORM, 3, "time_constant(3)", 300),
    (GAMMA, 3, "time_constant(2)", 300),
    (UNIFORM, 4, "time_constant(2)", 300),
    (GAMMA, 6, "time_constant()", 10),
    (UNIFORM, 32, "time_constant()", 10),
]
AIMS = [(UNIFORM, 3, "time_constant(4)", 300), (GAMMA, 3, "time_constant(3)", 300)]

CHILD = """
import sys, time
from ladderfpp import Strip
from ladderfpp.laws import *

def peak():
    return 1024 * int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])

Strip(3, times=Uniform()).speed(states=50)
memory, wall, cpu = peak(), time.perf_counter(), time.process_time()
answer = eval(sys.argv[1])
print(time.perf_counter() - wall, time.process_time() - cpu, peak() - memory)
if hasattr(answer, "denominator"):
    print(0, f"{float(answer):.15g}, a fraction of {answer.denominator.bit_length():,} bits")
else:
    print(float(answer.upper - answer.lower) / 2, answer)
"""


def measured(call):
    """Wall time, processor time, peak memory, half-width and answer, in a new process."""
    figures, answer = subprocess.check_output(
        [sys.executable, "-c", CHILD, call], text=True
    ).splitlines()
    half, text = answer.split(maxsplit=1)
    return *map(float, figures.split()), float(half), text


def simulation(law, width, length=2000):
    """Seconds times the variance of the mean, for SciPy's Dijkstra. Its bias is forgiven."""
    vertices = np.arange((length + 1) * width, dtype=np.int32).reshape(-1, width)
    tails = np.concatenate([vertices[:-1], vertices[:, :-1]], axis=None)
    heads = np.concatenate([vertices[1:], vertices[:, 1:]], axis=None)
    graph = csr_array((np.ones(len(tails)), (tails, heads)), (vertices.size, vertices.size))
    generator, samples, start = np.random.default_rng(0), [], time.process_time()
    while len(samples) < 100 or time.process_time() - start < 0.5:
        graph.data = SAMPLERS[law](generator, len(tails))
        samples.append(dijkstra(graph, False, vertices[0], min_only=True)[-width:].min() / length)
    return (time.process_time() - start) * np.var(samples, ddof=1) / len(samples)


def targets(rows=TARGETS):
    print(
        "| call | time constant | time | limit | processor time | memory | simulation would need |"
    )
    print("|---|---|---|---|---|---|---|")
    for law, width, method, limit in rows:
        call = f"Strip({width}, times={law}).{method}"
        wall, cpu, memory, half, answer = measured(call)
        peer = f"{simulation(law, width) / half**2:.2g} s" if half else "–"
        verdict = f"{limit} s" + " MISSED" * (wall > limit)
        row = f"`{call}`", answer, duration(wall), verdict, duration(cpu), f"{memory / 1e6:.0f} MB"
        print(f"| {' | '.join(row)} | {peer} |", flush=True)


def growth():
    print("| graph | 10⁵ states | 10⁶ states | growth of processor time | of memory |")
    print("|---|---|---|---|---|")
    for law, width in (UNIFORM, 3), (UNIFORM, 4), ("Discrete({1: 1, 1000: 1})", 5):
        graph = f"Strip({width}, times={law})"
        few, many = (measured(f"{graph}.time_constant(states={n})") for n in (10**5, 10**6))
        cells = [f"{duration(run[1])}, {run[2] / 1e6:.0f} MB" for run in (few, many)]
        ratio = many[1] / few[1]
        cells += [f"{ratio:.1f}×" + " MISSED" * (ratio > 12), f"{many[2] / few[2]:.1f}×"]
        print(f"| `{graph}` | {' | '.join(cells)} |", flush=True)


def main(names=("targets", "growth")):
    for name in names:
        {"targets": targets, "growth": growth, "aims": lambda: targets(AIMS)}[name]()
        print()


if __name__ == "__main__":
    main(sys.argv[1:]) if sys.argv[1:] else main()
