"""The ladder with any laws, by the lag between its two rows: docs/proofs/lag.md."""
