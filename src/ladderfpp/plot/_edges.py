"""Edges in colour, each kind named where its label covers no other."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.text import Text

from ladderfpp.plot._layout import Points

COLOURS = 10  # of Matplotlib's cycle
# Labels go on the edges only up to so many labels, letters in one, and edges to a vertex.
_MOST_LABELS, _LONGEST, _MOST_EDGES = 40, 24, 6
_MARGIN = 4  # points round a label's text


class Kind(NamedTuple):
    label: str
    colour: int
    slowness: float  # log10 of the mean time
    courses: Points


def draw(ax: Axes, kinds: Sequence[Kind], vertices: Points) -> None:
    """Labels go on the edges if there is room. If not, a legend or a scale explains the colours."""
    courses = np.concatenate([kind.courses for kind in kinds])
    owners = np.repeat(range(len(kinds)), [len(kind.courses) for kind in kinds])
    crowded = len(courses) > _MOST_EDGES * len(vertices)
    lines = LineCollection(
        list(courses),
        colors=[f"C{kinds[owner].colour}" for owner in owners],
        linewidths=0.7 if crowded else 2,
        zorder=1,
    )
    ax.add_collection(lines)
    points = np.concatenate([vertices, courses.reshape(-1, 2)])
    (left, low), (right, high) = points.min(axis=0) - 0.2, points.max(axis=0) + 0.2
    ax.set(aspect="equal", xlim=(left, right), ylim=(low, high))
    ax.set_axis_off()
    short = all(len(kind.label) <= _LONGEST for kind in kinds)
    may_fit = short and not crowded and len(kinds) <= _MOST_LABELS
    if may_fit and _label(ax, kinds, vertices, courses, owners):
        return
    if len(kinds) <= COLOURS:
        keys = [LineCollection([], colors=f"C{kind.colour}") for kind in kinds]
        labels = [kind.label for kind in kinds]
        ax.legend(keys, labels, loc="center left", bbox_to_anchor=(1, 0.5), fontsize="small")
    else:
        slowness = np.array([kind.slowness for kind in kinds])
        least = slowness[np.isfinite(slowness)].min(initial=slowness.max())  # also for a time of 0
        lines.set(array=np.maximum(slowness, least)[owners], color=None)
        ax.figure.colorbar(lines, ax=ax, label="log$_{10}$ of the mean time", shrink=0.8)


def _label(ax: Axes, kinds: Sequence[Kind], vertices: Points, courses: Points, owners: Any) -> bool:
    """Put each label, in turn, at the free point of its edges that the other edges keep most
    clear of. All lengths are in pixels. If one finds no place, none stays."""
    ax.apply_aspect()
    pixels, margin = ax.transData.transform, _MARGIN * ax.figure.dpi / 72
    fine = np.linspace(courses[:, :-1], courses[:, 1:], 3, endpoint=False).swapaxes(0, 1)
    tracks = pixels(fine.reshape(-1, 2)).reshape(len(courses), -1, 2)
    middle = vertices.mean(axis=0)
    taken, sizes = pixels(vertices), np.full(vertices.shape, margin)
    labels: list[Text] = []
    for index, kind in enumerate(kinds):
        colour = f"C{kind.colour}"
        box = {"boxstyle": "round,pad=0.2", "facecolor": "white", "edgecolor": colour}
        label = ax.text(0, 0, kind.label, color=colour, ha="center", va="center", bbox=box)
        labels.append(label)
        half = np.array(label.get_window_extent().size) / 2 + margin
        places = kind.courses[:, 3:-3].reshape(-1, 2)
        places = places[np.argsort(np.hypot(*(places - middle).T), kind="stable")[:300]]
        spots = pixels(places)
        room = (abs(spots[:, None] - taken) / (half + sizes)).max(axis=2).min(axis=1)
        if room.max() < 1:
            for label in labels:
                label.remove()
            return False
        others = tracks[owners != index].reshape(-1, 2)
        near = (others > spots.min(axis=0) - 2 * half) & (others < spots.max(axis=0) + 2 * half)
        others = others[near.all(axis=1)]
        clear = [(abs(others - spot) / half).max(axis=1).min(initial=2) for spot in spots]
        best = np.argmax(np.where(room < 1, -1, np.minimum(clear, room).round(1)))
        label.set_position(tuple(places[best]))
        taken, sizes = np.vstack([taken, spots[best]]), np.vstack([sizes, half])
    return True
