"""Queues, the supervisor's figures, the report for the board, and search."""
