"""Write docs/graphs.md and its drawings. A test checks that the page is current."""

from pathlib import Path

from matplotlib.figure import Figure

from ladderfpp import GeneralLadder, plot

DOCS = Path(__file__).parents[1] / "docs"
GRAPHS = {
    "ladder": "bottom top vertical",
    "one-diagonal": "bottom top vertical rising",
    "one-rail": "bottom rising falling",
    "one-rail-and-rungs": "bottom vertical rising falling",
    "no-rungs": "bottom top rising falling",
    "all-edges": "bottom top vertical rising falling",
}
PAGE = """# Six graphs

These are the six non-trivial graphs of the class, with every rate 1. Each other set of edges
is one of them redrawn, or has a speed that is elementary. The bounds are
`GeneralLadder(...).speed(30)`; `tools/draw_graphs.py` writes this page.

| graph | edges | lower and upper bound on the speed |
|---|---|---|
{rows}

The second speed is (2 tan 1 − 1) / (2 tan 1 − 2). That formula and the count of six are due to
E. Schlemm, *First-passage percolation rates on width-two stretches with exponential link weights*,
as [Renlund's paper](paper.md) reports.
"""


def model(name):
    return GeneralLadder(**dict.fromkeys(GRAPHS[name].split(), 1))


def page():
    def row(name):
        lower, upper = str(model(name).speed(30)).strip("[]").split(", ")
        edges = GRAPHS[name].replace(" ", ", ")
        return f"| ![{name}](images/{name}.png) | {edges} | `{lower}`<br>`{upper}` |"

    return PAGE.format(rows="\n".join(map(row, GRAPHS)))


if __name__ == "__main__":
    for name in GRAPHS:
        figure = Figure(figsize=(3.6, 1.5))
        plot.graph(model(name), figure.add_axes((0, 0, 1, 1)))
        figure.savefig(DOCS / "images" / f"{name}.png", dpi=60)
    (DOCS / "graphs.md").write_text(page(), encoding="utf-8")
