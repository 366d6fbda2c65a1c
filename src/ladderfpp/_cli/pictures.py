"""The command `plot`."""

import io
import os
from argparse import Namespace
from typing import Any

from ladderfpp import plot as pictures
from ladderfpp._certificates import storage
from ladderfpp._cli import commands, models
from ladderfpp._cli.console import Console
from ladderfpp._cli.grammar import PICTURES


def plot(options: Namespace, console: Console) -> None:
    function, default, keywords = PICTURES[options.picture]
    typed = models.given(options, [name for kind in PICTURES.values() for name in kind.options])
    for name in typed.keys() - keywords:
        raise ValueError(f"the picture {options.picture} takes no --{name}")
    if not default and (options.model or models.given(options)):
        raise ValueError(f"the picture {options.picture} takes no model and no rates")
    options.model = options.model or ("graph" if options.file else default)
    model = [models.build(options)] if default else []
    kind, failure = os.path.splitext(options.output)[1][1:].lower() or "png", None
    storage.require_writable(options.output)
    axes = pictures._offscreen_axes(*model)
    if options.picture == "shape":
        _rendered(axes.figure, kind)  # a bad format is told before the long work
        if growth := models.given(options, ["time", "seed"]):
            pictures.growth(model[0], axes, **growth)
        shape, failure = commands.limit_shape(options, console)
        pictures.limit_shape(shape, axes)
    else:
        getattr(pictures, function)(*model, axes, **typed)
    console.stage("drawing")
    picture = _rendered(axes.figure, kind)
    with storage.writing(options.output) as file:
        file.write(picture)
    if not storage.is_stream(options.output):
        console.write(f"wrote {options.output}")
    if failure:
        raise failure


def _rendered(figure: Any, kind: str) -> bytes:
    """Each format has failures of its own, which all become one line."""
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
