"""Slabs for tests, with the material of the paper's examples."""

from pathlib import Path

import numpy as np

from femrc.slab import Concrete, Load, Mesh, Reinforcement, SlabModel, Support

EXAMPLES = Path(__file__).parents[2] / "examples" / "slabs"
RIGIDITY = 23_800e3 * 0.1**3 / (12 * (1 - 0.2**2))


def grid(width, depth, nx, ny, *, jitter=0.0):
    """A rectangle in quads, its inner nodes moved at random by a share of the cell."""
    index = np.stack(np.meshgrid(np.arange(nx + 1), np.arange(ny + 1), indexing="ij"), axis=-1).reshape(-1, 2)
    inner = ((index > 0) & (index < [nx, ny])).all(axis=1, keepdims=True)
    points = (index + jitter * inner * np.random.default_rng(0).uniform(-1, 1, index.shape)) * [
        width / nx,
        depth / ny,
    ]
    first = (np.arange(nx)[:, None] * (ny + 1) + np.arange(ny)).reshape(-1, 1)
    return Mesh(points, quads=first + np.array([0, ny + 1, ny + 2, 1]))


def slab(geometry, support="simple", **changes):
    values = {
        "thickness": 100,
        "concrete": Concrete(E=23_800, poisson=0.2),
        "reinforcement": [Reinforcement(bottom=25, top=25)],
        "supports": [Support(support, on="outline")],
        "loads": [Load(pressure=1)],
    }
    return SlabModel(geometry, **values | changes)


def across(x):
    """A line across a strip that is 1 m wide."""
    return [[x, 0], [x, 1]]


def between(x0, x1):
    return [[x0, 0], [x1, 0], [x1, 1], [x0, 1]]


def circle(radius, count):
    angles = np.linspace(0, 2 * np.pi, count, endpoint=False)
    return radius * np.column_stack([np.cos(angles), np.sin(angles)])


def turned(points, degrees, shift=(0, 0)):
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return np.asarray(points, dtype=float) @ [[cos, sin], [-sin, cos]] + shift
