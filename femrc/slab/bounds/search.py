"""The two bounds, each improved round by round on a mesh of its own, side by side on two threads."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from threading import Event
from time import monotonic

import numpy as np

from femrc.slab.bounds import refinement
from femrc.slab.bounds.certificate import LEAST_CAPACITY, Certificate, certify
from femrc.slab.bounds.lower import Field, Statics, Trial
from femrc.slab.bounds.mechanism import Deflections, Mechanism
from femrc.slab.bounds.mesh import Mesh
from femrc.slab.bounds.program import Halt
from femrc.slab.bounds.refinement import T
from femrc.slab.bounds.tensors import principal
from femrc.slab.bounds.upper import Kinematics


class Clock:
    """Tells the solvers to give up, after the time limit or an interrupt."""

    def __init__(self, limit: float) -> None:
        self._start, self._limit = monotonic(), limit
        self.cancelled = Event()

    @property
    def seconds(self) -> float:
        return monotonic() - self._start

    def __call__(self) -> bool:
        return self.cancelled.is_set() or self.seconds >= self._limit


class LowerSearch:
    def __init__(self, mesh: Mesh, reserve: float, most_elements: int, halt: Halt) -> None:
        self.mesh, self.reserve, self.most_elements, self.halt = mesh, reserve, most_elements, halt
        self.best: Certificate | None = None
        self.trial: Trial | None = None
        self.stiffness = T["ls"]

    def advance(self, doubt: float) -> None:
        if self.reserve <= 1:
            return
        tolerance = float(np.clip(T["lt"] * doubt, 1e-8, 1e-3))
        before = self.trial
        if before:
            moved = Statics(before.field.mesh, T["ld"]).move(before, self.stiffness, tolerance, self.halt)
            self.mesh = refinement.for_field(moved or before, self.most_elements)
        statics = Statics(self.mesh, T["ld"])
        for tolerance in (tolerance, 1e-9):
            trial = statics.solve(tolerance, self.halt)
            proof = trial and certify(statics, trial, self.reserve)
            if proof and not (self.best and self.best.factor >= proof.factor):
                self.best = proof
            if T.get("v"):
                from femrc.slab.bounds import program

                print(
                    "  L",
                    len(self.mesh),
                    program.LAST,
                    proof and (proof.factor, proof.residuals),
                    self.stiffness,
                )
            if proof and proof.factor >= trial.field.factor - 0.02 * doubt * max(trial.field.factor, 1):
                break
        if before and not (trial and trial.field.factor > before.field.factor):
            self.stiffness *= 4
        else:
            self.stiffness = max(self.stiffness / 1.5, T["ls"])
        self.trial = trial or before


class UpperSearch:
    def __init__(self, mesh: Mesh, most_elements: int, halt: Halt) -> None:
        self.mesh, self.most_elements, self.halt = mesh, most_elements, halt
        self.best: Mechanism | None = None
        self.latest: Mechanism | None = None
        self.stiffness = T["us"]

    def advance(self, doubt: float, field: Field | None, stuck: bool) -> None:
        tolerance = float(np.clip(T["ut"] * doubt, 1e-9, 1e-5))
        before = self.latest
        if before:
            mesh = before.space.mesh
            if not T["third"]:
                mesh = Kinematics(before.space).move(before, self.stiffness, tolerance, self.halt) or mesh
            self.mesh = refinement.for_mechanism(mesh, before, field, self.most_elements)
        latest = self._solve(self.mesh, tolerance)
        if T["third"] and latest and before:
            before = latest
            mesh = Kinematics(before.space).move(before, self.stiffness, tolerance, self.halt)
            latest = mesh and self._solve(mesh, tolerance)
        if before and not (latest and latest.factor < before.factor + 0.003 * doubt * max(before.factor, 1)):
            self.stiffness *= 3
            if T["third"]:
                latest = before
        else:
            self.stiffness = max(self.stiffness / 1.5, T["us"])
        self.latest = latest or before
        if field and (stuck and T["adopt"] or T["adopt"] == 2):
            other = self._solve(field.field.mesh, tolerance)
            if other and other is self.best:
                self.latest = other

    def _solve(self, mesh: Mesh, tolerance: float) -> Mechanism | None:
        mechanism = Kinematics(Deflections(mesh, T["ud"])).solve(tolerance, self.halt)
        if T.get("v"):
            from femrc.slab.bounds import program

            print("  U", len(mesh), program.LAST, mechanism and mechanism.factor, self.stiffness)
        if mechanism and mechanism.factor < (self.best.factor if self.best else np.inf):
            self.best = mechanism
        return mechanism


class Search:
    def __init__(self, mesh: Mesh, reserve: float, most_elements: int, clock: Clock) -> None:
        self.below = LowerSearch(mesh, reserve, most_elements, clock)
        self.above = UpperSearch(mesh, most_elements, clock)
        self.clock, self.most_elements = clock, most_elements
        self.past: list[tuple[float, float]] = []

    @property
    def lower(self) -> float:
        return self.below.best.factor if self.below.best else 0.0

    @property
    def upper(self) -> float:
        return self.above.best.factor if self.above.best else np.inf

    @property
    def elements(self) -> int:
        return max(len(self.below.mesh), len(self.above.mesh))

    def advance(self) -> None:
        """One round. Neither side sees the other's new result, so the outcome does not depend on timing."""
        width = self.upper - self.lower
        doubt = min(width / max(self.lower, 1), 1)
        field = self.below.trial
        stuck = len(self.past) > 2 and len(self.past) % 2 == 0 and self.past[-3][1] - self.upper < 0.1 * width
        with ThreadPoolExecutor(2) as pool:
            try:
                work = [
                    pool.submit(self.below.advance, doubt),
                    pool.submit(self.above.advance, doubt, field, stuck),
                ]
                while wait(work, timeout=0.1).not_done:  # On Windows an endless wait is deaf to Ctrl-C.
                    pass
            except BaseException:
                self.clock.cancelled.set()
                raise
        for side in work:
            side.result()
        self.past.append((self.lower, self.upper))

    @property
    def obstacle(self) -> str | None:
        """Why there can be no further round."""
        if self.clock():
            return "time"
        if self.below.reserve <= 1 and self.above.best:
            return "stalled"
        if min(len(self.below.mesh), len(self.above.mesh)) + 2 > self.most_elements:
            return "size"
        if len(self.past) > 8:
            lower, upper = self.past[-9]
            if not self.upper - self.lower < 0.97 * (upper - lower):
                return "size" if self.elements + 2 > self.most_elements else "stalled"
        return None
