"""Reads instruments' exports. Each layout has one module, and is recognized from the content."""
