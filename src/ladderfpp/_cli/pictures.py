"""The command `plot`."""

import io
import os
from argparse import Namespace
from typing import Any

from ladderfpp import plot as pictures
from ladderfpp._cli import models
from ladderfpp._cli.console import Console

_OPTIONS = ("height", "samples", "seed")
# Each picture's function, whether it is of a model, and its options.
_PICTURES = {
    "speeds": ("speed_curves", False, ()),
    "small-rates": ("small_rates", False, ()),
    "front": ("front", True, ()),
    "graph": ("graph", True, ()),
    "passage-times": ("passage_times", True, _OPTIONS),
}


def plot(options: Namespace, console: Console) -> None:
    function, of_a_model, keywords = _PICTURES[options.picture]
    for name in models.given(options, _OPTIONS).keys() - keywords:
        raise ValueError(f"the picture {options.picture} takes no --{name}")
    if not of_a_model and (options.model or models.given(options)):
        raise ValueError(f"the picture {options.picture} takes no model and no rates")
    options.model = options.model or "ladder"
    model = [models.build(options)] if of_a_model else []
    axes = pictures._offscreen_axes(options.width or 2)
    getattr(pictures, function)(*model, axes, **models.given(options, keywords))
    picture = _rendered(axes.figure, os.path.splitext(options.output)[1][1:].lower() or "png")
    try:
        with open(options.output, "wb") as file:
            file.write(picture)
    except OSError as error:
        raise OSError(error.errno, error.strerror, options.output) from None
    console.write(f"wrote {options.output}")


def _rendered(figure: Any, kind: str) -> bytes:
    """In memory, so that a failure leaves the file as it was."""
    picture = io.BytesIO()
    try:
        figure.savefig(picture, dpi=120, format=kind)
    except Exception as error:
        if isinstance(error, ValueError) and kind != "pgf":
            raise
        cause = str(error).strip().partition("\n")[0]
        advice = "; a .pgf needs LaTeX, and a .pdf does not" if kind == "pgf" else ""
        raise OSError(f"Matplotlib cannot write the picture: {cause}{advice}") from None
    return picture.getvalue()
