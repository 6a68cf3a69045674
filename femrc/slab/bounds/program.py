"""Cone programs: their assembly from element blocks, and their solution by Clarabel."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import clarabel
import numpy as np
from scipy import sparse

from femrc.arrays import Floats, Ints

Halt = Callable[[], bool]
"""Says whether to give up now."""
Matrix: TypeAlias = sparse.csr_array
TIGHTEST = 1e-9
"""At this tolerance alone the solver refines its linear solutions, which takes a third longer."""


def assemble(blocks: Floats, rows: Ints, columns: Ints, shape: tuple[int, int]) -> Matrix:
    """The sum of blocks (m, r, c) at rows (m, r) and columns (m, c). A negative row is left out."""
    block, row, column = np.nonzero((blocks != 0) & (rows >= 0)[..., None])
    return Matrix((blocks[block, row, column], (rows[block, row], columns[block, column])), shape=shape)


def block_diagonal(blocks: Floats) -> Matrix:
    count, height, width = blocks.shape
    rows, columns = np.arange(count * height), np.arange(count * width)
    return assemble(blocks, rows.reshape(-1, height), columns.reshape(-1, width), (rows.size, columns.size))


def summed(values: Floats, places: Ints, size: int) -> Floats:
    """The sum of the values at each place. A negative place is left out."""
    return np.bincount(places.ravel() + 1, values.ravel(), size + 1)[1:].astype(float, copy=False)


@dataclass(frozen=True, eq=False)
class Solution:
    """The solver's last iterate. Nothing is known of it until it has been checked."""

    unknowns: Floats
    multipliers: Floats


@dataclass(frozen=True, eq=False)
class Program:
    """Minimise cost·x + x·penalty·x/2, where matrix·x + offset is zero in its first `equalities` rows,
    is not negative in the next `inequalities`, and lies in a round cone in each three rows after those."""

    cost: Floats
    matrix: Matrix
    offset: Floats
    equalities: int
    inequalities: int
    penalty: Matrix | None = None

    def solve(self, tolerance: float, halt: Halt) -> Solution | None:
        """None if halted, or if the solver has no iterate to offer."""
        if halt():
            return None
        size = len(self.cost)
        cones = [clarabel.ZeroConeT(self.equalities), clarabel.NonnegativeConeT(self.inequalities)]
        cones += [clarabel.SecondOrderConeT(3)] * (
            (len(self.offset) - self.equalities - self.inequalities) // 3
        )
        settings = clarabel.DefaultSettings()
        settings.verbose = False
        settings.direct_solve_method = "faer"
        settings.max_threads = 1
        settings.max_iter = 100
        settings.iterative_refinement_enable = tolerance <= TIGHTEST
        settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = tolerance
        penalty = sparse.csc_array((size, size) if self.penalty is None else sparse.triu(self.penalty))
        solver = clarabel.DefaultSolver(
            penalty, self.cost, -self.matrix.tocsc(), self.offset, cones, settings
        )
        solver.set_termination_callback(lambda _: halt())
        answer = solver.solve()
        unknowns, multipliers = np.array(answer.x), np.array(answer.z)
        if (
            halt()
            or "Infeasible" in str(answer.status)
            or not np.isfinite(np.r_[unknowns, multipliers]).all()
        ):
            return None
        return Solution(unknowns, multipliers)
