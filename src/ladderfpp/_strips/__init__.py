"""Graphs that repeat along one axis, and certificates."""

from ladderfpp._strips.certificate import Certificate, verify
from ladderfpp._strips.models import Cylinder, PeriodicGraph, Strip

__all__ = ["Certificate", "Cylinder", "PeriodicGraph", "Strip", "verify"]
