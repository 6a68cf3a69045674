"""Concrete and steel as users give them, and the design laws that a code makes of them.

Strains and stresses are positive in compression. Stresses are in MPa.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal

import numpy as np
from numpy.polynomial import Polynomial
from numpy.typing import ArrayLike

from femrc.arrays import Floats, finite_array
from femrc.errors import InputError, located
from femrc.results import DesignValue
from femrc.units import plausible

MOST_BANDS = 200
_ROUNDING = 1e-3  # The share of a law's largest stress that rounded coefficients may explain.

# Each number's unit, and the range outside which it can only be a slip.
CONCRETE_NUMBERS = {
    "fck": ("MPa", 5.0, 200.0),
    "peak_stress": ("MPa", 1.0, 250.0),
    "eps_c2": ("", 5e-4, 0.02),
    "eps_cu": ("", 5e-4, 0.05),
    "n": ("", 1.0, 10.0),
    "gamma": ("", 1.0, 3.0),
    "alpha_cc": ("", 0.5, 1.0),
    "E": ("MPa", 1e3, 2.5e5),
    "poisson": ("", 0.0, 0.499),
    "aggregate": ("mm", 4.0, 150.0),
}
STEEL_NUMBERS = {
    "fyk": ("MPa", 150.0, 2500.0),
    "fyd": ("MPa", 100.0, 2500.0),
    "Es": ("MPa", 2e4, 4e5),
    "eps_su": ("", 1e-3, 0.5),
    "gamma": ("", 1.0, 3.0),
}


@dataclass(frozen=True)
class Band:
    """Part of a stress-strain law: from `start` to `end`, stress = c0 + c1·ε + c2·ε² + c3·ε³."""

    start: float
    end: float
    coefficients: Sequence[float]

    def __post_init__(self) -> None:
        for name in ("start", "end"):
            object.__setattr__(self, name, plausible(name, getattr(self, name), "", -0.5, 0.5))
        if self.end - self.start < 1e-9:
            raise InputError("a band must end at a greater strain than it starts. Compression is positive")
        coefficients = finite_array("coefficients", self.coefficients, (None,))
        if not 1 <= len(coefficients) <= 4 or np.abs(coefficients).max() > 1e30:
            raise InputError("give 1 to 4 coefficients in MPa: c0 + c1·ε + c2·ε² + c3·ε³")
        object.__setattr__(self, "coefficients", tuple(coefficients.tolist()))


@dataclass(frozen=True, kw_only=True)
class Concrete:
    """Concrete by its strength `fck`. Any other value that is given replaces the code's.

    `law` replaces the parabola-rectangle: bands in design stresses, or "linear" for stress = E·ε in
    tension and compression with no strain limit. `aggregate` is the largest grain in mm.
    """

    fck: float | None = None
    peak_stress: float | None = None
    eps_c2: float | None = None
    eps_cu: float | None = None
    n: float | None = None
    gamma: float | None = None
    alpha_cc: float | None = None
    E: float | None = None
    poisson: float | None = None
    aggregate: float | None = None
    law: Sequence[Band] | Literal["linear"] | None = None

    def __post_init__(self) -> None:
        _validate(self, CONCRETE_NUMBERS)
        _refuse_beside(self, "peak_stress", ("gamma", "alpha_cc"))
        _refuse_beside(self, "law", ("peak_stress", "n", "gamma", "alpha_cc"))


@dataclass(frozen=True, kw_only=True)
class Steel:
    """Reinforcement by its yield stress `fyk`. Any other value that is given replaces the code's.

    `law` replaces the elastic-plastic law: bands in design stresses, or "linear" for stress = Es·ε with
    no strain limit. Bands that start at zero strain hold for tension too, mirrored.
    """

    fyk: float | None = None
    fyd: float | None = None
    Es: float | None = None
    eps_su: float | None = None
    gamma: float | None = None
    law: Sequence[Band] | Literal["linear"] | None = None

    def __post_init__(self) -> None:
        _validate(self, STEEL_NUMBERS)
        _refuse_beside(self, "fyd", ("gamma",))
        _refuse_beside(self, "law", ("fyd", "gamma"))


def _validate(material: Concrete | Steel, numbers: dict[str, tuple[str, float, float]]) -> None:
    for name, (unit, low, high) in numbers.items():
        if (value := getattr(material, name)) is not None:
            object.__setattr__(material, name, plausible(name, value, unit, low, high))
    law = material.law
    if law is None or (isinstance(law, str) and law == "linear"):
        return
    if not isinstance(law, list | tuple) or not law or not all(isinstance(band, Band) for band in law):
        raise InputError('law: give a list of bands, or "linear"')
    object.__setattr__(material, "law", tuple(law))
    with located("law"):
        largest = np.abs(Law.from_bands(law).stress([law[0].start, law[-1].end])).max()
        _, low, high = numbers["peak_stress" if isinstance(material, Concrete) else "fyd"]
        plausible("its largest stress", float(largest), "MPa", low, high)


def _refuse_beside(material: Concrete | Steel, given: str, others: Sequence[str]) -> None:
    for other in others:
        if getattr(material, given) is not None and getattr(material, other) is not None:
            raise InputError(f"{given} is a design value as it stands, so {other} has no effect. Remove one")


@dataclass(frozen=True, eq=False)
class Law:
    """A continuous stress-strain law over all strains, as the kernels take it.

    Each row of `table` is a band: its upper strain (the last is infinite), c0 to c3, and the amplitude and
    exponent of a further term, amplitude·(1 − ε/upper)^exponent.
    """

    table: Floats

    @classmethod
    def _of(cls, *rows: Sequence[float]) -> "Law":
        table = np.array([(*row, *[0.0] * (7 - len(row))) for row in rows])
        table.flags.writeable = False
        return cls(table)

    @classmethod
    def linear(cls, modulus: float) -> "Law":
        return cls._of((math.inf, 0, modulus))

    @classmethod
    def elastic_plastic(cls, strength: float, modulus: float) -> "Law":
        strain = strength / modulus
        return cls._of((-strain, -strength), (strain, 0, modulus), (math.inf, strength))

    @classmethod
    def parabola_rectangle(cls, peak: float, eps_c2: float, n: float) -> "Law":
        """peak·(1 − (1 − ε/eps_c2)^n) up to eps_c2, then constant, with no tension."""
        rising = (0, 2 * peak / eps_c2, -peak / eps_c2**2) if n == 2 else (peak, 0, 0, 0, -peak, n)
        return cls._of((0,), (eps_c2, *rising), (math.inf, peak))

    @classmethod
    def from_bands(cls, bands: Sequence[Band]) -> "Law":
        """A user's law, constant beyond its ends. Steps that rounding explains are closed toward zero."""
        _check_bands(bands)
        curves = [Polynomial(band.coefficients) for band in bands]
        knots = [bands[0].start, *(band.end for band in bands)]
        stresses = [
            0.0 if knot == 0 else min((curve(knot) for curve in curves[max(i - 1, 0) : i + 1]), key=abs)
            for i, knot in enumerate(knots)
        ]
        rows = []
        for curve, (a, b), (at_a, at_b) in zip(curves, pairwise(knots), pairwise(stresses), strict=True):
            slope = (at_b - curve(b) - at_a + curve(a)) / (b - a)
            closed = curve + Polynomial([at_a - curve(a) - slope * a, slope])
            rows.append((b, *closed.coef))
        return cls._of((knots[0], stresses[0]), *rows, (math.inf, stresses[-1]))

    def stress(self, strain: ArrayLike) -> Floats:
        strain = np.asarray(strain, dtype=np.float64)
        index = np.searchsorted(self.table[:-1, 0], strain, side="right")
        upper, c0, c1, c2, c3, amplitude, exponent = np.moveaxis(self.table[index], -1, 0)
        left = 1 - strain / np.where(amplitude != 0, upper, np.inf)
        return c0 + strain * (c1 + strain * (c2 + strain * c3)) + amplitude * left**exponent

    def stretched(self, factor: float) -> "Law":
        """The law with every strain multiplied by `factor`."""
        return Law._of(*(self.table * [factor, 1, factor**-1, factor**-2, factor**-3, 1, 1]))


def _check_bands(bands: Sequence[Band]) -> None:
    if len(bands) > MOST_BANDS:
        raise InputError(f"{len(bands):,} bands, and the limit is {MOST_BANDS}: join some")
    if not bands[0].start <= 0 < bands[-1].end:
        raise InputError("the bands must reach from zero strain into compression, which is positive")
    samples = np.array([Polynomial(b.coefficients)(np.linspace(b.start, b.end, 65)) for b in bands])
    slack = _ROUNDING * np.abs(samples).max()
    highest = -math.inf
    for index, (band, stresses) in enumerate(zip(bands, samples, strict=True)):
        if index and band.start != bands[index - 1].end:
            raise InputError(
                f"band {index + 1} must start where band {index} ends, at {bands[index - 1].end:g}"
            )
        if index and abs(stresses[0] - samples[index - 1, -1]) > slack:
            raise InputError(
                f"the stress jumps from {samples[index - 1, -1]:.5g} to {stresses[0]:.5g} MPa where band "
                f"{index + 1} starts. Join the two with a short, steep band"
            )
        if band.start <= 0 <= band.end and abs(band.coefficients[0]) > (
            slack if 0 in (band.start, band.end) else 0
        ):
            raise InputError(f"band {index + 1} has a stress at zero strain. Its first coefficient must be 0")
        reached = np.maximum(np.maximum.accumulate(stresses), highest)
        if (reached - stresses).max() > slack:
            raise InputError(
                f"the stress falls in band {index + 1}, and femrc takes no softening law. "
                "End the law at its peak, or hold the stress there. Compression is positive"
            )
        highest = reached[-1]


@dataclass(frozen=True, kw_only=True)
class StrainLimits:
    """The strains that end the analysis, as magnitudes; infinite where there is none."""

    eps_cu: float = math.inf
    """Of the most compressed concrete."""
    eps_c2: float = math.inf
    """Of the concrete at (1 − eps_c2/eps_cu) of the depth, which governs fully compressed sections."""
    eps_ct: float = math.inf
    """Of concrete in tension, where a user's law carries tension."""
    eps_su: float = math.inf
    """Of a bar in tension."""
    eps_sc: float = math.inf
    """Of a bar in compression, where a user's law ends."""


@dataclass(frozen=True, kw_only=True, eq=False)
class DesignMaterials:
    """What a code makes of a concrete and a steel. `fcd` and `fyd` are the laws' largest stresses."""

    concrete: Law
    steel: Law
    limits: StrainLimits
    fcd: float
    fyd: float
    Es: float
    aggregate: float
    values: tuple[DesignValue, ...]

    def with_creep(self, creep: float) -> "DesignMaterials":
        """The concrete's law and limits with every strain stretched by 1 + `creep`."""
        factor, limits = 1 + creep, self.limits
        stretched = {name: getattr(limits, name) * factor for name in ("eps_cu", "eps_c2", "eps_ct")}
        return replace(self, concrete=self.concrete.stretched(factor), limits=replace(limits, **stretched))
