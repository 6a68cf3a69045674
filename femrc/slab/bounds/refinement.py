"""Refinement that follows the plastic curvature: triangles grow long along yield lines and thin across them."""

import numpy as np

from femrc.arrays import Bools, Floats
from femrc.slab.bounds import bernstein, editing
from femrc.slab.bounds.gaps import flow_in, local_gaps
from femrc.slab.bounds.lower import Field, Trial
from femrc.slab.bounds.mechanism import Mechanism, by_triangle
from femrc.slab.bounds.mesh import Mesh, cross
from femrc.slab.bounds.tensors import absolute, determinant, dyad

T = dict(
    bulk=0.6,
    least=0.2,
    most=0.3,
    iso=0.05,
    keep=0.1,
    flips=1,
    liso=0.1,
    lflip=0,
    lH=0,
    slack=0.2,
    us=0.15,
    ls=0.01,
    third=1,
    lbulk=0.6,
    lleast=0,
    lmost=0.3,
    ld=2,
    ud=3,
    lt=0.02,
    ut=1e-3,
    adopt=1, alpha=0.5, beta=0.5, over=1,
)


def for_mechanism(mesh: Mesh, mechanism: Mechanism, trial: Trial | None, most_elements: int) -> Mesh:
    """`mesh` is the mechanism's own, though its points may have moved."""
    errors = by_triangle(mesh, *(local_gaps(trial.field, mechanism) if trial else mechanism.dissipation))
    curvature = mechanism.smeared
    if trial:
        flow = flow_in(mechanism.space.mesh, trial)
        missed = np.maximum(flow[:, 0] - T["over"] * curvature[:, 0], 0)
        errors = errors + T["alpha"] * abs(errors.sum()) * missed / (missed.sum() + 1e-100)
        curvature = curvature + T["beta"] * flow
    metric = _metric(curvature)
    folds = np.zeros(len(mesh.ends))
    folds[mesh.edges.ravel()[mesh.hinges[:, 0]]] = abs(mechanism.rotations).mean(axis=1)
    mesh = _aligned(mesh, metric, folds > T["keep"] * metric[mesh.sides // 3, 0].sum(axis=1))
    return _cut(mesh, _worst(errors, T["bulk"], T["least"], T["most"]), _spans(mesh, metric), most_elements)


def for_field(trial: Trial, most_elements: int) -> Mesh:
    """A field loses load where its control values, which are held to the criterion, stand off the field itself.

    That distance goes with the second differences along each side, and the flow puts a price on it.
    """
    field, mesh = trial.field, trial.field.mesh
    p = field.degree
    bends = np.diff(field.moments[:, bernstein.on_sides(field.degree)], 2, axis=2).mean(axis=2)
    losses = abs(bends @ trial.flow.mT).sum(axis=2)
    errors = np.abs(
        np.vecdot(
            trial.flow,
            field.moments - bernstein.basis(p, bernstein.powers(p) / p * 0.8 + 0.2 / 3) @ field.moments,
        )
    ).sum(1)
    metric = _metric(absolute(trial.flow).sum(axis=1))
    if T["lflip"]:
        mesh = _aligned(mesh, metric, mesh.lines)
    urgency = _relative(_spans(mesh, metric) if T["lH"] else losses) + T["liso"] * _relative(
        mesh.shapes.lengths**2
    )
    return _cut(mesh, _worst(errors, T["lbulk"], T["lleast"], T["lmost"]), urgency, most_elements)


def _relative(values: Floats) -> Floats:
    return values / (values.max(axis=1, keepdims=True) + np.finfo(float).tiny)


def _metric(curvature: Floats) -> Floats:
    """A definite tensor in which a length across the yield lines counts for more than one along them."""
    metric = curvature.copy()
    metric[:, 0] += T["iso"] * curvature[:, 0] + 1e-3 * curvature[:, 0].mean() + 1e-100
    return metric


def _spans(mesh: Mesh, metric: Floats) -> Floats:
    """(m, 3) The sides' squared lengths in the metric."""
    return np.vecdot(dyad(mesh.shapes.sides, mesh.shapes.sides), metric[:, None])


def _aligned(mesh: Mesh, metric: Floats, kept: Bools) -> Mesh:
    """Flip the edges that fail Delaunay's test in the metric."""
    points, shared = mesh.plate.points, metric[mesh.sides // 3].sum(axis=1)[:, None]
    apexes = points[mesh.plate.triangles.ravel()[mesh.sides]]
    start, end = points[mesh.ends.T][:, :, None] - apexes
    angles = np.arctan2(
        np.sqrt(determinant(shared)) * abs(cross(start, end)), np.vecdot(dyad(start, end), shared)
    )
    return editing.flip(mesh, np.where(kept, 0, angles.sum(axis=1) - np.pi - T["slack"]))


def _worst(errors: Floats, bulk, least, most):
    """The triangles to cut, worst first."""
    order = np.argsort(-errors, kind="stable")
    total = np.cumsum(np.maximum(errors[order], 0))
    return order[
        : 1 + int(np.clip(np.searchsorted(total, bulk * total[-1]), least * len(order), most * len(order)))
    ]


def _cut(mesh: Mesh, triangles, urgency: Floats, most_elements: int) -> Mesh:
    triangles = triangles[: max(most_elements - len(mesh), 0) // 2]
    marked = np.zeros(len(mesh.ends), dtype=bool)
    marked[mesh.edges[triangles, urgency[triangles].argmax(axis=1)]] = True
    return editing.split(mesh, marked, urgency)
