"""What a computation costs, whether it may run, and at which precision."""
