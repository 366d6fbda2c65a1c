"""Branching particles, whose growth bounds the shape by a wall: docs/proofs/particles.md."""
