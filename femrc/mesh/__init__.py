"""Plane meshes: the type, and how to read, generate and convert them."""
