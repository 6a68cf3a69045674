"""Polygonal sections under axial force and biaxial bending."""

from femrc.materials import Band, Concrete, Steel
from femrc.section import shapes
from femrc.section.checking import SectionCheck, check
from femrc.section.designing import SectionDesign, design
from femrc.section.diagrams import SectionDiagram, diagram
from femrc.section.geometry import Section
from femrc.section.model import DesignOptions, SectionModel
from femrc.section.surface import FailureSurface

__all__ = [
    "Band",
    "Concrete",
    "DesignOptions",
    "FailureSurface",
    "Section",
    "SectionCheck",
    "SectionDesign",
    "SectionDiagram",
    "SectionModel",
    "Steel",
    "check",
    "design",
    "diagram",
    "shapes",
]
