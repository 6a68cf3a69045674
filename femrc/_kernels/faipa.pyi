"""FAIPA on the Johansen criterion. It has a C interface only: see `johansen.return_map`."""
