"""From proved bounds to an answer and a file, and back. See docs/certificates.md."""
