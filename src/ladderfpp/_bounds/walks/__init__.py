"""Self-avoiding walks, whose count bounds the shape for any laws: docs/proofs/walks.md."""
