"""The load factor at which a slab first yields."""

import numpy as np
from scipy.optimize import brentq

from femrc.arrays import Floats
from femrc.errors import SolverError
from femrc.slab.fields import principal
from femrc.slab.problem import SlabProblem
from femrc.solver.newton import equilibrate


def yield_along(start: Floats, rate: Floats, capacities: Floats) -> float:
    """The largest t for which start + t · rate is within the criterion at every Gauss point."""
    rooms = np.concatenate([capacities[:, :3] - start, capacities[:, 3:] + start])
    rates = np.concatenate([rate, -rate])
    slack = 1e-9 * np.abs(capacities).max()
    # The excess is convex in t, so Newton's method from above descends to the root.
    factor = 4 * np.abs(rooms).max() / np.abs(rates).max()
    for _ in range(100):
        excess, angle = principal(factor * rates - rooms)
        over = excess[:, 0] > slack
        if not over.any():
            break
        rooms, rates, cos, sin = rooms[over], rates[over], np.cos(angle[over]), np.sin(angle[over])
        slope = (rates * np.column_stack([cos * cos, sin * sin, 2 * cos * sin])).sum(axis=1)
        factor -= (excess[over, 0] / np.maximum(slope, 1e-100)).max()
        if factor * np.abs(rate).max() <= slack:
            return 0.0
    return float(factor)


def yield_with_contacts(path: SlabProblem, u: Floats, plastic: Floats, collapse: float) -> float:
    """First yield from the state `u`, `plastic` that the path's constant loads left.

    Supports let go as the growing loads outweigh the constant ones, so the moments are not linear in the
    factor. A slab that tips over before it yields gives `collapse`.
    """
    system = path.system
    capacities = system.properties[system.zones, :6]
    problem = SlabProblem(system, None)
    problem.constant, problem.growing, problem.plastic = path.constant, path.growing, plastic
    problem.holds_factor = True
    problem.trial(u, 0.0)
    start = problem.moments

    def excess(factor: float) -> float:
        if factor == 0:
            return -1.0
        if equilibrate(problem, u, factor, 1e-6, 200) is None:
            raise SolverError("the elastic equations could not be solved while supports lift off")
        return 1 / max(yield_along(start, problem.moments - start, capacities), 1e-9) - 1

    # At the tipping load itself the slab has no one position.
    highest = 0.99 * collapse
    if excess(highest) <= 0:
        return float(min(collapse, highest * yield_along(start, problem.moments - start, capacities)))
    return float(brentq(excess, 0, highest, xtol=1e-4 * highest))
