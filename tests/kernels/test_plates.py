import numpy as np
import pytest
from scipy.sparse import csc_array

from femrc._kernels import dkt, q8
from femrc._kernels.assembly import Operator
from femrc.mesh.convert import middles_of, triangulated, with_middles
from femrc.mesh.mesh import Mesh, sides
from femrc.solver.sparse import lower_pattern

# MacNeal and Harder's patch: four distorted quads around a fifth.
PATCH = Mesh(
    np.array(
        [[0, 0], [0.24, 0], [0.24, 0.12], [0, 0.12], [0.04, 0.02], [0.18, 0.03], [0.16, 0.08], [0.08, 0.08]]
    ),
    quads=np.array([[0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [3, 0, 4, 7], [4, 5, 6, 7]]),
)


def patch(element):
    """The nodes, the bending operator and what it was made from."""
    if element == "dkt":
        mesh = triangulated(PATCH)[0]
        cells, first = mesh.triangles, 0
        matrices, weights = dkt.bending(mesh.points[cells])
    else:
        mesh = with_middles(PATCH)
        cells, first = np.column_stack([mesh.quads, middles_of(mesh, sides(mesh.quads))]), 1
        matrices, _, weights = q8.bending_and_shear(mesh.points[cells])
    dofs = (3 * cells[..., None] + np.arange(first, 3)).reshape(len(cells), -1)
    return mesh.points, Operator(matrices, weights, dofs, 3 * len(mesh.points)), matrices, weights, dofs


@pytest.mark.parametrize("element", ["dkt", "q8"])
def test_patch_of_constant_curvature_with_a_rigid_motion(element):
    points, operator, _, weights, _ = patch(element)
    x, y = points.T
    w = 0.3 + 0.2 * x - 0.7 * y - (x * x + 2 * y * y + 3 * x * y) / 2
    curvatures = operator.strains(np.column_stack([w, 0.2 - x - 1.5 * y, -0.7 - 2 * y - 1.5 * x]).ravel())
    assert curvatures == pytest.approx(np.tile([1, 2, 3], (len(curvatures), 1)))
    assert weights.sum() == pytest.approx(0.24 * 0.12)
    forces = np.zeros(3 * len(points))
    operator.add_forces(curvatures, forces)
    inner = (x > 0) & (x < 0.24) & (y > 0) & (y < 0.12)
    assert forces.reshape(-1, 3)[inner] == pytest.approx(0, abs=1e-11 * np.abs(forces).max())


def test_q8_patch_of_constant_shear():
    mesh = with_middles(PATCH)
    nodes = mesh.points[np.column_stack([mesh.quads, middles_of(mesh, sides(mesh.quads))])]
    shear = q8.bending_and_shear(nodes)[1]
    u = np.stack([nodes @ [2.0, 3.0], np.full((5, 8), 0.5), np.full((5, 8), 1.0)], axis=-1).reshape(
        5, 1, 24, 1
    )
    assert (shear @ u).reshape(-1, 2) == pytest.approx(np.tile([1.5, 2], (20, 1)))


def test_q8_shapes_sum_to_one_and_match_their_differences():
    natural = np.random.default_rng(0).uniform(-1, 1, (20, 2))
    values = q8.shapes(natural)
    assert values.sum(axis=2) == pytest.approx(np.tile([1, 0, 0], (20, 1)))
    for axis, step in enumerate(1e-6 * np.eye(2), 1):
        assert (q8.shapes(natural + step) - q8.shapes(natural - step))[:, 0] / 2e-6 == pytest.approx(
            values[:, axis], abs=1e-8
        )


@pytest.mark.parametrize("element", ["dkt", "q8"])
def test_assembly_equals_the_dense_sum(element):
    points, operator, matrices, weights, dofs = patch(element)
    roots = np.random.default_rng(1).normal(size=(*weights.shape, 3, 3))
    tangents = roots @ roots.transpose(0, 1, 3, 2)
    dense = np.zeros((3 * len(points),) * 2)
    blocks = np.einsum("eg,egri,egrs,egsj->eij", weights, matrices, tangents, matrices)
    np.add.at(dense, (dofs[:, :, None], dofs[:, None]), blocks)
    free = len(dense) - 7
    starts, rows = lower_pattern(dofs, free)
    operator.locate(starts, rows)
    values = np.zeros(len(rows))
    operator.add_stiffness(tangents.reshape(-1, 3, 3), values)
    assert csc_array((values, rows, starts), shape=(free, free)).toarray() == pytest.approx(
        np.tril(dense[:free, :free])
    )


def test_wrong_arrays_are_refused():
    points, operator, matrices, weights, dofs = patch("dkt")
    for call in (
        lambda: Operator(matrices, weights, dofs, 5),
        lambda: Operator(matrices, weights[:-1], dofs, 3 * len(points)),
        lambda: operator.strains(np.zeros(2)),
        lambda: operator.add_forces(np.zeros((1, 3)), np.zeros(3 * len(points))),
        lambda: operator.add_stiffness(np.zeros((weights.size, 3, 3)), np.zeros(4)),
        lambda: operator.locate(np.array([0, 99]), np.array([0])),
        lambda: dkt.bending(np.zeros((2, 4, 2))),
        lambda: q8.bending_and_shear(np.zeros((2, 4, 2))),
        lambda: q8.shapes(np.zeros((2, 3))),
    ):
        with pytest.raises(ValueError, match=r"match|range|shape|valid"):
            call()
