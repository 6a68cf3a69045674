"""Pictures and the calculation report."""
