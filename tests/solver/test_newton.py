from itertools import islice

import numpy as np
import pytest

from femrc.errors import SolverError
from femrc.solver.newton import State, equilibrate, follow


class Arch:
    """factor = u·(2 − u), which peaks at u = 1. Two springs in series share u; the control is their sum."""

    def __init__(self, farthest=np.inf):
        self.farthest, self.commits = farthest, []

    def trial(self, u, factor):
        self.u = u
        self.residual = np.array([u[0] * (2 - u[0]), 10 * u[1]]) - factor
        return np.abs(self.residual).max()

    def correction(self):
        if self.u[0] > self.farthest:
            return None
        bordered = [[2 - 2 * self.u[0], 0, -1], [0, 10, -1], [1, 1, 0]]
        *du, dfactor = np.linalg.solve(bordered, [*-self.residual, 0])
        return np.array(du), dfactor

    def advance(self, u, factor, du, dfactor):
        return u + du, factor + dfactor, self.trial(u + du, factor + dfactor)

    def commit(self):
        self.commits.append(self.u)


def path(problem, most_steps=50):
    options = {"growth": 1.0, "tolerance": 1e-12, "most_iterations": 10, "most_steps": most_steps}
    return follow(problem, State(np.zeros(2), 0.0), np.array([0.1, 0.02]), 0.2, **options)


def test_equilibrium_keeps_the_control_and_converges_quadratically():
    state = equilibrate(Arch(), np.array([0.575, 0.0]), 0.0, 1e-13, 10)
    assert state.u == pytest.approx([0.5, 0.075])
    assert state.factor == pytest.approx(0.75)
    assert state.iterations <= 4


def test_a_guess_in_equilibrium_is_corrected_only_on_request():
    guess = np.array([0.5, 0.075]), 0.75
    assert equilibrate(Arch(), *guess, 1e-9, 10).iterations == 0
    assert equilibrate(Arch(), *guess, 1e-9, 10, least=1).iterations == 1


@pytest.mark.parametrize(
    ("problem", "guess", "most"), [(Arch(), 0.6, 1), (Arch(0.1), 0.6, 9), (Arch(), np.nan, 9)]
)
def test_no_convergence_is_none(problem, guess, most):
    assert equilibrate(problem, np.array([guess, 0.0]), 0.0, 1e-12, most) is None


def test_the_path_passes_the_peak_and_commits_each_state():
    states = list(islice(path(problem := Arch()), 14))
    u, factors = np.array([state.u[0] for state in states]), np.array([state.factor for state in states])
    assert factors == pytest.approx(u * (2 - u))
    assert 0 < factors.argmax() < 13
    assert np.array_equal(problem.commits, [state.u for state in states])


def test_failure_and_an_endless_path_are_solver_errors():
    with pytest.raises(SolverError, match="did not converge"):
        list(path(Arch(-1.0)))
    with pytest.raises(SolverError, match="within 3 steps"):
        list(path(Arch(), 3))
