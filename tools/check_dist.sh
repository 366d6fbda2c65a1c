#!/usr/bin/env bash
# Build the sdist and a wheel from it. Install that in a clean venv outside the checkout, and run it.
set -euo pipefail
python=$(cd "$(dirname "$1")" && pwd)/$(basename "$1")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

"$python" -m build --outdir "$work" . >"$work/log" 2>&1 || { cat "$work/log"; exit 1; }
cd "$work"
"$python" -m venv venv
venv/bin/pip install --quiet --no-cache-dir ./ladderfpp-*.whl
venv/bin/ladderfpp speed ladder --vertical 1/2 --digits 50 | grep '^\[1\.36068910580294932442'
venv/bin/python - <<'PYTHON'
from importlib.resources import files

from ladderfpp import Ladder

lower, upper = Ladder.speed_bounds([1.0])
assert lower[0] < Ladder(1).speed(30) < upper[0]
assert Ladder(1).speed(10**5) in Ladder(1).speed(30)  # through the vector transforms
assert (files("ladderfpp") / "py.typed").is_file()
assert (files("ladderfpp") / "_kernels" / "core" / "ball.pyi").is_file()
PYTHON
echo "the wheel built from the sdist works"
