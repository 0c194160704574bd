"""Evidence bundles: all of a case in one ZIP file, or all of it that the public may see."""
