"""The square lattice: what each effort proves, and the picture of docs/plane.md.

python bench/plane.py [--states N ...] [--picture PNG]
"""

import argparse
import resource
import time

from ladderfpp import Cylinder, Interval, SquareLattice, Strip

# For the time constant at unit rates, by the least number of states that must reach them.
TARGETS = {0: ("0.35", "0.45"), 3_000_000: ("0.359", "0.440"), 5_000_000: ("0.362", "0.438")}
RATIOS = "1e-9", "1e-4", "0.01", "0.1", "10", "100", "1e4", "1e9"


def efforts(counts):
    """The counts must rise, since the peak of memory is that of the whole process."""
    print("| states | time constant | target | met | CPU | memory |\n|---|---|---|---|---|---|")
    for states in counts:
        start = time.process_time()
        mu = SquareLattice().time_constant(states=states)
        seconds = time.process_time() - start
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
        low, high = TARGETS[max(least for least in TARGETS if least <= (states or 0))]
        print(
            f"| {f'{states:,}' if states else 'default'} | {mu:.4f} | [{low}, {high}] "
            f"| {'yes' if mu in Interval(low, high) else 'NO'} | {seconds:.0f} s | {peak:.1f} GB |",
            flush=True,
        )
    return mu


def unequal_rates():
    print("| vertical / horizontal | speed / horizontal |\n|---|---|")
    for ratio in RATIOS:
        print(f"| {ratio} | {SquareLattice(ratio).speed():.5} |", flush=True)


def draw(path, plane):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 4.2), layout="constrained")
    axes = figure.subplots()
    widths = range(2, 13)
    for graph, colour, aside in (Strip, "C1", -0.1), (Cylinder, "C0", 0.1):
        places = [width + aside for width in widths]
        found = [graph(width).time_constant(states=100_000) for width in widths]
        lows, highs = ([float(getattr(mu, end)) for mu in found] for end in ("lower", "upper"))
        axes.vlines(places, lows, highs, colour)
        axes.plot(places, lows, "_", color=colour, markersize=9)
        axes.plot(places, highs, "_", color=colour, markersize=9, label=graph.__name__.lower())
    band = float(plane.lower), float(plane.upper)
    axes.axhspan(*band, color="C2", alpha=0.2, linewidth=0, label=f"the plane: {plane:.3f}")
    axes.set(
        xlabel="width", ylabel="time constant, proved interval", xticks=widths, ylim=(0.35, 0.7)
    )
    axes.legend()
    figure.savefig(path, dpi=130)


def main(counts=(None,)):
    mu = efforts(counts)
    print()
    unequal_rates()
    return mu


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--states", type=int, nargs="+", default=[], help="besides the default")
    parser.add_argument("--picture", metavar="PNG")
    parser.add_argument("--plane", type=Interval, help="draw this time constant, and time nothing")
    options = parser.parse_args()
    best = options.plane if options.plane is not None else main([None, *sorted(options.states)])
    if options.picture:
        draw(options.picture, best)
