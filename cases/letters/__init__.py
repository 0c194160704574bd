"""Letters: their wording, their contents, and their sending."""
