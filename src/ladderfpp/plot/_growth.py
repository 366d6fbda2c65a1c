"""An infection in the plane, as an image with a pixel to a cell."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.image import AxesImage
from matplotlib.transforms import Affine2D

from ladderfpp._lattices.sampling import infection, reduced
from ladderfpp._lattices.spatial import Spatial

_MOST_PIXELS = 3000  # to a side


def draw(lattice: Spatial, ax: Axes, time: float, seed: Any) -> None:
    graph, basis = lattice._graph(), lattice._float_basis()
    part = graph.part(0)
    if not graph.dimension == len(part.periods) == 2:
        raise ValueError("growth is for a lattice whose paths span two dimensions")
    sites, cells, times = infection(graph, time, seed)

    # In short periods of the component, the image has no holes and is not skewed.
    periods = reduced(part.periods, basis).astype(float)
    first = np.array([part.cells[site] for site in range(graph.sites)])
    places = np.linalg.solve(periods.T, (cells - first[sites]).T).T.round().astype(int)
    corner = places.min(axis=0)
    coarse = np.ptp(places, axis=0) // _MOST_PIXELS + 1
    pixels = (places - corner) // coarse
    earliest = np.full(pixels.max(axis=0) + 1, np.nan)
    np.fmin.at(earliest, tuple(pixels.T), times)

    sides = periods @ basis / time
    (left, low), (right, high) = corner - 0.5, corner - 0.5 + coarse * earliest.shape
    image = AxesImage(ax, origin="lower", interpolation="nearest", extent=(left, right, low, high))
    image.set(data=earliest.T, clim=(0, time), clip_path=ax.patch)
    image.set_transform(Affine2D(np.block([[sides.T, np.zeros((2, 1))], [0, 0, 1]])) + ax.transData)
    ax.add_image(image)
    reached, pad = places @ sides, abs(sides).sum(axis=0) / 2
    ax.update_datalim([reached.min(axis=0) - pad, reached.max(axis=0) + pad])
    ax.figure.colorbar(image, ax=ax, label="time of infection")
