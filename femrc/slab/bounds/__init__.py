"""Strict lower and upper bounds on a slab's collapse load, by adaptive limit analysis."""

from femrc.slab.bounds.analysis import bracket
from femrc.slab.bounds.results import Bounds, Round, SafeMoments, YieldPattern

__all__ = ["Bounds", "Round", "SafeMoments", "YieldPattern", "bracket"]
