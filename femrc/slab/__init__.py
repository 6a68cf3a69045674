"""Slabs: collapse loads between strict bounds, and elastic moments."""

from femrc.materials import Concrete, Steel
from femrc.mesh.mesh import Group, Mesh
from femrc.slab.collapse_job import collapse
from femrc.slab.collapse_result import SlabCollapse
from femrc.slab.elastic_job import elastic
from femrc.slab.elastic_result import SlabElastic
from femrc.slab.model import Bars, Combination, Load, Reinforcement, SlabModel, Support
from femrc.slab.plan import Outline

__all__ = [
    "Bars",
    "Combination",
    "Concrete",
    "Group",
    "Load",
    "Mesh",
    "Outline",
    "Reinforcement",
    "SlabCollapse",
    "SlabElastic",
    "SlabModel",
    "Steel",
    "Support",
    "collapse",
    "elastic",
]
