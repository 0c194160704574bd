"""Violations, notices, penalties and settlements."""
