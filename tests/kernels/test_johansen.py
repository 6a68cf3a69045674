import numpy as np
import pytest
from scipy.optimize import minimize

from femrc._kernels.johansen import return_map


def elastic(poisson):
    return np.array([[1, poisson, 0], [poisson, 1, 0], [0, 0, (1 - poisson) / 2]])


def matrix(vectors):
    return np.stack([vectors[..., [0, 2]], vectors[..., [2, 1]]], -2)


def mapped(trial, capacities, poisson, faipa):
    count = len(trial)
    moments, tangents = np.zeros((count, 3)), np.empty((count, 3, 3))
    curvatures = np.ascontiguousarray(trial @ np.linalg.inv(elastic(poisson)))
    properties = np.column_stack([capacities, np.ones(count)])
    counts = return_map(curvatures, np.arange(count), properties, poisson, faipa, moments, tangents)
    return moments, tangents, counts


def random_capacities(rng, count, zeros=0.2):
    """Isotropic, orthotropic and skew bars, each of the four layers missing at times."""
    strengths = rng.uniform(0.05, 1, (count, 2, 2)) * (rng.random((count, 2, 2)) >= zeros)
    strengths[::7] = 1
    first = rng.uniform(0, np.pi, count)
    angles = np.column_stack(
        [first, first + np.where(rng.random(count) < 0.5, np.pi / 2, rng.uniform(0.4, 2.7, count))]
    )
    dyads = np.stack([np.cos(angles) ** 2, np.sin(angles) ** 2, np.cos(angles) * np.sin(angles)], -1)
    return (strengths @ dyads).reshape(count, 6)


def random_trials(rng, capacities):
    """States from 1e-9 to 1e3 capacities away from the apexes, the rim, the mantles and the inside."""
    count = len(capacities)
    sagging, hogging = matrix(capacities[:, :3]), matrix(capacities[:, 3:])
    values, vectors = np.linalg.eigh(sagging + hogging)
    root = vectors * np.sqrt(np.maximum(values, 0))[:, None]
    shares = np.where(rng.random((count, 2)) < 0.7, rng.integers(0, 2, (count, 2)), rng.random((count, 2)))
    turn = np.linalg.qr(rng.normal(size=(count, 2, 2)))[0]
    base = (root @ turn * shares[:, None]) @ (root @ turn).transpose(0, 2, 1) - hogging
    away = rng.normal(size=(count, 3)) * 10 ** rng.uniform(-9, 3, (count, 1))
    return base[:, [0, 1, 0], [0, 1, 1]] + away


@pytest.mark.parametrize("poisson", [0.0, 0.2, 0.45])
def test_faipa_agrees_with_the_closed_form_on_100000_states(poisson):
    rng = np.random.default_rng(1)
    capacities = random_capacities(rng, 100_000)
    trial = random_trials(rng, capacities)
    by_faipa, _, (iterations, handed_over) = mapped(trial, capacities, poisson, True)
    closed, _, (none, _) = mapped(trial, capacities, poisson, False)
    assert (handed_over, none) == (0, 0)
    assert iterations > 100_000
    assert (np.abs(by_faipa - closed).max(1) <= 1e-8 * capacities.max(1)).all()
    assert np.linalg.eigvalsh(matrix(capacities[:, :3] - by_faipa)).min() > -1e-9
    assert np.linalg.eigvalsh(matrix(capacities[:, 3:] + by_faipa)).min() > -1e-9


@pytest.mark.parametrize("faipa", [True, False])
def test_no_admissible_state_is_nearer_by_a_general_optimiser(faipa):
    rng = np.random.default_rng(2)
    capacities = random_capacities(rng, 25, zeros=0)
    trial = 1.5 * rng.normal(size=(25, 3))
    compliance = np.linalg.inv(elastic(0.2))
    for state, capacity, found in zip(
        trial, capacities, mapped(trial, capacities, 0.2, faipa)[0], strict=True
    ):

        def energy(m, state=state):
            return (m - state) @ compliance @ (m - state)

        def margins(m, capacity=capacity):
            return np.linalg.eigvalsh(matrix(np.array([capacity[:3] - m, capacity[3:] + m]))).ravel()

        best = minimize(energy, np.zeros(3), constraints={"type": "ineq", "fun": margins}, tol=1e-11)
        assert energy(found) == pytest.approx(best.fun, rel=1e-5, abs=1e-8)


@pytest.mark.parametrize("faipa", [True, False])
def test_the_other_nappe_is_not_admissible(faipa):
    moments, tangents, _ = mapped(np.array([[2.0, 2, 0]]), np.array([[1.0, 1, 0, 1, 1, 0]]), 0.2, faipa)
    assert moments[0] == pytest.approx([1, 1, 0])
    assert not tangents.any()


@pytest.mark.parametrize("faipa", [True, False])
def test_the_tangent_matches_differences(faipa):
    rng = np.random.default_rng(3)
    capacities = random_capacities(rng, 500)
    trial = rng.normal(size=(500, 3))
    tangents = mapped(trial, capacities, 0.2, faipa)[1]
    for j, column in enumerate(1e-6 * elastic(0.2)):
        ahead, behind = (mapped(trial + sign * column, capacities, 0.2, faipa)[0] for sign in (1, -1))
        assert (ahead - behind) / 2e-6 == pytest.approx(tangents[:, :, j], abs=1e-4)


def test_bad_arrays_are_refused_and_nan_ends():
    arrays = np.zeros((2, 3)), np.zeros((2, 3, 3))
    properties = np.array([[1.0, 1, 0, 1, 1, 0, 1]])
    with pytest.raises(ValueError, match="zone"):
        return_map(np.zeros((2, 3)), np.array([0, 1]), properties, 0.2, True, *arrays)
    with pytest.raises(ValueError, match="shapes"):
        return_map(np.zeros((3, 3)), np.array([0, 0, 0]), properties, 0.2, True, *arrays)
    return_map(np.full((2, 3), np.nan), np.array([0, 0]), properties, 0.2, True, *arrays)
    assert np.isnan(arrays[0]).all()
