"""Sparse and banded factorisation, and the incremental Newton-Raphson driver."""
