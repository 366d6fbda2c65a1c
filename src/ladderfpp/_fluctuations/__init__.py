"""Fluctuations and sensitivity on two rails. Lemmas are those of docs/proofs/fluctuations.md."""

from ladderfpp._fluctuations.box import Box
from ladderfpp._fluctuations.cases import cumulant, gradient, residual_time
from ladderfpp._fluctuations.inverse import rate_for

__all__ = ["Box", "cumulant", "gradient", "rate_for", "residual_time"]
