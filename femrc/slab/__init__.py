"""Slabs."""
