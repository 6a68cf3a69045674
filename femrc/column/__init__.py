"""Slender columns under biaxial bending: their ultimate load, and their least-cost design.

Sections and materials are those of `femrc.section`.
"""

from femrc.column.check_result import ColumnCheck
from femrc.column.checking import carries, check
from femrc.column.design_result import ColumnDesign
from femrc.column.model import Candidates, ColumnModel, Costs, Force, Load
from femrc.column.search import design
from femrc.column.supports import End

__all__ = [
    "Candidates",
    "ColumnCheck",
    "ColumnDesign",
    "ColumnModel",
    "Costs",
    "End",
    "Force",
    "Load",
    "carries",
    "check",
    "design",
]
