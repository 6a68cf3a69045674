"""The incremental Newton-Raphson driver that slabs and columns share.

The unknowns are the displacements u and the load factor. Each step holds one linear combination of the
displacements, or else the factor, so that it can pass a plateau or a peak.
"""

from collections.abc import Iterator
from typing import NamedTuple, Protocol

from femrc.arrays import Floats
from femrc.errors import SolverError


class Problem(Protocol):
    """A structure under a growing load."""

    def trial(self, u: Floats, factor: float) -> float:
        """Find the residual and tangent from the committed state; return the relative out-of-balance."""

    def correction(self) -> tuple[Floats, float] | None:
        """Newton's change of u and of the factor at the last trial, leaving the control as it is.

        None if the tangent cannot be factorised.
        """

    def advance(self, u: Floats, factor: float, du: Floats, dfactor: float) -> tuple[Floats, float, float]:
        """Move along a correction, all or part of the way; return u, the factor and `trial` there."""

    def commit(self) -> None:
        """Make the last trial the committed state."""


class State(NamedTuple):
    """A point in equilibrium, and the iterations that it took."""

    u: Floats
    factor: float
    iterations: int = 0


def equilibrate(
    problem: Problem, u: Floats, factor: float, tolerance: float, most: int, *, least: int = 0
) -> State | None:
    """Newton-Raphson from a guess that has the wanted value of the control. None if it does not converge.

    It takes `least` iterations even from a guess within the tolerance, which near a singular tangent can
    still lie far from equilibrium.
    """
    error = problem.trial(u, factor)
    iterations = 0
    while iterations < least or not error <= tolerance:
        if iterations == most or error != error or (step := problem.correction()) is None:
            return None
        u, factor, error = problem.advance(u, factor, *step)
        iterations += 1
    return State(u, factor, iterations)


def follow(
    problem: Problem,
    start: State,
    du: Floats,
    dfactor: float,
    *,
    growth: float,
    tolerance: float,
    most_iterations: int,
    most_steps: int,
    most_cuts: int = 8,
) -> Iterator[State]:
    """States along the equilibrium path from `start`, until the caller stops asking.

    The first guess adds `du` and `dfactor`; each later one extrapolates the last step, `growth` times as far.
    A step that fails is cut to a quarter. Each state is committed before it is yielded.
    """
    state = start
    for _ in range(most_steps):
        for _ in range(most_cuts):
            reached = equilibrate(problem, state.u + du, state.factor + dfactor, tolerance, most_iterations)
            if reached is not None:
                break
            du, dfactor = du / 4, dfactor / 4
        else:
            raise SolverError(f"Newton-Raphson did not converge beyond a load factor of {state.factor:.4g}")
        problem.commit()
        yield reached
        du, dfactor = growth * (reached.u - state.u), growth * (reached.factor - state.factor)
        state = reached
    raise SolverError(
        f"the load path did not end within {most_steps} steps, at a factor of {state.factor:.4g}"
    )
