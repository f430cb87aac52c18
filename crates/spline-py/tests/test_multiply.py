"""`multiply` on what SciPy really produces, against SciPy's own evaluation."""

import multiprocessing
import sys
import threading

import numpy as np
import pytest
from scipy import interpolate as si
from spline_products import KnotVector, Spline, multiply

X = np.linspace(0, 1, 13)
POINTS = np.linspace(0, 1, 57)
LINE = (np.array([0.0, 0, 1, 1]), np.array([1.0, 3]), 1)


def assert_close(found, expected):
    """Three evaluations and a product each round a few times for each of up to 10 degrees."""
    expected = np.asarray(expected)
    assert np.shape(found) == expected.shape
    assert np.abs(found - expected).max() <= 32 * np.finfo(float).eps * np.abs(expected).max()


def cubic(values=None, **options):
    return si.make_interp_spline(X, np.cos(5 * X) if values is None else values, **options)


def long_cubic(spans):
    return KnotVector.uniform(3, spans).knots, np.cos(np.arange(spans + 3.0)), 3


@pytest.mark.parametrize("method", ["direct", "improved", "naive", "collocation", "bezier"])
def test_padding_is_ignored_and_kept(method):
    padded = ([0, 0, 1, 2, 2], [1, 3, 2, np.nan, 7], 1)
    t, c, k = multiply(padded, padded, method=method)
    assert (list(t), k) == ([0, 0, 0, 1, 1, 2, 2, 2], 2)
    assert_close(c, [1, 3, 9, 6, 4, 0, 0, 0])


@pytest.mark.parametrize(
    "f",
    [
        cubic(),
        cubic().derivative(),
        cubic().derivative(3),
        cubic().antiderivative(2),
        cubic(k=1),
        cubic(np.cos(2 * np.pi * X), bc_type="periodic"),
        si.BSpline(*si.splrep(X, np.sin(2 * np.pi * X), per=True)),
        si.BSpline.basis_element([0, 0.2, 0.5, 1]),
    ],
)
def test_bsplines(f):
    g = si.make_interp_spline(X[::3], np.exp(X[::3]), k=2)
    h = multiply(f, g)
    assert isinstance(h, si.BSpline)
    assert_close(h(POINTS), f(POINTS) * g(POINTS))


def test_empty_b_splines_are_dropped():
    steps, inside = cubic(k=0), POINTS[:-1]
    assert steps.t[-2] == steps.t[-1]
    assert_close(multiply(steps, cubic())(inside), steps(inside) * cubic()(inside))
    assert_close(si.BSpline(*multiply(steps.tck, steps.tck))(inside), steps(inside) ** 2)


def test_a_splrep_product_works_in_fitpack():
    f = si.splrep(X, np.cos(5 * X), k=2)
    h = multiply(f, si.splantider(f))
    assert isinstance(h, tuple)
    assert_close(si.splev(POINTS, h), si.splev(POINTS, f) * si.splev(POINTS, si.splantider(f)))
    assert si.splint(0, 1, h) == pytest.approx(si.splint(0, 1, f) ** 2 / 2, rel=1e-14)
    assert si.splder(h)[2] == 4


def test_a_splrep_tuple_times_a_curve_works_in_fitpack():
    f, curve = si.splrep(X, np.cos(5 * X), k=2), cubic(np.c_[X, X**2])
    assert_close(si.splev(POINTS, multiply(f, curve)), si.splev(POINTS, f) * curve(POINTS).T)


@pytest.mark.parametrize(("count", "k"), [(13, 2), (3, 2), (2, 1)])
def test_splprep_lists_are_by_component_even_when_square(count, k):
    curve, _ = si.splprep([X[:count], X[:count] ** 2, np.cos(X[:count])], s=0, k=k)
    values = np.array(si.splev(POINTS, curve))
    assert isinstance(multiply(curve, curve), list)
    assert_close(si.splev(POINTS, multiply(curve, curve)), values**2)
    assert_close(si.splev(POINTS, multiply(LINE, curve)), values * (1 + 2 * POINTS))


def test_axis_and_value_shapes():
    values = np.random.default_rng(1).normal(size=(2, len(X), 3))
    f, scalar, row = cubic(values, axis=1), cubic(), cubic(values[0])
    assert_close(multiply(f, f)(POINTS), f(POINTS) ** 2)
    assert_close(multiply(scalar, f)(POINTS), f(POINTS) * scalar(POINTS)[:, None])
    assert_close(multiply(f, row)(POINTS), f(POINTS) * row(POINTS))
    assert_close(
        si.BSpline(*multiply(row.tck, scalar.tck))(POINTS), row(POINTS) * scalar(POINTS)[:, None]
    )


def test_extrapolation_is_kept_only_where_it_is_the_product():
    periodic, plain = cubic(np.cos(2 * np.pi * X), bc_type="periodic"), cubic()
    assert_close(multiply(periodic, periodic)(POINTS + 1), periodic(POINTS + 1) ** 2)
    assert multiply(plain, plain).extrapolate is True
    assert multiply(periodic, plain).extrapolate is False
    assert multiply(plain, ([0, 0.5], [1], 0)).extrapolate is False


def test_nd_splines():
    rng = np.random.default_rng(2)
    knots = (cubic().t, np.arange(-1.0, 3.0))
    f = si.NdBSpline(knots, rng.normal(size=(13, 2, 3)), (3, 1))
    g = si.NdBSpline(knots[::-1], rng.normal(size=(2, 13)), (1, 3))
    points = rng.random((50, 2))
    assert_close(multiply(f, g)(points), f(points) * g(points)[:, None])
    assert_close(si.NdBSpline(*multiply((g.t, g.c, g.k), g))(points), g(points) ** 2)
    # Plain tuples take a route of their own.
    assert_close(
        si.NdBSpline(*multiply((g.t, g.c, g.k), (f.t, f.c, f.k)))(points), multiply(f, g)(points)
    )
    lines = ((LINE[0],) * 2, np.eye(2), 1)
    assert multiply(lines, lines)[1].tolist() == [[1, 0, 0], [0, 0.5, 0], [0, 0, 1]]
    assert multiply(lines, lines)[2] == (2, 2)
    with pytest.raises(ValueError, match="variable"):
        multiply(lines, LINE)


@pytest.mark.parametrize(
    "convert",
    [
        list,
        lambda a: a.astype(int),
        lambda a: a.astype(np.float32),
        lambda a: a.astype(">f8"),
        lambda a: np.repeat(a, 2)[::2],
        lambda a: a[::-1].copy()[::-1],
        lambda a: np.frombuffer(b"\0" + a.tobytes(), offset=1),
    ],
)
def test_any_real_array(convert):
    f = (convert(LINE[0]), convert(LINE[1]), np.int32(1))
    assert list(multiply(f, f)[1]) == [1, 3, 9]


def test_fortran_order():
    f = (LINE[0], np.asfortranarray([[1.0, 2], [3, 4]]), 1)
    assert multiply(f, LINE)[1].tolist() == [[1, 2], [3, 5], [9, 12]]


def test_the_first_argument_decides_the_kind():
    kinds = [LINE, si.BSpline(*LINE), si.NdBSpline((LINE[0],), LINE[1], 1), Spline.from_scipy(LINE)]
    for f in kinds:
        for g in kinds:
            h = multiply(f, g)
            assert type(h) is type(f)
            assert Spline.from_scipy(h)(0.5) == 4


@pytest.mark.parametrize(
    ("f", "words"),
    [
        ((LINE[0], np.array([1j, 1]), 1), "complex coefficients"),
        (si.BSpline(LINE[0], [1j, 1], 1), "complex coefficients"),
        ((LINE[0], [2**53 + 1, 1], 1), "do not fit float64"),
        ((LINE[0], np.ma.array([1.0, 2], mask=[0, 1]), 1), "masked"),
        ((LINE[0], ["1", "2"], 1), "real numbers"),
        ((LINE[0], np.array([1, np.inf]), 1), "coefficient 1 is inf"),
        ((LINE[0], [1], 1), "call for"),
        ((LINE[0], [1] * 5, 1), "call for"),
        ((LINE[0], LINE[1], 1.5), "must be an integer"),
        ((LINE[0], LINE[1], -1), "must be from 0"),
        ((LINE[0][::-1], LINE[1], 1), "must not decrease"),
        (([2, 3], [1], 0), "no interval in common"),
        (Spline(1, LINE[0], LINE[1], [1, 2]), "polynomial"),
    ],
)
def test_what_cannot_be_represented_is_refused_by_name(f, words):
    with pytest.raises(ValueError, match=words):
        multiply(LINE, f)


def test_dropped_terms_stay_within_the_tolerance():
    f = (KnotVector.uniform(30, 4).knots, np.cos(np.arange(34.0)), 30)
    rough = multiply(f, f, method="improved", tolerance=1e-6)
    assert 1e-12 < np.abs(rough[1] - multiply(f, f)[1]).max() <= 1e-6
    with pytest.raises(ValueError, match="tolerance"):
        multiply(f, f, tolerance=1e-6)


def test_other_bad_arguments():
    with pytest.raises(TypeError, match="length 2"):
        multiply(si.splprep([X, X], s=0), LINE)
    with pytest.raises(ValueError, match="unknown method"):
        multiply(LINE, LINE, method="fast")
    with pytest.raises(ValueError, match="threads"):
        multiply(LINE, LINE, threads=0)
    with pytest.raises(ValueError, match="budget"):
        multiply(cubic(k=11), Spline.from_scipy(cubic()).elevate(40), method="naive")


def square_checksum(spans):
    return multiply(long_cubic(spans), long_cubic(spans))[1].sum()


def test_long_products_are_right_on_any_number_of_threads():
    f, g = long_cubic(150_000), long_cubic(140_001)
    h = multiply(f, g, threads=1)
    assert np.array_equal(multiply(f, g, threads=2)[1], h[1])
    assert_close(si.BSpline(*h)(POINTS), si.BSpline(*f)(POINTS) * si.BSpline(*g)(POINTS))


@pytest.mark.skipif(sys.platform == "win32", reason="no fork")
def test_threads_work_after_fork():
    expected = square_checksum(200_000)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(square_checksum, (200_000,)).get(timeout=60) == expected


def test_the_gil_is_released():
    f, progress, stop = long_cubic(500_000), [0], threading.Event()

    def count():
        while not stop.wait(1e-4):
            progress[0] += 1

    interval = sys.getswitchinterval()
    # The counter now runs only if this thread lets go of the GIL by itself.
    sys.setswitchinterval(100)
    counter = threading.Thread(target=count)
    counter.start()
    try:
        before = progress[0]
        for _ in range(5):
            multiply(f, f, threads=1)
        assert progress[0] > before
    finally:
        stop.set()
        counter.join()
        sys.setswitchinterval(interval)
