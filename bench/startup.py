"""The whole process of `ladderfpp speed ladder`, beside the imports that it cannot avoid.

python bench/startup.py [PYTHON]    where PYTHON has another build of ladderfpp, to compare with
"""

import os
import subprocess
import sys
import tempfile
import time

from timing import duration

COMMAND = ["-c", "from ladderfpp._cli import main; main()", "speed", "ladder"]  # as pip's script
TARGET = 1.5


def seconds(line, environment):
    """The wall time and the CPU time of one process."""
    start = time.perf_counter()
    with subprocess.Popen(line, env=environment, stdout=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    assert status == 0
    return time.perf_counter() - start, usage.ru_utime + usage.ru_stime


def main(other=None, turns=20):
    with tempfile.TemporaryDirectory() as bytecode:  # which an installed package has
        ours = os.environ | {"PYTHONPYCACHEPREFIX": bytecode, "PYTHONDONTWRITEBYTECODE": ""}
        runs = {
            "`ladderfpp speed ladder`": ([sys.executable, *COMMAND], ours),
            "`import flint`": ([sys.executable, "-c", "import flint"], ours),
            "Python alone": ([sys.executable, "-c", ""], ours),
        }
        if other:
            runs["the other build"] = [other, *COMMAND], ours | {"PYTHONPATH": ""}
        times = [[seconds(*run) for run in runs.values()] for _ in range(turns + 1)][1:]
    best = [tuple(map(min, zip(*column, strict=True))) for column in zip(*times, strict=True)]
    print("| process | wall time | CPU time |\n|---|---|---|")
    for name, (wall, cpu) in zip(runs, best, strict=True):
        print(f"| {name} | {duration(wall)} | {duration(cpu)} |")
    if other:
        wall, cpu = (theirs / mine for theirs, mine in zip(best[-1], best[0], strict=True))
        verdict = f"target {TARGET}×" + ("" if wall >= TARGET else " MISSED")
        print(f"\n{wall:.2f}× in wall time ({verdict}), {cpu:.2f}× in CPU time")


if __name__ == "__main__":
    main(*sys.argv[1:])
