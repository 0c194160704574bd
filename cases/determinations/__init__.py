"""Determinations as steps of a case: who makes them, when, and what follows."""
