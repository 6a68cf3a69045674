"""Slabs: collapse loads between strict bounds, and elastic moments."""

from femrc.materials import Concrete, Steel
from femrc.mesh.mesh import Group, Mesh
from femrc.slab.collapse_job import collapse
from femrc.slab.collapse_result import CollapseResult
from femrc.slab.elastic_job import elastic
from femrc.slab.elastic_result import ElasticResult
from femrc.slab.model import Bars, Combination, Load, Reinforcement, Slab, Support
from femrc.slab.plan import Outline

__all__ = [
    "Bars",
    "CollapseResult",
    "Combination",
    "Concrete",
    "ElasticResult",
    "Group",
    "Load",
    "Mesh",
    "Outline",
    "Reinforcement",
    "Slab",
    "Steel",
    "Support",
    "collapse",
    "elastic",
]
