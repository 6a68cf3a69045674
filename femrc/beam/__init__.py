"""Singly reinforced, simply supported rectangular beams to CSA A23.3: check, least cost and sensitivity."""

from femrc.beam.checks import Check
from femrc.beam.model import Beam, Cost, DesignSpace, Study
from femrc.beam.search import DesignResult, design
from femrc.beam.study import LoadLevel, SensitivityResult, sensitivity
from femrc.beam.verdict import CheckResult, check

__all__ = [
    "Beam",
    "Check",
    "CheckResult",
    "Cost",
    "DesignResult",
    "DesignSpace",
    "LoadLevel",
    "SensitivityResult",
    "Study",
    "check",
    "design",
    "sensitivity",
]
