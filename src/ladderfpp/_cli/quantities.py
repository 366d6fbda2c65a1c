"""The certified number that the options ask for."""

from argparse import Namespace

from ladderfpp._cli import models
from ladderfpp._interval import Interval


def evaluate(options: Namespace) -> Interval:
    model = models.build(options)
    method = {} if options.method == "auto" else {"method": options.method}
    if method and options.model not in models.SYMMETRIC:
        raise ValueError("--method is for the models ladder and diagonal")
    interval: Interval = getattr(model, options.quantity)(options.digits, **method)
    return interval
