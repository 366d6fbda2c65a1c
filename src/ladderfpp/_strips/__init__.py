"""Graphs that repeat along one axis."""
