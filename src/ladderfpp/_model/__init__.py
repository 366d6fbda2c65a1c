"""What all graphs share."""
