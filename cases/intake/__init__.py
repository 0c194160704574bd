"""A purchase becomes a sample and its case."""
