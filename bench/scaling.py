"""How time and peak memory grow with the digits and with n. Each size has a fresh process."""

import math
import subprocess
import sys

from timing import duration

# VmHWM is the peak resident size. The first call loads the code that the second one runs.
CHILD = """
import time
from pathlib import Path
from ladderfpp import Ladder

def peak():
    return 1024 * int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])

Ladder(1).{method}(1000)
before, start = peak(), time.perf_counter()
Ladder(1).{method}({size})
print(time.perf_counter() - start, peak() - before)
"""

RESULT_BYTES = {
    "speed": lambda digits: digits * math.log2(10) / 8,
    "coefficients": lambda n: 2 * math.lgamma(n + 3) / math.log(2) / 8,
}
SIZES = 10**5, 3 * 10**5, 10**6, 3 * 10**6, 10**7


def measure(method, size):
    command = [sys.executable, "-c", CHILD.format(method=method, size=size)]
    runs = [subprocess.check_output(command).split() for _ in range(3 if size <= 10**6 else 1)]
    return min((float(seconds), int(memory)) for seconds, memory in runs)


def main(picture=None):
    print("| call | time | result | peak memory | peak / result |")
    print("|---|--:|--:|--:|--:|")
    curves = {}
    for method, result_bytes in RESULT_BYTES.items():
        curves[method] = [measure(method, size) for size in SIZES]
        for size, (seconds, memory) in zip(SIZES, curves[method], strict=True):
            result = result_bytes(size)
            print(
                f"| `{method}({size:_})` | {duration(seconds)} | {result / 1e6:.2f} MB "
                f"| {memory / 1e6:.1f} MB | {memory / result:.0f} |"
            )
    if picture:
        draw(curves, picture)


def draw(curves, picture):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9, 3.6), layout="constrained")
    panels = figure.subplots(1, 2)
    for column, (label, unit) in enumerate([("seconds", 1), ("peak memory, MB", 1e6)]):
        axes = panels[column]
        for method, points in curves.items():
            values = [max(point[column], 1e-9) / unit for point in points]
            axes.loglog(SIZES, values, "o-", label=f"Ladder(1).{method}(size)")
            axes.loglog(SIZES, [values[-1] * size / SIZES[-1] for size in SIZES], ":", color="gray")
        axes.set(xlabel="size: digits, or n (dotted: linear growth)", ylabel=label)
    panels[0].legend()
    figure.savefig(picture, dpi=100)
