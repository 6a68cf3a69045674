"""Polygonal sections under axial force and biaxial bending."""

from femrc.materials import Band, Concrete, Steel
from femrc.section import shapes
from femrc.section.geometry import Section

__all__ = ["Band", "Concrete", "Section", "Steel", "shapes"]
