"""Whole jobs: from a model file to a result, and from a result to its files."""
