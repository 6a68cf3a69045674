"""EN 1992-1-1:2004 with its recommended values."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from femrc.codes.base import Code, Defaults, Numbers, parabola_strains


@dataclass(frozen=True)
class Eurocode2(Code):
    name = "ec2"
    title = "EN 1992-1-1:2004"
    clauses: ClassVar[dict[str, str]] = {
        "least_steel": "EC2 9.5.2(2)",
        "most_steel": "EC2 9.5.2(3)",
        "least_clear_spacing": "EC2 8.2(2)",
        "largest_spacing": "after EC2 9.5.3(6)",
        "least_diameter": "EC2 9.5.2(1)",
        "corner_bars": "EC2 9.5.2(4)",
        "minimum_eccentricity": "EC2 6.1(4)",
        "imperfection": "EC2 5.2(5), 5.2(7)",
        "slenderness_limit": "EC2 5.8.3.1(1)",
        "creep": "EC2 5.8.6(4)",
    }
    largest_fck = 90.0
    least_diameter = 8.0
    least_round_bars = 4
    largest_spacing_binds = False

    def concrete_defaults(self, fck: float) -> Defaults:
        return parabola_strains(fck, "EC2 Table 3.1") | {
            "gamma": (1.5, "EC2 2.4.2.4(1)"),
            "alpha_cc": (1.0, "EC2 3.1.6(1)"),
            "peak_stress": (fck, "EC2 3.1.6(1): alpha_cc·fck/gamma_c"),
        }

    def steel_defaults(self) -> Defaults:
        return {
            "gamma": (1.15, "EC2 2.4.2.4(1)"),
            "Es": (200_000.0, "EC2 3.2.7(4)"),
            "eps_su": (0.01, "default, on the safe side of EC2 3.2.7(2)"),
            "fyd": (0.0, "EC2 3.2.7(2): fyk/gamma_s"),
        }

    def mean_modulus(self, fck: float) -> tuple[float, str]:
        return 22_000 * ((fck + 8) / 10) ** 0.3, "EC2 Table 3.1: Ecm"

    def least_steel(self, area: Numbers, axial: Numbers, fyd: float) -> Numbers:
        return np.maximum(0.10 * 1e3 * axial / fyd, 0.002 * area)

    def most_steel(self, area: Numbers) -> Numbers:
        return 0.04 * area

    def least_clear_spacing(self, diameter: Numbers, aggregate: float) -> Numbers:
        return np.maximum(diameter, max(aggregate + 5, 20.0))

    def largest_spacing(self, least_side: Numbers) -> Numbers:
        """No point of a face is then over 150 mm from a bar, the code's reach of a bar held by a link."""
        return 300.0

    def minimum_eccentricity(self, depth: Numbers) -> Numbers:
        return np.maximum(depth / 30, 20.0)

    def imperfection(self, length: float, effective_length: float) -> float:
        alpha_h = min(max(2 / math.sqrt(length), 2 / 3), 1.0)
        return alpha_h / 200 * 1e3 * effective_length / 2

    def slenderness_limit(
        self,
        *,
        relative_axial: float,
        steel_ratio: float,
        creep: float,
        moment_ratio: float,
        relative_eccentricity: float,
    ) -> float:
        if relative_axial <= 0:
            return math.inf
        a, b, c = 1 / (1 + 0.2 * creep), math.sqrt(1 + 2 * steel_ratio), 1.7 - moment_ratio
        return 20 * a * b * c / math.sqrt(relative_axial)
