"""PDF documents, typeset from plain data."""
