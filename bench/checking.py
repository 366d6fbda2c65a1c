"""Rechecking a certificate, by `verify` and by checker.py, beside an earlier release.

python bench/checking.py --before PYTHON [--states N]

PYTHON is an interpreter that has the earlier release installed. That release writes the files, so
both read the very same ones. Each time is that of a whole process.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time

from timing import duration

MODELS = "Strip(4)", "Cylinder(10)", "SquareLattice()"
TARGETS = {"`verify`": 2, "the checker, 2 jobs": 3}


def run(python, *arguments):
    """The seconds on the clock, and what it printed."""
    environment = dict(os.environ)
    if python != sys.executable:
        environment.pop("PYTHONPATH", None)
    start = time.perf_counter()
    output = subprocess.check_output([python, *arguments], env=environment, text=True)
    return time.perf_counter() - start, output.strip()


def script(python):
    return run(python, "-c", "import ladderfpp.checker as c; print(c.__file__)")[1]


def main(before, states):
    verify = "-c", "import sys, ladderfpp; print(f'{ladderfpp.verify(sys.argv[1]):.12}')"
    old, new = script(before), script(sys.executable)
    print("| certificate | reader | before | now | ratio | target |\n|---|---|---|---|---|---|")
    for model in MODELS:
        with tempfile.TemporaryDirectory() as folder:
            path = os.path.join(folder, "proof.cert")
            save = f"from ladderfpp import *; {model}.certificate(states={states}).save({path!r})"
            run(before, "-c", save)
            checked = run(before, old, path)
            rows = {
                "`verify`": (run(before, *verify, path), run(sys.executable, *verify, path)),
                "the checker": (checked, run(sys.executable, new, path)),
                "the checker, 2 jobs": (checked, run(sys.executable, new, path, "--jobs", "2")),
            }
        for reader, ((then, expected), (now, answer)) in rows.items():
            assert answer == expected, (answer, expected)
            ratio, target = then / now, TARGETS.get(reader)
            verdict = "–" if target is None else f"{target}×" + " MISSED" * (ratio < target)
            cells = f"`{model}`, {states:,} states", reader, duration(then), duration(now)
            print("|", " | ".join([*cells, f"{ratio:.1f}×", verdict]), "|", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--before", required=True, metavar="PYTHON")
    parser.add_argument("--states", type=int, default=100_000)
    options = parser.parse_args()
    main(options.before, options.states)
