"""What was sent out, kept for ever under a comparison's `releases/`, and what has changed since."""
