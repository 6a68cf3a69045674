"""Cut triangles so that given points become nodes and given lines run along edges."""

from collections.abc import Sequence

import numpy as np

from femrc.arrays import Floats, Ints
from femrc.mesh.linework import segments_of
from femrc.mesh.mesh import cross, edge_keys, key_pairs, lookup, sides


def imprinted(
    points: Floats, triangles: Ints, lines: Sequence[Floats], marks: Floats, tolerance: float
) -> tuple[Floats, Ints, Ints]:
    """The points (the old ones first) and triangles after cutting, and each triangle's old number."""
    cutter = _Cutter(points, triangles, tolerance)
    segments = segments_of(lines)
    for mark in np.concatenate([marks, segments.reshape(-1, 2)]):
        cutter.add_point(mark)
    for start, end in segments:
        cutter.add_segment(start, end)
    return cutter.points, cutter.triangles, cutter.parents


class _Cutter:
    def __init__(self, points: Floats, triangles: Ints, tolerance: float) -> None:
        self.points, self.triangles, self.tolerance = points, triangles.copy(), tolerance
        self.parents = np.arange(len(triangles))

    def add_point(self, point: Floats) -> None:
        """Make `point` a node, unless it is one or lies off the mesh."""
        offsets = self.points - point
        if np.einsum("ij,ij->i", offsets, offsets).min() <= self.tolerance**2:
            return
        spokes = offsets[self.triangles]
        along = np.roll(spokes, -1, axis=1) - spokes
        lengths = np.linalg.norm(along, axis=2)
        depths = cross(spokes, along) / lengths
        shares = -(spokes * along).sum(axis=2) / lengths**2
        beside = np.argwhere((np.abs(depths) <= self.tolerance) & (shares > 0) & (shares < 1))
        if len(beside):
            index, side = beside[np.abs(depths[tuple(beside.T)]).argmin()]
            foot = point + spokes[index, side] + shares[index, side] * along[index, side]
            self._split(edge_keys(sides(self.triangles[[index]]))[0, [side]], foot[None])
        elif depths.min(axis=1).max() > 0:
            index = depths.min(axis=1).argmax()
            fan = np.column_stack([sides(self.triangles[[index]])[0], np.full(3, len(self.points))])
            self.points = np.concatenate([self.points, [point]])
            self.triangles[index], self.parents = fan[0], np.append(self.parents, [self.parents[index]] * 2)
            self.triangles = np.concatenate([self.triangles, fan[1:]])

    def add_segment(self, start: Floats, end: Floats) -> None:
        """Split every edge that the segment crosses; the new nodes are then joined along it."""
        length = float(np.linalg.norm(end - start))
        if length <= self.tolerance:
            return
        unit = (end - start) / length
        offsets = cross(unit, self.points - start)
        side = np.sign(offsets) * (np.abs(offsets) > self.tolerance)
        pairs = sides(self.triangles).reshape(-1, 2)
        keys = np.unique(edge_keys(pairs[side[pairs[:, 0]] * side[pairs[:, 1]] < 0]))
        a, b = key_pairs(keys).T
        cuts = self.points[a] + (offsets[a] / (offsets[a] - offsets[b]))[:, None] * (
            self.points[b] - self.points[a]
        )
        inside = np.abs((cuts - start) @ unit - length / 2) < length / 2
        self._split(keys[inside], cuts[inside])

    def _split(self, keys: Ints, cuts: Floats) -> None:
        first = len(self.points)
        self.points = np.concatenate([self.points, cuts])
        while (
            hit := np.flatnonzero((found := lookup(keys, edge_keys(sides(self.triangles)))).max(axis=1) >= 0)
        ).size:
            side = found[hit].argmax(axis=1)
            a, b, c = (self.triangles[hit, (side + turn) % 3] for turn in range(3))
            new = first + found[hit, side]
            self.triangles[hit] = np.column_stack([a, new, c])
            self.triangles = np.concatenate([self.triangles, np.column_stack([new, b, c])])
            self.parents = np.concatenate([self.parents, self.parents[hit]])
