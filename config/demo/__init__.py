"""A fictional agency. Its cases are made through the same actions as real ones."""
