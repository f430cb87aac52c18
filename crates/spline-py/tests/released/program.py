"""A program against version 0.1.0 that uses every name and argument of it.

Every later version must run it. Never edit it to pass: a failure here is a broken promise.
"""

import copy
import pickle

import numpy as np
import spline_products as sp
from scipy.interpolate import BSpline, NdBSpline, splprep, splrep
from scipy.sparse import csr_array
from spline_products import Distance, KnotVector, Plan, Spline, TermCounts


def same(found, expected):
    """Values are below 100, and pass through a few roundings."""
    if isinstance(found, csr_array):
        found = found.toarray()
    assert np.shape(found) == np.shape(expected), (found, expected)
    np.testing.assert_allclose(found, expected, rtol=0, atol=1e-13)


def refused(call, kind=ValueError):
    try:
        call()
    except kind:
        return
    raise AssertionError(f"no {kind.__name__}")


assert isinstance(sp.__version__, str)

# Knot vectors
hats = KnotVector(degree=1, knots=[0, 0, 0.5, 1, 1])
assert hats == KnotVector.uniform(degree=1, spans=2) == KnotVector.open(1, [0, 0.5, 1])
assert hats.product(other=hats) == KnotVector.open(2, breakpoints=[0, 0.5, 1], multiplicity=2)
assert KnotVector.open(degree=1, breakpoints=[0, 1]) == KnotVector(1, [0, 0, 1, 1])
assert (hats.degree, hats.dimension, hats.domain) == (1, 3, (0, 1))
assert hats in {KnotVector.uniform(1, 2)} and "KnotVector" in repr(hats)
same(hats.knots, [0, 0, 0.5, 1, 1])
same(hats.breakpoints, [0, 0.5, 1])
same(hats.basis_functions(points=[0.25]), [[0.5, 0.5, 0]])
same(hats.discrete_b_splines(knots=[0, 0, 0.25, 0.5, 1, 1]) @ [0, 4, 0], [0, 2, 4, 0])
same(hats.greville_sites(), [0, 0.5, 1])
same(hats.condition(), 1)
counts = hats.term_counts(other=hats)
assert counts == TermCounts(coefficients=5, naive=2, total=7, mean=1.4) == TermCounts(5, 2, 7, 1.4)
assert (counts.coefficients, counts.naive, counts.total, counts.mean) == (5, 2, 7, 1.4)

# Making splines
x = Spline(degree=1, knots=[0, 0, 1, 1], coefficients=[0, 1], weights=None)
arc = Spline(2, [0, 0, 0, 1, 1, 1], [[1, 0], [1, 1], [0, 1]], [1, 1, 2])
saddle = Spline((1, 1), [[0, 0, 1, 1]] * 2, [[[0, 0, 0], [0, 1, 0]], [[1, 0, 0], [1, 1, 1]]])
assert Spline.tensor(space=arc.bases, coefficients=arc.coefficients, weights=arc.weights) == arc
same(Spline.zero_padded(degree=1, knots=[0, 1, 3], coefficients=[1])(2), 0.5)
assert Spline.from_scipy(spline=x.to_scipy()) == x and isinstance(x.to_scipy(), BSpline)
assert Spline.from_scipy(saddle.to_scipy()) == saddle and isinstance(saddle.to_scipy(), NdBSpline)
assert x.to_scipy(extrapolate=True)(2) == 2 and np.isnan(x.to_scipy(extrapolate=False)(2))
assert (arc.variables, arc.components, arc.degree, arc.domain) == (1, 2, 2, (0, 1))
assert (saddle.degree, saddle.domain, x.weights) == ((1, 1), ((0, 1), (0, 1)), None)
same(saddle.knots, [[0, 0, 1, 1]] * 2)
same(arc.evaluate(points=[0.5]), [[0.6, 0.8]])
same(saddle(points=[0.5, 0.5]), [0.5, 0.5, 0.25])
assert x in {copy.deepcopy(x)} and pickle.loads(pickle.dumps(arc)) == arc and "Spline" in repr(x)

# Arithmetic
same((2 * x**3 - x * x + 1)(0.5), 1)
same((1 - x / (1 + x) + 3 / (x + 1) + (-x) * 2 + (x + 1) ** -1)(1), 0.5)
same((np.array([1, 2]) * x + [0, 1] - x.to_scipy() * x)(0.5), [0.25, 1.75])
same((Spline(1, [-1, 0, 1, 2], [0, 1]) * 2).knots, [0, 0, 1, 1])
same(arc.dot(other=arc)(0.3), 1)
same(arc.cross(other=[0, 1])(0.5), 0.6)
same(arc.component(index=1).stack(other=x)(0.5), [0.8, 0.5])

# Knots and calculus
assert (x.elevate().degree, x.elevate(2).degree) == (2, 3)
assert saddle.elevate(by=2, direction=1).degree == (1, 3)
same(saddle.refine(knots=[0.5], direction=1).knots[1], hats.knots)
assert saddle.restrict(interval=[0, 0.5], direction=1).domain == ((0, 1), (0, 0.5))
same(x.refine([0.5]).to_bezier(direction=0).coefficients, [0, 0.5, 0.5, 1])
assert [f.degree for f in x.reconcile(other=x**2)] == [2, 2]
assert Spline(1, [0, 0, 1 + 1e-15, 1 + 1e-15], [0, 1]).snap_to(other=x, tolerance=1e-12) == x
same((x**2).derivative()(0.25), 0.5)
same(saddle.derivative(direction=1)([0.25, 0.5]), [0, 1, 0.25])
same(x.antiderivative()(1), 0.5)
same(saddle.antiderivative(direction=1)([1, 1]), [1, 0.5, 0.5])
same(saddle.integral(), [0.5, 0.5, 0.25])
same(saddle.integral_along(direction=0)(1), [0.5, 1, 0.5])

# The product of SciPy's splines
line = ([0, 0, 1, 1], [1, 3], 1)
for method in ["direct", "improved", "naive", "collocation"]:
    t, c, k = sp.multiply(f=line, g=line, method=method, threads=1)
    same(c, [1, 3, 9])
sites = np.linspace(0, 1, 6)
tck, curve = splrep(sites, sites**2, k=2), splprep([sites, sites**2], s=0, k=2)[0]
t, c, k = sp.multiply(tck, tck, threads=None)
assert len(t) == len(c) and k == 4
assert isinstance(sp.multiply(curve, curve), list) and len(sp.multiply(curve, curve)[1]) == 2
assert type(sp.multiply(BSpline(*line), x)) is BSpline
assert type(sp.multiply(saddle.to_scipy(), saddle)) is NdBSpline
assert sp.multiply(x, x.to_scipy()) == x**2

# Gram matrices
same(sp.mass_matrix(space=x) * 6, [[2, 1], [1, 2]])
same(sp.stiffness_matrix(space=[x.bases[0]]), [[1, -1], [-1, 1]])
same(sp.gram(x), sp.mass_matrix(x).toarray())
same(sp.gram(rows=x, columns=x, derivatives=(1, 0), weight=x) * 6, [[-1, -2], [1, 2]])
same(sp.gram(saddle, derivatives=([1, 1], [1, 1])).diagonal(), [1, 1, 1, 1])
same([sp.inner_product(f=x, g=x**2), sp.norm(f=x) ** 2], [1 / 4, 1 / 3])
same(sp.project(f=x**2, space=x).coefficients, [-1 / 6, 5 / 6])

# Geometry
found = sp.distance_to_point(curve=arc, point=[3, 4], tolerance=1e-12)
assert found.converged and found.lower <= 4 <= found.upper and abs(found.distance - 4) < 1e-11
assert isinstance(found.parameters, tuple) and abs(found.parameters[0] - 0.5) < 1e-5
assert isinstance(sp.distance_to_point(arc, [3, 4]), Distance)
assert sp.distance(f=arc, g=x * [1, 1], tolerance=1e-6).upper <= 1e-6
assert len(sp.distance(arc, arc + 2).parameters) == 2
assert Distance(distance=1, lower=0, upper=2, parameters=(3,), converged=True) == Distance(
    1, 0, 2, (3,), True
)
same(sp.normal(surface=saddle)([0.25, 0.5]), [-0.5, -0.25, 1])
same(sp.jacobian_determinant(patch=saddle.component(0).stack(saddle.component(2)))([1, 0]), 1)

# Plans
plan, out = Plan(f=hats, g=hats, operation="multiply", components=1), np.empty(5)
assert plan.bases == (hats.product(hats),) and plan.apply(f=[1, 3, 2], g=[1, 3, 2], out=out) is out
same(out, [1, 3, 9, 6, 4])
same(plan.matrix(f=[1, 3, 2]) @ [1, 3, 2], out)
same(Plan(x, x, "dot", 2).apply(np.eye(2), np.eye(2)), [1, 0, 1])
same(Plan(x, x, "cross", 2).apply(np.eye(2), np.eye(2)[::-1]), [1, 0, -1])
same(Plan(x, x, components=(2, 1)).apply(np.eye(2), [2, 2]), [[2, 0], [1, 1], [0, 2]])
same(sp.product_matrix(f=x, space=x) @ [1, 3], [0, 0.5, 3])

# Refusals
refused(lambda: x(2))
refused(lambda: x * 1j)
refused(lambda: x**0.5)
refused(lambda: x / 0)
refused(lambda: x / (x - 0.5))
refused(arc.to_scipy)
refused(lambda: KnotVector(1, [1, 1, 0, 0]))
refused(lambda: sp.multiply(line, 3), TypeError)
