"""A slab laid out on its mesh: every zone, support and load in its place."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import shapely

from femrc.arrays import Floats, Ints
from femrc.errors import InputError, located
from femrc.mesh.imprint import imprinted
from femrc.mesh.mesh import CURVES, POINTS, SURFACES, where
from femrc.mesh.topology import Topology, components
from femrc.slab.capacities import Zone, elastic_constants, zones_of
from femrc.slab.meshing import slab_grid
from femrc.slab.model import Combination, Load, SlabModel, Support
from femrc.slab.places import Finder, Selection, resolve
from femrc.slab.plan import Outline, Placed, Shapes
from femrc.slab.plate import CONSTANT, GROWING, Hold, Plate
from femrc.slab.restraints import CURVED, STRAIGHT, directions_at_nodes

_LOAD_DIMENSIONS = {"pressure": SURFACES, "self_weight": SURFACES, "line": CURVES, "force": POINTS}


@dataclass(frozen=True, eq=False)
class Case:
    """One load combination. `parents` gives the finite element of each of the plate's triangles."""

    name: str
    plate: Plate
    parents: Ints
    totals: Floats
    """The growing and the constant loads' resultants, in kN."""

    @property
    def label(self) -> str:
        """What a message about this case starts with."""
        return f"combination '{self.name}': " if self.name else ""


def hold_of(support: Support) -> Hold:
    if support.type == "symmetry":
        return Hold.TURN
    return (
        Hold.DOWN
        | (Hold.FREE if support.lift_off else Hold.UP)
        | (Hold.TURN if support.type == "clamped" else Hold.FREE)
    )


class Layout:
    """Zones and supports must follow the mesh. Loads need not: they lie on a copy that is cut to fit them."""

    def __init__(self, slab: SlabModel) -> None:
        self.slab = slab
        self.warnings = list(slab.warnings)
        self.modulus, self.poisson, self.values = elastic_constants(slab)
        self.zones: list[Zone] = zones_of(slab, self.values, self.warnings)
        self.grid = grid = slab_grid(slab)
        self.topology = grid.topology
        self._finder = Finder(grid.topology, grid.origin, grid.tolerance)
        self._warn_of_mesh()
        self.zone_of = self._place_zones()
        """Each triangle's zone."""
        self.supports = [
            self._place_support(index, support) for index, support in enumerate(slab.supports, 1)
        ]
        self.area_holds, self.edge_holds, self.point_holds = self._holds()
        self._place_loads()

    def _warn_of_mesh(self) -> None:
        topology, slab = self.topology, self.slab
        if topology.on_seam.any():
            spot = topology.points[topology.edges[topology.on_seam][0]].mean(axis=0) + self.grid.origin
            self.warnings.append(
                f"the mesh is cut at {where(spot)}: elements touch there without sharing nodes, so "
                "nothing is carried across. If no joint is meant, join the surfaces in gmsh (Coherence "
                "or BooleanFragments)"
            )
        kinks = directions_at_nodes(
            topology, topology.on_boundary, topology.vectors / topology.lengths[:, None]
        )[2]
        if ((kinks > STRAIGHT) & (kinks < CURVED)).sum() >= 3:
            self.warnings.append(
                "curved edges are taken as the polygon through the mesh's nodes, and the results hold "
                "for that polygon"
            )
        if slab.thickness / 1000 > np.ptp(topology.points, axis=0).max() / 5:
            self.warnings.append(
                "the slab is thicker than a fifth of its size: check the units. Plate theory does not fit it"
            )

    def _resolve(self, item: Placed, *dimensions: int) -> tuple[Selection, list[Shapes]]:
        geometry = self.slab.geometry
        return resolve(item, dimensions, self.grid, geometry.layers if isinstance(geometry, Outline) else {})

    def _follow_mesh(self, item: Placed, warn: Callable[[str], None], *dimensions: int) -> Selection:
        selection, shapes = self._resolve(item, *dimensions)
        selection |= self._finder.find(shapes, warn)
        grid = self.grid
        touched = np.concatenate([selection.nodes, self.topology.edges[selection.edges].ravel()])
        pieces = np.isin(grid.parents, grid.parents[selection.triangles]).sum()
        if (touched >= grid.nodes).any() or pieces != len(selection.triangles):
            raise InputError(
                'the place cuts through Q8 elements. Move it to their sides, or set element = "dkt"'
            )
        return selection

    def _place_zones(self) -> Ints:
        zone_of = np.full(len(self.grid.parents), -1 if self.slab.reinforcement else 0)
        for index, zone in enumerate(self.slab.reinforcement):
            with located(f"[[reinforcement]] {index + 1}"):
                zone_of[self._follow_mesh(zone, lambda _: None, SURFACES).triangles] = index
        if (zone_of < 0).any():
            spot = self.topology.centres[zone_of.argmin()] + self.grid.origin
            raise InputError(
                f"no reinforcement is given at {where(spot)}. Give the first [[reinforcement]] no place"
            )
        for index in np.setdiff1d(np.arange(1, len(self.zones)), zone_of):
            self.warnings.append(f"[[reinforcement]] {index + 1} has no effect: later ones replace all of it")
        return zone_of

    def _place_support(self, index: int, support: Support) -> Selection:
        place = f"[[support]] {index}"

        def warn(message: str) -> None:
            self.warnings.append(f"{place}: {message}")

        with located(place):
            found = self._follow_mesh(
                support, warn if support.within is None else lambda _: None, POINTS, CURVES, SURFACES
            )
            only_outer_edges = self.topology.on_boundary[found.edges].all() and not len(found.nodes) + len(
                found.triangles
            )
            if support.type == "symmetry" and not only_outer_edges:
                raise InputError("a line of symmetry must be an edge of the slab. Model one side of it only")
        if support.type == "clamped" and len(found.nodes):
            warn(
                "a point cannot clamp a plate, so it acts as a simple support. Give a column its size "
                "with `within`"
            )
        if support.type == "simple" and len(found.triangles) and not support.lift_off:
            warn(
                "an area held up and down also stops the slab turning there. If the slab only rests on "
                "it, set lift_off = true"
            )
        return found

    def _holds(self) -> tuple[Ints, Ints, Ints]:
        topology = self.topology
        areas, edges, points = (
            np.zeros(len(items), dtype=np.int64)
            for items in (topology.triangles, topology.edges, topology.points)
        )
        for support, found in zip(self.slab.supports, self.supports, strict=True):
            hold = hold_of(support)
            lift = int(hold & ~Hold.TURN)
            areas[found.triangles] |= lift
            edges[np.concatenate([found.edges, topology.triangle_edges[found.triangles].ravel()])] |= lift
            edges[found.edges] |= int(hold)
            points[self.nodes_of(found)] |= lift
        return areas, edges, points

    def nodes_of(self, found: Selection) -> Ints:
        """All the nodes that a selection touches."""
        topology = self.topology
        return np.unique(
            np.concatenate(
                [
                    found.nodes,
                    topology.edges[found.edges].ravel(),
                    topology.triangles[found.triangles].ravel(),
                ]
            )
        )

    def pieces_of(self, found: Selection) -> list[Ints]:
        """The nodes of each connected piece of a selection."""
        topology, nodes = self.topology, self.nodes_of(found)
        links = topology.edges[
            np.concatenate([found.edges, topology.triangle_edges[found.triangles].ravel()])
        ]
        labels = components(len(nodes), np.searchsorted(nodes, links))
        return [nodes[labels == label] for label in range(labels.max() + 1)]

    def _place_loads(self) -> None:
        grid, topology = self.grid, self.topology
        resolved = []
        for index, load in enumerate(self.slab.loads, 1):
            spread = {"along": CURVES, "within": SURFACES}.get(load.place_key or "")
            with located(f"[[load]] {index}"):
                resolved.append(self._resolve(load, spread or _LOAD_DIMENSIONS[load.kind]))
        self.cut, self._cut_parents, finder = topology, np.arange(len(grid.parents)), self._finder
        shapes = [each for _, several in resolved for each in several]
        if shapes and not grid.generated:
            lines, marks = (
                [line for each in shapes for line in each.polylines],
                np.concatenate([each.points for each in shapes]),
            )
            points, triangles, self._cut_parents = imprinted(
                topology.points, topology.triangles, lines, marks, grid.tolerance
            )
            self.cut = Topology(points, triangles)
            finder = Finder(self.cut, grid.origin, grid.tolerance)
        self._cut_finder = finder
        self.loads = []
        """Each load's place on `cut`."""
        for index, (load, (named, several)) in enumerate(zip(self.slab.loads, resolved, strict=True), 1):
            with located(f"[[load]] {index}"):
                found = finder.find(several, self._off_slab(index, load))
            triangles = np.flatnonzero(np.isin(self._cut_parents, named.triangles))
            self.loads.append(found | Selection(named.nodes, self._cut_edges(named.edges), triangles))

        self._cut_edge_holds = np.zeros(len(self.cut.edges), dtype=np.int64)
        for hold in np.unique(self.edge_holds[self.edge_holds > 0]):
            self._cut_edge_holds[self._cut_edges(np.flatnonzero(self.edge_holds == hold))] = hold
        self._cut_point_holds = np.pad(self.point_holds, (0, len(self.cut.points) - len(topology.points)))
        lifts = self.area_holds[self._cut_parents]
        np.bitwise_or.at(self._cut_edge_holds, self.cut.triangle_edges, lifts[:, None])
        np.bitwise_or.at(
            self._cut_point_holds, self.cut.edges, self._cut_edge_holds[:, None] & ~int(Hold.TURN)
        )

    def _off_slab(self, index: int, load: Load) -> Callable[[str], None]:
        def react(message: str) -> None:
            if load.kind == "line":
                raise InputError(f"{message}, where nothing would carry it. End the line at the edge")
            outcome = "the whole force acts on the rest" if load.kind == "force" else "that part is left out"
            self.warnings.append(f"[[load]] {index}: {message}; {outcome}")

        return react

    def _cut_edges(self, edges: Ints) -> Ints:
        """The pieces that cutting left of these edges."""
        pairs = self.topology.edges[edges]
        found = self.cut.find_edges(pairs)
        if (found >= 0).all():
            return found
        lines = shapely.multilinestrings(self.topology.points[pairs[found < 0]])
        return np.union1d(found[found >= 0], self._cut_finder.edges_on(lines, 1e-6 * self.grid.tolerance))

    def case(self, combination: Combination | None) -> Case:
        """The plate under a combination, or under all the loads as they are given."""
        cut, zone_of = self.cut, self.zone_of[self._cut_parents]
        pressures, lines, forces = (
            np.zeros((2, len(items))) for items in (cut.triangles, cut.edges, cut.points)
        )
        weights = self.slab.unit_weight / 1000 * np.array([zone.thickness for zone in self.zones])
        for load, found in zip(self.slab.loads, self.loads, strict=True):
            row = CONSTANT if load.constant else GROWING
            size = load.factor * (combination.factor_on(load) if combination else 1.0)
            size *= weights[zone_of[found.triangles]] if load.self_weight else getattr(load, load.kind)
            if load.kind == "force" and not len(found.nodes):
                size /= cut.areas[found.triangles].sum() + cut.lengths[found.edges].sum()
            pressures[row, found.triangles] += size
            if not load.self_weight:
                lines[row, found.edges] += size
                forces[row, found.nodes] += size
        marked = np.flatnonzero(self._cut_edge_holds | lines.any(axis=0))
        plate = Plate(
            origin=self.grid.origin,
            points=cut.points,
            triangles=cut.triangles,
            sagging=np.array([zone.sagging for zone in self.zones])[zone_of],
            hogging=np.array([zone.hogging for zone in self.zones])[zone_of],
            edges=cut.edges[marked],
            area_holds=self.area_holds[self._cut_parents],
            edge_holds=self._cut_edge_holds[marked],
            point_holds=self._cut_point_holds,
            pressures=pressures,
            line_loads=lines[:, marked],
            point_loads=forces,
        )
        totals = pressures @ cut.areas + lines @ cut.lengths + forces.sum(axis=1)
        return Case(
            combination.name if combination else "", plate, self.grid.parents[self._cut_parents], totals
        )

    def cases(self) -> list[Case]:
        return [self.case(combination) for combination in self.slab.combinations] or [self.case(None)]
