"""What the user passes to a constructor, as exact values."""
