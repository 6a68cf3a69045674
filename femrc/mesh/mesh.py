"""The mesh type, which makes itself valid or says why it cannot."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from femrc import limits
from femrc.arrays import Floats, Ints, finite_array
from femrc.errors import InputError

POINTS, CURVES, SURFACES = 0, 1, 2


def _no_rows(width: int) -> Ints:
    return np.zeros((0, width), dtype=np.int64)


@dataclass(frozen=True, eq=False)
class Group:
    """A physical group. `members` are node numbers, pairs of corner nodes or cell numbers, by `dimension`.

    A member that is no part of the slab, such as a curve that was not embedded in it, is -1.
    """

    name: str
    number: int
    dimension: int
    members: Ints


@dataclass(frozen=True, eq=False)
class Mesh:
    """A plane mesh in m. Cells are numbered triangles first, then quads, and list their corners."""

    points: Floats
    triangles: Ints = field(default_factory=lambda: _no_rows(3))
    quads: Ints = field(default_factory=lambda: _no_rows(4))
    middles: Ints = field(default_factory=lambda: _no_rows(3))
    """For each side of a second-order cell: its two corners and its middle node."""
    groups: tuple[Group, ...] = ()

    def __repr__(self) -> str:
        return f"<Mesh: {len(self.points)} nodes, {len(self.triangles)} triangles, {len(self.quads)} quads>"


def sides(cells: Ints) -> Ints:
    """(m, corners, 2) The directed sides of cells; side i starts at corner i."""
    return np.stack([cells, np.roll(cells, -1, axis=1)], axis=-1)


def edge_keys(pairs: Ints) -> Ints:
    """One number for each pair of nodes, the same in both directions."""
    return (pairs.min(axis=-1) << 32) + pairs.max(axis=-1)


def key_pairs(keys: Ints) -> Ints:
    """The inverse of `edge_keys`."""
    return np.column_stack([keys >> 32, keys & 0xFFFFFFFF])


def lookup(known: Ints, wanted: Ints) -> Ints:
    """The index in `known` of each wanted value, or -1."""
    if not len(known):
        return np.full(wanted.shape, -1)
    order = np.argsort(known, kind="stable")
    found = order[np.minimum(np.searchsorted(known, wanted, sorter=order), len(known) - 1)]
    return np.where(known[found] == wanted, found, -1)


def cross(a: Floats, b: Floats) -> Floats:
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def areas(corners: Floats) -> Floats:
    """The signed areas of polygons (m, corners, 2)."""
    local = corners - corners[:, :1]
    return cross(local, np.roll(local, -1, axis=1)).sum(axis=1) / 2


def where(point: Floats) -> str:
    """A position as messages give it."""
    return f"({round(float(point[0]), 4) + 0.0:.12g}, {round(float(point[1]), 4) + 0.0:.12g})"


def cleaned(mesh: Mesh) -> Mesh:
    """The same mesh with anticlockwise cells, each once, and no orphan nodes."""
    points = finite_array("the mesh's points", mesh.points, (None, 2))
    given = [
        _indices("triangles", mesh.triangles, 3, len(points)),
        _indices("quads", mesh.quads, 4, len(points)),
    ]
    middles = _indices("middles", mesh.middles, 3, len(points))
    if not len(given[0]) + len(given[1]):
        raise InputError(
            "the mesh has no triangles or quads. Mesh it in 2D, and put the surface in a Physical Surface"
        )
    limits.ELEMENTS.check(len(given[0]) + len(given[1]), "use a coarser mesh")

    (triangles, triangle_of), (quads, quad_of) = (_anticlockwise_once(points, cells) for cells in given)
    directed = np.concatenate([sides(triangles).reshape(-1, 2), sides(quads).reshape(-1, 2)])
    _refuse_overlaps(points, directed)
    keys = edge_keys(directed)
    middles = middles[np.unique(edge_keys(middles[:, :2]), return_index=True)[1]]
    middles = middles[lookup(keys, edge_keys(middles[:, :2])) >= 0]

    used = np.unique(np.concatenate([directed[:, 0], middles[:, 2]]))
    cell_of = np.concatenate([triangle_of, quad_of + len(triangles)])
    groups = []
    for group in mesh.groups:
        members = np.asarray(group.members, dtype=np.int64)
        if group.dimension == SURFACES:
            members = cell_of[_indices(f"group {group.name}", members.reshape(-1, 1), 1, len(cell_of))[:, 0]]
        elif group.dimension == CURVES:
            members = np.sort(members.reshape(-1, 2), axis=1)
            members = np.where(lookup(keys, edge_keys(members))[:, None] >= 0, lookup(used, members), -1)
        else:
            members = lookup(used, members)
        groups.append(Group(group.name, group.number, group.dimension, np.unique(members, axis=0)))
    triangles, quads, middles = (lookup(used, cells) for cells in (triangles, quads, middles))
    return Mesh(points[used], triangles, quads, middles, tuple(groups))


def _indices(name: str, values: ArrayLike, width: int, count: int) -> Ints:
    array = finite_array(f"the mesh's {name}", values, (None, width))
    if ((array < 0) | (array >= count) | (array % 1 != 0)).any():
        raise InputError(f"the mesh's {name} must be whole numbers from 0 to {count - 1}")
    return array.astype(np.int64)


def _anticlockwise_once(points: Floats, cells: Ints) -> tuple[Ints, Ints]:
    """The distinct cells, turned anticlockwise, and the new number of each old one."""
    _, first, inverse = np.unique(np.sort(cells, axis=1), axis=0, return_index=True, return_inverse=True)
    kept = np.sort(first)
    cells = cells[kept]
    cells = np.where(areas(points[cells])[:, None] < 0, cells[:, ::-1], cells)
    refuse_degenerate(points[cells])
    return cells, np.searchsorted(kept, first)[inverse.ravel()]


def refuse_degenerate(corners: Floats) -> None:
    """Every side must pass its cell's centre anticlockwise, enclosing a real area."""
    spokes = corners - corners.mean(axis=1, keepdims=True)
    fans = cross(spokes, np.roll(spokes, -1, axis=1))
    bad = np.flatnonzero(~(fans.min(axis=1) > 1e-7 * (spokes**2).sum(axis=2).max(axis=1)))
    if len(bad):
        others = f" (and {len(bad) - 1} more)" if len(bad) > 1 else ""
        raise InputError(
            f"the element at {where(corners[bad[0]].mean(axis=0))} is degenerate{others}: "
            "it has no area, or is folded over itself. Mesh that region again"
        )


def _refuse_overlaps(points: Floats, directed: Ints) -> None:
    keys, counts = np.unique((directed[:, 0] << 32) + directed[:, 1], return_counts=True)
    if (counts > 1).any():
        middle = points[key_pairs(keys[counts > 1])[0]].mean(axis=0)
        raise InputError(
            f"elements overlap at {where(middle)}: one is inverted or degenerate. Mesh that region again"
        )
