"""The static program: the greatest factor that a moment field within the criterion holds in equilibrium."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from femrc.arrays import Floats, Ints
from femrc.slab.bounds import bernstein
from femrc.slab.bounds.mesh import NEXT, PINNED, PREVIOUS, Mesh, Shapes
from femrc.slab.bounds.movement import Movement
from femrc.slab.bounds.program import Halt, Matrix, Program, Solution, assemble, block_diagonal, summed
from femrc.slab.bounds.tensors import SINGULAR, Criterion, along_only, dyad
from femrc.slab.plate import CONSTANT, GROWING, Hold


@dataclass(frozen=True, eq=False)
class Field:
    """Moments that are polynomial in each triangle, with the loads and one-sided reactions that they balance."""

    mesh: Mesh
    degree: int
    moments: Floats
    """(m, count, 3) Control values."""
    factor: float
    reactions: tuple[Floats, Floats, Floats]
    """Upward, as forces: at points (n,), and the control values on edges (edges, degree) and on triangles."""


@dataclass(frozen=True, eq=False)
class Trial:
    """What the solver offers: a field not yet checked, and the program's dual."""

    field: Field
    flow: Floats
    """(m, count, 3) The plastic curvature that the dual gathers at each control point."""


@dataclass(frozen=True, eq=False)
class Statics:
    """Equilibrium as equations between Bernstein coefficients.

    The rows are the corner forces at each point, the Kirchhoff shear along each edge and the load on each
    triangle, all as forces; then the jump in the normal moment along each edge.
    """

    mesh: Mesh
    degree: int

    def solve(self, tolerance: float, halt: Halt) -> Trial | None:
        solution = self._program.solve(tolerance, halt)
        return solution and self._trial(solution, self.mesh)

    def move(self, about: Trial, stiffness: float, tolerance: float, halt: Halt) -> Trial | None:
        """A trial on a mesh whose points have moved. It is in equilibrium there only to first order."""
        moments, factor = about.field.moments.reshape(len(self.mesh), 1, -1), about.field.factor

        def imbalance(shapes: Shapes) -> Floats:
            loads = self._spread_loads(shapes)
            return np.vecdot(self._blocks(shapes), moments) - factor * loads[GROWING] - loads[CONSTANT]

        movement = Movement.of(self.mesh, self.mesh.criterion.magnitude(about.flow).sum(axis=1), stiffness)
        rates = movement.derivative(imbalance, self._rows, len(self._holds))[self.kept]
        rates.resize(len(self._program.offset), rates.shape[1])
        solution = movement.added_to(self._program, rates, np.zeros(rates.shape[1])).solve(tolerance, halt)
        return solution and self._trial(solution, movement.moved(solution))

    @cached_property
    def _starts(self) -> Ints:
        """The first row of the shears, the triangles' loads and the normal moments."""
        mesh, degree = self.mesh, self.degree
        return np.cumsum(
            [len(mesh.plate.points), len(mesh.ends) * degree, len(mesh) * bernstein.count(degree - 2)]
        )

    @cached_property
    def _holds(self) -> Ints:
        mesh, degree = self.mesh, self.degree
        return np.r_[
            mesh.point_holds,
            (mesh.edge_holds & PINNED).repeat(degree),
            mesh.plate.area_holds.repeat(bernstein.count(degree - 2)),
            np.where(mesh.edge_holds & Hold.TURN, PINNED, 0).repeat(degree + 1),
        ]

    @cached_property
    def kept(self) -> Ints:
        """The rows that no two-sided support balances."""
        return np.flatnonzero(self._holds != PINNED)

    @cached_property
    def lifting(self) -> Ints:
        """Those of the kept rows that have a one-sided reaction."""
        return np.flatnonzero(self._holds[self.kept])

    @cached_property
    def _rows(self) -> Ints:
        mesh, (shears, areas, normals) = self.mesh, self._starts
        parts = (
            mesh.plate.triangles,
            shears + mesh.along_edges(self.degree),
            np.arange(areas, normals),
            normals + mesh.along_edges(self.degree + 1),
        )
        return np.hstack([part.reshape(len(mesh), -1) for part in parts])

    def _blocks(self, shapes: Shapes) -> Floats:
        """(m, rows, 3·count) What each triangle's control moments add to its rows."""
        degree, gradients = self.degree, shapes.gradients
        pick = np.eye(bernstein.count(degree))
        normals, tangents = shapes.normals[:, :, None], shapes.tangents[:, :, None]
        twist = dyad(shapes.normals, shapes.tangents)
        corners = (
            pick[bernstein.at_corners(degree), :, None] * (twist[:, PREVIOUS] - twist[:, NEXT])[:, :, None]
        )

        rates = (
            dyad(normals, gradients[:, None])
            + twist[:, :, None] * np.vecdot(tangents, gradients[:, None])[..., None]
        )
        along = bernstein.first_derivatives(degree)[:, bernstein.on_sides(degree - 1)]
        shears = np.einsum(
            "mkic,ikap->mkapc", rates * (shapes.lengths / degree)[..., None, None], along, optimize=True
        )

        share = shapes.areas / bernstein.count(degree - 2)
        pairs = dyad(gradients[:, :, None], gradients[:, None]) * -share[:, None, None, None]
        areas = np.einsum("mijc,ijap->mapc", pairs, bernstein.second_derivatives(degree), optimize=True)

        across = dyad(normals, normals) * np.where(self.mesh.leading, 1, -1)[..., None, None]
        jumps = pick[bernstein.on_sides(degree), :, None] * across[:, :, None]
        parts = corners, shears, areas, jumps
        return np.concatenate([part.reshape(len(share), -1, 3 * len(pick)) for part in parts], axis=1)

    def _spread_loads(self, shapes: Shapes) -> Floats:
        """(2, m, rows) The pressures and line loads on each triangle's rows."""
        mesh, degree, inner = self.mesh, self.degree, bernstein.count(self.degree - 2)
        lines = mesh.line_loads[:, mesh.edges] * mesh.leading * shapes.lengths / degree
        areas = (mesh.plate.pressures * shapes.areas / inner)[..., None]
        loads = np.concatenate([lines.repeat(degree, axis=2), areas.repeat(inner, axis=2)], axis=2)
        return np.pad(loads, ((0, 0), (0, 0), (3, 3 * (degree + 1))))

    @cached_property
    def matrix(self) -> Matrix:
        """The kept rows, from the control moments."""
        blocks = self._blocks(self.mesh.shapes)
        columns = np.arange(blocks[:, 0].size).reshape(len(blocks), -1)
        return assemble(blocks, self._rows, columns, (len(self._holds), columns.size))[self.kept]

    @cached_property
    def loads(self) -> Floats:
        """(2, kept rows)"""
        loads = np.array(
            [summed(row, self._rows, len(self._holds)) for row in self._spread_loads(self.mesh.shapes)]
        )
        loads[:, : self._starts[0]] += self.mesh.plate.point_loads
        return loads[:, self.kept]

    @cached_property
    def supports(self) -> Matrix:
        """The kept rows, from the one-sided reactions."""
        return sparse.eye_array(len(self.kept), format="csr")[:, self.lifting]

    @cached_property
    def _criterion(self) -> Criterion:
        """The criterion at each control point, narrowed to what equilibrium leaves of it.

        Along an edge with no normal moment and no top (or bottom) steel, only the moment along the edge can
        remain. If the edge has no shear either, that holds for the next row of control points too. Interior
        point methods converge poorly unless they are told.
        """
        mesh, shapes, powers = self.mesh, self.mesh.shapes, bernstein.powers(self.degree)
        faces = np.stack([mesh.criterion.sagging, mesh.criterion.hogging])
        across = np.vecdot(faces[:, :, None], dyad(shapes.normals, shapes.normals))
        bare = (across <= SINGULAR * faces[..., :1]).any(axis=0)
        hinged = mesh.outer & (mesh.edge_holds & Hold.TURN == 0)
        free = hinged & (mesh.edge_holds == 0) & ~mesh.line_loads[[GROWING, CONSTANT]].any(axis=0)
        rows = bare * (hinged.astype(int) + free)[mesh.edges]
        faces = faces[:, :, None].repeat(len(powers), axis=2)
        for side in range(3):
            triangles, points = np.nonzero(powers[:, side] < rows[:, side, None])
            faces[:, triangles, points] = along_only(
                faces[:, triangles, points], shapes.tangents[triangles, side]
            )
        return Criterion.of(*faces.reshape(2, -1, 3))

    @cached_property
    def _program(self) -> Program:
        """The unknowns are the factor, the reactions, and X of the criterion at each control point."""
        points, reactions = len(self._criterion.centre), len(self.lifting)
        spread = block_diagonal(self._criterion.spread)
        cones = sparse.kron(
            sparse.eye_array(points), np.vstack([np.diag([-1.0, 1, 1]), np.eye(3)]), format="csr"
        )
        matrix = sparse.block_array(
            [
                [Matrix(-self.loads[GROWING][:, None]), self.supports, self.matrix @ spread],
                [None, sparse.eye_array(reactions), None],
                [None, None, cones],
            ],
            format="csr",
        )
        matrix.eliminate_zeros()
        offset = np.r_[
            self.matrix @ self._criterion.centre.ravel() - self.loads[CONSTANT],
            np.zeros(reactions),
            np.tile([1.0, 0, 0], 2 * points),
        ]
        return Program(np.r_[-1.0, np.zeros(matrix.shape[1] - 1)], matrix, offset, len(self.kept), reactions)

    def _trial(self, solution: Solution, mesh: Mesh) -> Trial:
        criterion, shape = self._criterion, (len(mesh), bernstein.count(self.degree), 3)
        factor, reactions, scaled, _ = np.split(
            solution.unknowns, np.cumsum([1, len(self.lifting), np.prod(shape)])
        )
        moments = (criterion.centre + np.vecdot(criterion.spread, scaled.reshape(-1, 1, 3))).reshape(shape)
        multipliers = solution.multipliers[: len(self.kept)]
        return Trial(
            Field(mesh, self.degree, moments, float(factor[0]), self.by_place(reactions)),
            (multipliers @ self.matrix).reshape(shape),
        )

    def by_place(self, reactions: Floats) -> tuple[Floats, Floats, Floats]:
        """The reactions on the lifting rows as `Field` holds them."""
        points, edges, areas, _ = np.split(
            summed(reactions, self.kept[self.lifting], len(self._holds)), self._starts
        )
        return points, edges.reshape(-1, self.degree), areas.reshape(len(self.mesh), -1)

    def by_row(self, reactions: tuple[Floats, Floats, Floats]) -> Floats:
        return np.concatenate([part.ravel() for part in reactions])[self.kept[self.lifting]]
