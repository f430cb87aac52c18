"""The rest of the package, against SciPy and closed forms."""

import doctest
import pickle

import numpy as np
import pytest
import spline_products as sp
from scipy.interpolate import BSpline, make_interp_spline
from spline_products import KnotVector, Plan, Spline

POINTS = np.linspace(0, 1, 9)
X = Spline(1, [0, 0, 1, 1], [0, 1])
ARC = Spline(2, [0, 0, 0, 1, 1, 1], [[1, 0], [1, 1], [0, 1]], weights=[1, 1, 2])
SADDLE = Spline((1, 1), [[0, 0, 1, 1]] * 2, [[[0, 0, 0], [0, 1, 0]], [[1, 0, 0], [1, 1, 1]]])


def assert_close(found, expected):
    """Values are of order 1, and pass through a few dozen roundings."""
    np.testing.assert_allclose(found, expected, rtol=4e-15, atol=4e-15)


def test_operators():
    assert_close((2 * X**3 - X * X + 1)(POINTS), 2 * POINTS**3 - POINTS**2 + 1)
    assert_close((1 - X / (1 + X) ** 2)(POINTS), 1 - POINTS / (1 + POINTS) ** 2)
    assert_close((-(2 / (X + 1)) + (X + 1) ** -1)(POINTS), -1 / (1 + POINTS))
    assert_close((np.array([1, 2, 3]) * X + [0, 0, 1])(0.5), [0.5, 1, 2.5])
    assert_close((ARC + X)(0.5), [1.1, 1.3])
    assert X * X.to_scipy() == X * X.to_scipy().tck == X**2


def test_nurbs():
    assert_close(ARC.dot(ARC)(POINTS), 1)
    assert_close(ARC.cross(ARC.derivative())(POINTS), 2 / (1 + POINTS**2))
    assert_close(ARC.elevate(2).refine([0.2]).restrict([0.1, 0.9]).to_bezier()(0.5), [0.6, 0.8])
    assert_close(ARC.component(1).stack(X)(0.5), [0.8, 0.5])
    with pytest.raises(ValueError, match="polynomial"):
        ARC.to_scipy()
    with pytest.raises(ValueError, match="may vanish"):
        X / (X - 0.5)
    with pytest.raises(ValueError, match="weight 1 is -1"):
        Spline(1, [0, 0, 1, 1], [0, 1], [1, -1])


def test_calculus_agrees_with_scipy():
    reference = BSpline(np.arange(-3.0, 9) / 5, np.cos(np.arange(8)), 3)
    f = Spline.from_scipy(reference)
    assert_close(f.derivative()(POINTS), reference(POINTS, nu=1))
    assert_close(f.antiderivative()(POINTS), [reference.integrate(0, x) for x in POINTS])
    assert_close(f.integral(), reference.integrate(0, 1))
    hat = Spline.zero_padded(1, [0, 0.25, 1], [1])
    assert_close(hat(POINTS), BSpline.basis_element([0, 0.25, 1])(POINTS))


def test_scipy_gets_the_right_ends_of_unclamped_knots():
    f = Spline(1, [-1, 0, 0, 1, 1, 2], [9, 1, 2, 9])
    assert_close(f.to_scipy()([-1, 0, 1, 2]), [0, 1, 2, 3])
    assert np.isnan(f.to_scipy(extrapolate=False)(2))


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: (X * np.ones((2, 3))).dot(np.ones((3, 2))), "do not fit"),
        (lambda: sp.inner_product(ARC, X), "do not fit"),
        (lambda: sp.gram(X, derivatives=1), "must be a pair"),
        (lambda: sp.gram(X, derivatives=(0.5, 1)), "must be an integer"),
        (lambda: Plan(X, X).apply([1, 2], [1, 2], out=[0, 0, 0]), "out must be"),
        (lambda: Spline.tensor(X, [1, 2, 3]), "call for"),
    ],
)
def test_bad_arguments_are_value_errors(call, words):
    with pytest.raises(ValueError, match=words):
        call()


def test_surfaces():
    assert SADDLE(np.zeros((4, 5, 2))).shape == (4, 5, 3)
    assert_close(sp.normal(SADDLE)([0.25, 0.5]), [-0.5, -0.25, 1])
    assert_close(SADDLE.integral_along(0)(0.5), [0.5, 0.5, 0.25])
    patch = SADDLE.component(0).stack(SADDLE.component(2))
    assert_close(sp.jacobian_determinant(patch).to_scipy()([0.25, 0.5]), 0.25)
    with pytest.raises(ValueError, match="2 coordinates"):
        SADDLE([0.1, 0.2, 0.3, 0.4])


def test_pickling():
    for value in [X, ARC, SADDLE, KnotVector.uniform(2, 3)]:
        assert pickle.loads(pickle.dumps(value)) == value
    assert list(pickle.loads(pickle.dumps(Plan(X, X))).apply([1, 3], [1, 3])) == [1, 3, 9]


def test_gram_matrices_agree_with_gauss_quadrature():
    rows, columns = KnotVector.uniform(3, 4), KnotVector.open(2, [0, 0.5, 1], 2)
    nodes, weights = np.polynomial.legendre.leggauss(5)
    x, w = ((nodes + 1) / 8 + np.arange(4)[:, None] / 4).ravel(), np.tile(weights / 8, 4)

    def values(basis, nu):
        return BSpline(basis.knots, np.eye(basis.dimension), basis.degree)(x, nu=nu)

    found = sp.gram(rows, columns, derivatives=np.array([1, 0]), weight=X**2)
    assert_close(found.toarray(), values(rows, 1).T * w * x**2 @ values(columns, 0))
    assert_close(sp.mass_matrix(rows).toarray(), values(rows, 0).T * w @ values(rows, 0))
    assert_close(sp.stiffness_matrix(rows).toarray(), values(rows, 1).T * w @ values(rows, 1))
    assert_close(rows.basis_functions(x).toarray(), values(rows, 0))
    both = np.kron(sp.mass_matrix(rows).toarray(), sp.mass_matrix(columns).toarray())
    assert_close(sp.mass_matrix([rows, columns]).toarray(), both)


def test_projection_norm_and_distance():
    assert_close(sp.project(X**2, X).coefficients, [-1 / 6, 5 / 6])
    assert_close([sp.norm(X) ** 2, sp.inner_product(X, X**2)], [1 / 3, 1 / 4])
    found = sp.distance_to_point(ARC, [3, 4], 1e-12)
    assert found.converged and found.lower <= 4 <= found.upper <= found.lower + 1e-12
    assert sp.distance(ARC, X * [1, 1]).upper <= 1e-9
    with pytest.warns(RuntimeWarning, match="above the tolerance"):
        assert not sp.distance_to_point(X, 2, 1e-300).converged


def test_plans():
    plan, points = Plan(SADDLE, SADDLE, "dot", components=3), SADDLE.coefficients
    expected, out = SADDLE.dot(SADDLE), np.empty((3, 3))
    assert Spline.tensor(plan.bases, plan.apply(points, points)) == expected
    assert plan.apply(points, points, out=out) is out and np.array_equal(out, expected.coefficients)
    assert_close(plan.matrix(points) @ points.ravel(), out.ravel())
    assert_close(sp.product_matrix(X, X) @ [1, 3], [0, 0.5, 3])
    with pytest.raises(ValueError, match="shape"):
        plan.apply(points.T, points)
    shared = np.ones(3)
    with pytest.raises(ValueError, match="overlaps"):
        Plan(X, X).apply(shared[:2], [1, 1], out=shared)


def test_knot_vectors():
    coarse = KnotVector.uniform(3, 4)
    assert coarse.term_counts(coarse).mean == 58 / 19
    assert coarse.product(coarse).condition() == pytest.approx(83.484, abs=5e-4)
    assert_close(KnotVector.uniform(2, 2).greville_sites(), [0, 0.25, 0.75, 1])
    assert_close(X.bases[0].discrete_b_splines([0, 0, 0.25, 1, 1]) @ [0, 4], [0, 1, 4])
    near = Spline(1, [0, 0, 1 + 1e-15, 1 + 1e-15], [0, 1])
    assert near.snap_to(X, 1e-12) == X
    assert [f.degree for f in X.reconcile(X**3)] == [3, 3]


@pytest.mark.parametrize("module", [sp._multiply, sp._space, sp._spline])
def test_docstring_examples(module):
    failed, attempted = doctest.testmod(module)
    assert attempted and not failed


def test_numerator_and_denominator():
    assert_close(ARC.denominator(POINTS), 1 + POINTS**2)
    assert_close(ARC.numerator(POINTS), np.c_[1 - POINTS**2, 2 * POINTS])
    assert (X.numerator, X.denominator) == (X, None)


def test_tiny_rational_values_do_not_underflow():
    tiny = Spline(1, [0, 0, 1, 1], [1e-145, 1e-145], [1e-19, 2e-19])
    assert_close((tiny * tiny)(POINTS) * 1e290, 1)


def test_weights_may_have_any_signs_if_their_function_has_one():
    witch = Spline(2, [-5] * 3 + [5] * 3, [1 / 26, -1 / 24, 1 / 26], [26, -24, 26])
    assert_close(witch(POINTS), 1 / (1 + POINTS**2))
    assert_close(Spline(1, [0, 0, 1, 1], [0, 1], [-1, -2])(POINTS), 2 * POINTS / (1 + POINTS))


def test_proportional_weights_count_as_equal():
    x = np.linspace(0, 1, 11)
    f = Spline.from_scipy(make_interp_spline(x, x**3))
    for third in [f / 3, f / Spline(0, [0, 1], [3])]:
        assert third.weights is None
        assert_close(third.integral(), 1 / 12)
    assert (ARC + Spline.tensor(ARC.bases, ARC.coefficients, 3 * ARC.weights)).degree == 2


@pytest.mark.parametrize("knot", [3, 7])
def test_inserting_an_end_of_an_unclamped_domain(knot):
    f = Spline(2, [0, 1, 3, 4, 7, 9, 10], [0, 6, 1, 11])
    assert_close(f.refine([knot])(3 + 4 * POINTS), f.to_scipy()(3 + 4 * POINTS))


def test_greville_sites_of_unclamped_knots_are_in_the_domain():
    sites = KnotVector(3, np.arange(12.0)).greville_sites()
    assert_close(sites, [3, 10 / 3, 4, 5, 6, 7, 23 / 3, 8])


def test_a_projection_of_high_degree_is_right_or_refused():
    basis = KnotVector.uniform(30, 16)
    # Rounding is magnified by the root of the mass matrix's condition number, about 2³⁰.
    np.testing.assert_allclose(sp.project(X, basis).coefficients, basis.greville_sites(), atol=1e-6)
    with pytest.raises(ValueError, match="singular"):
        sp.project(X, KnotVector.uniform(60, 16))


def test_limits_are_met_before_the_work():
    with pytest.raises(ValueError, match="above the limit"):
        KnotVector.uniform(0, 2**28)
    with pytest.raises(ValueError, match="variables"):
        sp.Space([KnotVector.uniform(0, 1)] * 20_000)
    with pytest.raises(ValueError, match="may vanish"):
        1 / (X - 0.5).elevate(199)
