"""Draw docs/images/zero-or-one.png, and print the table of docs/laws.md."""

from fractions import Fraction
from pathlib import Path

from matplotlib.figure import Figure

from ladderfpp import Strip
from ladderfpp.laws import Discrete

PICTURE = Path(__file__).parents[1] / "docs" / "images" / "zero-or-one.png"
WIDTHS = 2, 3, 4, 6
LAWS = (
    "discrete(0: 1, 1: 1)",
    "discrete(1: 1, 2: 1)",
    "uniform(0, 1)",
    "gamma(2)",
    "weibull(2)",
    "lognormal(1/2)",
)


def draw():
    figure = Figure(figsize=(7, 3.8), layout="constrained")
    ax, chances = figure.subplots(), [Fraction(k, 40) for k in range(41)]
    for width in 1, 2, 3, 4, 6:
        strips = (Strip(width, times=Discrete({0: p, 1: 1 - p})) for p in chances)
        constants = [float(strip.time_constant(6).upper) for strip in strips]
        ax.plot(chances, constants, label=f"width {width}")
    ax.set(xlabel="probability of the time 0", ylabel="time constant", xlim=(0, 1), ylim=(0, 1))
    ax.grid(alpha=0.3)
    ax.legend()
    figure.savefig(PICTURE, dpi=100)


def tabulate():
    print("| `times` |", *(f"width {width} |" for width in WIDTHS))
    print("|---|" + "---|" * len(WIDTHS))
    for law in LAWS:
        constants = (Strip(width, times=law).time_constant() for width in WIDTHS)
        print(f"| `{law}` |", *(f"{shown(constant)} |" for constant in constants), flush=True)


def shown(interval):
    text = str(interval)
    return text if len(text) < 30 else f"{interval:.11}"


if __name__ == "__main__":
    draw()
    tabulate()
