"""Seeded random sections, materials and loads, awkward ones among them."""

import numpy as np
import shapely

from femrc.section import Concrete, Section, Steel, shapes


def random_rings(rng):
    width, depth = rng.uniform(200, 1500, 2)
    kind = rng.integers(6)
    if kind == 0:
        return shapes.rectangle(width, depth), []
    if kind == 1:
        return shapes.rectangle(width + 200, depth + 200), [shapes.rectangle(width - 100, depth - 100)]
    if kind in (2, 3):
        return (shapes.tee, shapes.ell)[kind - 2](width, depth, *rng.uniform(80, 180, 2)), []
    count = rng.integers(4, 12)
    angles = (np.arange(count) + rng.uniform(0, 0.8, count)) * 2 * np.pi / count
    radii = rng.uniform(0.5, 1, count)
    return np.column_stack([width * radii * np.cos(angles), depth * radii * np.sin(angles)]), []


def random_section(rng, *, least_bars=1):
    outline, holes = random_rings(rng)
    core = shapely.Polygon(outline, holes).buffer(-rng.uniform(18, 35), join_style="mitre")
    count = rng.choice([least_bars, 2, 3, 4, 8, 16])
    shares = (rng.random() + np.arange(count) / max(count, 1) * rng.choice([0.3, 1.0])) % 1
    places = shapely.get_coordinates(shapely.line_interpolate_point(core.boundary, shares, normalized=True))
    bars = []
    for x, y in places:
        if all(np.hypot(x - a, y - b) > 33 for a, b, _ in bars):
            bars.append([x, y, rng.choice([6, 12, 20, 32])])
    return Section(outline, holes=holes, bars=bars, deduct_bars=rng.random() < 0.3)


def random_materials(rng):
    steel = Steel(fyk=rng.choice([250, 500, 600]), eps_su=rng.choice([0.01, 0.0225, 0.0675]))
    return Concrete(fck=rng.choice([12, 25, 50, 55, 70, 90])), steel


def random_loads(rng, section, count):
    """Loads in kN and kN·m about the centroid: at large, along the axes, and ever closer to the poles."""
    radii = np.sqrt(np.diag(section.second_moments) / section.area) / 1e3
    loads = rng.normal(size=(count, 3)) * [1, *radii]
    kind = rng.integers(5, size=count)
    loads[kind == 1, 1:] *= 10.0 ** rng.uniform(-12, 0, ((kind == 1).sum(), 1))
    loads[kind == 2] *= np.array([[1, 0, 0], [0, 1, 0], [1, 1, 0], [0, 1, 1]])[
        rng.integers(4, size=(kind == 2).sum())
    ]
    if len(section.bars):
        x, y = np.average(section.bars[:, :2], axis=0, weights=section.bar_areas) - section.centroid
        near = 10.0 ** rng.uniform(-16, 0, ((kind == 3).sum(), 1))
        loads[kind == 3] = loads[kind == 3] * near - [1, y / 1e3, x / 1e3]
    return loads * section.area / 200
