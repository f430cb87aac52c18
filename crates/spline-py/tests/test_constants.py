"""The constants that optimisers take, against SciPy's values."""

import numpy as np
import pytest
from scipy.interpolate import BSpline
from spline_products import KnotVector, Plan

RNG = np.random.default_rng(5)
F, G = KnotVector(3, [-2, -1, 0, 0, 0.3, 0.3, 1, 2, 3, 3]), KnotVector.uniform(2, 3)
POINTS = np.linspace(0, 1, 23)


def values(basis, coefficients, nu=0):
    return BSpline(basis.knots, coefficients, basis.degree)(POINTS, nu)


def assert_close(found, expected):
    """Two evaluations and a short sum."""
    np.testing.assert_allclose(found, expected, rtol=0, atol=4e-15 * np.abs(expected).max())


@pytest.mark.parametrize(
    ("operation", "pointwise"),
    [("multiply", np.multiply), ("dot", lambda a, b: (a * b).sum(1)), ("cross", np.cross)],
)
def test_the_tensor_and_both_jacobians_give_the_product(operation, pointwise):
    plan, f, g = Plan(F, G, operation, 3), RNG.normal(size=(6, 3)), RNG.normal(size=(5, 3))
    expected = pointwise(values(F, f), values(G, g))
    i, j, k, constants = plan.tensor()
    assert i.dtype == j.dtype == k.dtype == np.int32
    by_tensor = np.bincount(i, constants * f.flat[j] * g.flat[k])
    for flat in [by_tensor, plan.matrix(f) @ g.ravel(), plan.matrix_for_f(g) @ f.ravel()]:
        assert_close(values(plan.bases[0], flat.reshape(-1, *expected.shape[1:])), expected)


def test_differentiation_refinement_and_elevation():
    c = RNG.normal(size=(6, 2))
    for (matrix, basis), nu, degree in [
        (F.derivative_matrix(), 1, 2),
        (F.derivative_matrix(nu=3), 3, 0),
        (F.refinement_matrix([0.5, 0.3]), 0, 3),
        (F.elevation_matrix(2), 0, 5),
    ]:
        assert basis.degree == degree
        assert_close(values(basis, matrix @ c), values(F, c, nu))
    assert F.refinement_matrix(0.5).basis.breakpoints.tolist() == [0, 0.3, 0.5, 1]
