"""Graphs that repeat along one axis, and which bounds each asks for."""

from ladderfpp._strips.models import Cylinder, PeriodicGraph, Strip

__all__ = ["Cylinder", "PeriodicGraph", "Strip"]
