"""The fast and the slow chain of a strip with exponential times: docs/proofs/strips.md."""
