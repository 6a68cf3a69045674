"""The peer of the column benchmark: OpenSeesPy, ten corotational force-based elements, 8×8 fibres.

Run as a script, it times the cases given as JSON on standard input and prints JSON. Units are N and mm.
"""

import json
import sys
import time
from timeit import repeat

import numpy as np
import openseespy.opensees as ops

ELEMENTS, FIBRES, POINTS = 10, 8, 3
EPS_C2, EPS_CU, EPS_SU = 0.002, 0.0035, 0.01


def build(case: dict) -> None:
    """A pinned rectangular column along Z under the case's load."""
    b, h, length = case["width"], case["depth"], 1e3 * case["length"]
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    for node in range(ELEMENTS + 1):
        ops.node(node, 0.0, 0.0, length * node / ELEMENTS)
    ops.fix(0, 1, 1, 1, 0, 0, 1)
    ops.fix(ELEMENTS, 1, 1, 0, 0, 0, 0)
    ops.uniaxialMaterial("Concrete01", 1, -case["peak_stress"], -EPS_C2, -case["peak_stress"], -EPS_CU)
    ops.uniaxialMaterial("Steel01", 2, case["fyd"], case["Es"], 1e-6)
    ops.section("Fiber", 1, "-GJ", 1e15)
    ops.patch("rect", 1, FIBRES, FIBRES, -b / 2, -h / 2, b / 2, h / 2)
    for x, y, diameter in case["bars"]:
        ops.fiber(x, y, np.pi * diameter**2 / 4, 2)
    ops.geomTransf("Corotational", 1, 0.0, 1.0, 0.0)
    ops.beamIntegration("Lobatto", 1, 1, POINTS)
    for element in range(ELEMENTS):
        ops.element("forceBeamColumn", element, element, element + 1, 1, 1)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    mx, my = 1e6 * case["Mx"], 1e6 * case["My"]
    ops.load(ELEMENTS, 0.0, 0.0, -1e3 * case["N"], -mx, my, 0.0)
    ops.load(0, 0.0, 0.0, 0.0, mx, -my, 0.0)
    ops.system("BandGeneral")
    ops.numberer("Plain")
    ops.constraints("Plain")
    ops.test("NormDispIncr", 1e-2, 20)
    ops.algorithm("Newton")


def utilisation(case: dict) -> float:
    """The middle section's strains over their limits; with equal end moments it is the worst one."""
    axial, about_z, about_y = ops.sectionDeformation(ELEMENTS // 2, 1)[:3]
    reach = abs(about_z) * case["width"] / 2 + abs(about_y) * case["depth"] / 2
    stretch = max(axial - about_z * x + about_y * y for x, y, _ in case["bars"])
    return max((reach - axial) / EPS_CU, (reach / 7 - axial) / EPS_C2, stretch / EPS_SU)


def ultimate(case: dict, steps: int) -> float:
    """The load factor at the peak or the strain limit, under control of the deflection at mid-height."""
    build(case)
    step = (1e3 * case["length"]) ** 2 / 10 * EPS_CU / case["width"] / steps
    ops.integrator("DisplacementControl", ELEMENTS // 2, 1, -step)
    ops.analysis("Static")
    factor = used = 0.0
    while ops.analyze(1) == 0:
        reached, now = ops.getLoadFactor(1), utilisation(case)
        if now >= 1:
            return max(factor, factor + (reached - factor) * (1 - used) / (now - used))
        if reached < factor:
            return factor
        factor, used = reached, now
    return factor


def carries(case: dict) -> bool:
    """Whether the given load is reached, in a single step, within the strain limits."""
    build(case)
    ops.integrator("LoadControl", 1.0)
    ops.analysis("Static")
    return ops.analyze(1) == 0 and utilisation(case) <= 1


def measure(case: dict) -> dict:
    """The times of the longest steps that keep the ultimate load within 1% of the case's reference."""
    for steps in (3, 4, 6, 8, 12, 16, 25, 50):
        factor = ultimate(case, steps)
        if abs(factor / case["load_factor"] - 1) <= 0.01:
            break
    return {
        "load_factor": factor,
        "carries": carries(case),
        "ultimate": min(repeat(lambda: ultimate(case, steps), timer=time.process_time, number=1, repeat=15)),
        "fixed": min(repeat(lambda: carries(case), timer=time.process_time, number=1, repeat=50)),
    }


if __name__ == "__main__":
    print(json.dumps([measure(case) for case in json.load(sys.stdin)]))
