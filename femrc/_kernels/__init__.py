"""Cython kernels. Each checks its arrays, then works without the GIL."""
