"""Draw docs/images/state.png: one moment of an infection on a strip, and its state."""

from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

PICTURE = Path(__file__).parents[1] / "docs" / "images" / "state.png"
# Top row first: # is infected, o is in the state, - is healthy but cut off, and . lies ahead.
ROWS = "#####ooo..", "##-###oo..", "########..", "####o##o..", "####oooo.."
OPEN = 8
KINDS = {
    "#": ("infected", "C3", "C3"),
    "o": ("healthy and joined to the open column: the state", "C0", "C0"),
    "-": ("healthy but cut off: it no longer matters", "white", "C3"),
    ".": ("untouched", "white", "0.4"),
}

figure = Figure(figsize=(6.4, 3.7), layout="constrained")
ax = figure.subplots()
height, length = len(ROWS), len(ROWS[0])
ax.hlines(range(height), -0.5, length - 0.5, "0.75", zorder=1)
ax.vlines(range(length), 0, height - 1, "0.75", zorder=1)
ax.add_patch(Rectangle((OPEN - 0.4, -0.4), 0.8, height - 0.2, color="C2", alpha=0.2, lw=0))
ax.text(OPEN, height - 0.45, "open column", ha="center")
for mark, (label, face, edge) in KINDS.items():
    places = [(x, y) for y, row in enumerate(ROWS[::-1]) for x, at in enumerate(row) if at == mark]
    ax.scatter(*zip(*places, strict=True), 110, face, edgecolors=edge, label=label, zorder=2)
ax.set(aspect="equal", ylim=(-0.5, height - 0.1))
ax.axis("off")
figure.legend(loc="outside lower center", ncols=2, frameon=False, fontsize=8.5, markerscale=0.8)
figure.savefig(PICTURE, dpi=100)
