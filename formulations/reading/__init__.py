"""Reads a formulation as people really write one. Nothing is guessed in silence."""
