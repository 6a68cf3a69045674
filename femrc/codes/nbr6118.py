"""ABNT NBR 6118:2023."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from femrc.codes.base import Code, Defaults, Numbers, parabola_strains


@dataclass(frozen=True)
class Nbr6118(Code):
    name = "nbr6118"
    title = "ABNT NBR 6118:2023"
    clauses: ClassVar[dict[str, str]] = {
        "least_steel": "NBR 6118 17.3.5.3.1",
        "most_steel": "NBR 6118 17.3.5.3.2",
        "least_clear_spacing": "NBR 6118 18.4.2.2",
        "largest_spacing": "NBR 6118 18.4.2.2",
        "least_diameter": "NBR 6118 18.4.2.1",
        "largest_diameter": "NBR 6118 18.4.2.1",
        "corner_bars": "NBR 6118 18.4.2.2",
        "least_side": "NBR 6118 13.2.3",
        "least_area": "NBR 6118 13.2.3",
        "small_column_factor": "NBR 6118 13.2.3",
        "minimum_eccentricity": "NBR 6118 11.3.3.4.3",
        "imperfection": "NBR 6118 11.3.3.4.2",
        "slenderness_limit": "NBR 6118 15.8.2",
        "most_slenderness": "NBR 6118 15.8.1",
        "slender_column_factor": "NBR 6118 15.8.1",
        "creep": "NBR 6118 15.8.4",
    }
    largest_fck = 90.0
    aggregate = 19.0
    least_diameter = 10.0
    least_round_bars = 6
    least_side = 140.0
    least_area = 36_000.0
    most_slenderness = 200.0
    minimum_replaces_imperfection = True

    def concrete_defaults(self, fck: float) -> Defaults:
        return parabola_strains(fck, "NBR 6118 8.2.10.1") | {
            "gamma": (1.4, "NBR 6118 12.4.1"),
            "alpha_cc": (0.85, "NBR 6118 8.2.10.1"),
            "eta_c": ((40 / max(fck, 40)) ** (1 / 3), "NBR 6118 8.2.10.1"),
            "peak_stress": (fck, "NBR 6118 8.2.10.1: alpha_cc·eta_c·fck/gamma_c"),
        }

    def steel_defaults(self) -> Defaults:
        return {
            "gamma": (1.15, "NBR 6118 12.4.1"),
            "Es": (210_000.0, "NBR 6118 8.3.5"),
            "eps_su": (0.01, "NBR 6118 17.2.2"),
            "fyd": (0.0, "NBR 6118 12.3.1: fyk/gamma_s"),
        }

    def mean_modulus(self, fck: float) -> tuple[float, str]:
        initial = 5600 * math.sqrt(fck) if fck <= 50 else 21_500 * (fck / 10 + 1.25) ** (1 / 3)
        return min(0.8 + 0.2 * fck / 80, 1.0) * initial, "NBR 6118 8.2.8: Ecs, granite"

    def least_steel(self, area: Numbers, axial: Numbers, fyd: float) -> Numbers:
        return np.maximum(0.15 * 1e3 * axial / fyd, 0.004 * area)

    def most_steel(self, area: Numbers) -> Numbers:
        return 0.08 * area

    def least_clear_spacing(self, diameter: Numbers, aggregate: float) -> Numbers:
        return np.maximum(diameter, max(1.2 * aggregate, 20.0))

    def largest_spacing(self, least_side: Numbers) -> Numbers:
        return np.minimum(2 * least_side, 400.0)

    def largest_diameter(self, least_side: Numbers) -> Numbers:
        return least_side / 8

    def small_column_factor(self, least_side: Numbers) -> Numbers:
        return np.maximum((390 - least_side) / 200, 1.0)

    def slender_column_factor(self, slenderness: float) -> float:
        return 1 + 0.01 * max(slenderness - 140, 0.0) / 1.4

    def minimum_eccentricity(self, depth: Numbers) -> Numbers:
        return 15 + 0.03 * depth

    def imperfection(self, length: float, effective_length: float) -> float:
        """θ1·H/2 for a braced column; one that sways leans by 1/200."""
        tilt = min(max(1 / (100 * math.sqrt(length)), 1 / 300), 1 / 200)
        sways = effective_length > 1.001 * length
        return 1e3 * (effective_length / 200 if sways else tilt * length) / 2

    def slenderness_limit(
        self,
        *,
        relative_axial: float,
        steel_ratio: float,
        creep: float,
        moment_ratio: float,
        relative_eccentricity: float,
    ) -> float:
        alpha_b = min(max(0.6 + 0.4 * moment_ratio, 0.4), 1.0)
        return min(max((25 + 12.5 * relative_eccentricity) / alpha_b, 35.0), 90.0)
