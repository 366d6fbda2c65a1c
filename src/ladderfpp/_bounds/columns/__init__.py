"""The chain of distances that sweeps a strip edge by edge, for any law: docs/proofs/columns.md."""
