"""Compiled kernels, built from fpp_ext/. They know numbers, not models."""
