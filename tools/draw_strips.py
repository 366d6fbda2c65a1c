"""Draw docs/images/strips.png from the two tables that the commands in docs/strips.md write.

python tools/draw_strips.py strip.csv cylinder.csv
"""

import csv
import sys
from pathlib import Path

from matplotlib.figure import Figure

PICTURE = Path(__file__).parents[1] / "docs" / "images" / "strips.png"

figure = Figure(figsize=(7, 3.8), layout="constrained")
ax = figure.subplots()
for name, label, offset in zip(sys.argv[1:], ("strip", "cylinder"), (-0.1, 0.1), strict=True):
    with open(name, encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    widths = [int(row["width"]) + offset for row in rows]
    lows, highs = ([float(row[end]) for row in rows] for end in ("lower", "upper"))
    gaps = [high - low for low, high in zip(lows, highs, strict=True)]
    ax.errorbar(widths, lows, ([0] * len(gaps), gaps), fmt="none", capsize=4, lw=2, label=label,
                color="C0" if offset < 0 else "C1")  # fmt: skip
ax.set(xlabel="width", ylabel="proved bounds on the speed", xticks=[round(x) for x in widths])
ax.grid(alpha=0.3)
ax.legend(loc="upper left")
figure.savefig(PICTURE, dpi=100)
