import sys

import numpy as np
import pytest
from cvxopt import cholmod

from femrc.solver.sparse import SparseCholesky, lower_pattern

STARTS, ROWS = lower_pattern(np.array([[0, 1], [1, 2], [2, 3]]), 3)
RIGHT = np.array([[1.0, 2, 3], [0, 1, 0]])


def chain(diagonal):
    """The values of a tridiagonal matrix, and the solutions for RIGHT."""
    dense = np.diag(diagonal) - np.eye(3, k=1) - np.eye(3, k=-1)
    return np.array([diagonal[0], -1, diagonal[1], -1, diagonal[2]], dtype=float), np.linalg.solve(
        dense, RIGHT.T
    ).T


@pytest.mark.parametrize(("diagonal", "fallbacks"), [((4, 5, 6), 0), ((4, -5, 6), 1)])
def test_cholmod_solves_and_superlu_takes_indefinite_matrices(diagonal, fallbacks):
    solver, (values, expected) = SparseCholesky(STARTS, ROWS), chain(diagonal)
    assert solver.solve(values, RIGHT) == pytest.approx(expected)
    assert solver.fallbacks == fallbacks


def test_a_wrong_answer_from_cholmod_is_caught(monkeypatch):
    monkeypatch.setattr(cholmod, "solve", lambda factor, right: None)
    values, expected = chain((4, 5, 6))
    assert SparseCholesky(STARTS, ROWS).solve(values, RIGHT) == pytest.approx(expected)


def test_without_cvxopt(monkeypatch):
    monkeypatch.setitem(sys.modules, "cvxopt", None)
    solver, (values, expected) = SparseCholesky(STARTS, ROWS), chain((4, 5, 6))
    assert solver.solve(values, RIGHT) == pytest.approx(expected)
    assert solver.fallbacks == 1


def test_a_singular_matrix_gives_no_answer():
    assert SparseCholesky(STARTS, ROWS).solve(np.array([1.0, -1, 2, -1, 1]), RIGHT) is None
