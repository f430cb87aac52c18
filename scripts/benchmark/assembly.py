"""Galerkin matrices and projection, beside what NumPy and SciPy can do."""

import multiprocessing
from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import pairwise
from typing import Any

import numpy as np
from scipy import sparse
from scipy.interpolate import BSpline
from scipy.linalg import solveh_banded
from spline_products import KnotVector, Spline, mass_matrix, project, stiffness_matrix

from .inputs import Floats
from .measure import Comparison, peak_growth

#: Spans in each direction of the box by degree, for about three million entries.
BOX_SPANS = {2: 28, 3: 19, 4: 14, 6: 8, 8: 5}
ANNULUS_SPANS = 100

#: Gauss points a span beyond degree + 1 in the annulus's reference. Each gains two digits or more.
SPARE_POINTS = 3

#: The peers are not charged for finding their nodes.
_legendre = cache(np.polynomial.legendre.leggauss)


def _gauss(breakpoints: Floats, count: int) -> tuple[Floats, Floats]:
    nodes, weights = _legendre(count)
    half = np.diff(breakpoints)[:, None] / 2
    return (breakpoints[:-1, None] + half * (nodes + 1)).ravel(), (half * weights).ravel()


def _gauss_mass(knots: Floats, degree: int) -> Any:
    x, w = _gauss(np.unique(knots), degree + 1)
    values = BSpline.design_matrix(x, knots, degree)
    values.data *= np.repeat(np.sqrt(w), degree + 1)
    return values.T @ values


def _gauss_projection(f: BSpline, knots: Floats, degree: int) -> Floats:
    x, w = _gauss(np.union1d(knots, f.t), degree + 1)
    load: Any = BSpline.design_matrix(x, knots, degree).T @ (w * f(x))
    mass = _gauss_mass(knots, degree)
    band = [np.pad(mass.diagonal(k), (0, k)) for k in range(degree + 1)]
    return np.asarray(solveh_banded(band, load, lower=True, check_finite=False))


def _kron_stiffness(mass: Any, stiffness: Any) -> Any:
    kron = partial(sparse.kron, format="csr")
    plane = kron(stiffness, mass) + kron(mass, stiffness)
    return kron(plane, mass) + kron(kron(mass, mass), stiffness)


def _annulus() -> tuple[Floats, Floats, list[Floats]]:
    """The points, weights and knots of the quarter annulus between the radii 1 and 2."""
    points = np.multiply.outer([1.0, 2.0], [[1.0, 0.0], [1.0, 1.0], [0.0, 1.0]])
    weights = np.tile([1.0, np.sqrt(0.5), 1.0], (2, 1))
    return points, weights, [np.repeat([0.0, 1.0], 2), np.repeat([0.0, 1.0], 3)]


def _annulus_spline() -> Spline:
    points, weights, knots = _annulus()
    return Spline((1, 2), knots, points, weights)


def _metric(x: Floats) -> dict[tuple[int, int], Floats]:
    """The inverse of JᵀJ times |det J| on a grid, by steps that would serve any NURBS patch."""
    points, weights, knots = _annulus()
    net = np.dstack([points * weights[..., None], weights]).transpose(2, 0, 1)
    u, v = (BSpline(t, np.eye(n), n - 1) for t, n in zip(knots, weights.shape, strict=True))
    value, *slopes = (u(x, a) @ net @ v(x, b).T for a, b in [(0, 0), (1, 0), (0, 1)])
    inverse = 1 / value[2]
    position = value[:2] * inverse
    (xu, yu), (xv, yv) = ((slope[:2] - position * slope[2]) * inverse for slope in slopes)
    scale = 1 / np.abs(xu * yv - xv * yu)
    mixed = -(xu * xv + yu * yv) * scale
    first, second = (xv * xv + yv * yv) * scale, (xu * xu + yu * yu) * scale
    return {(0, 0): first, (0, 1): mixed, (1, 0): mixed, (1, 1): second}


def _pair_tables(knots: Floats, degree: int, x: Floats, w: Floats) -> dict[tuple[int, int], Any]:
    """For each (a, b), w·DᵃBᵢ·DᵇBⱼ with a row for each (i, j − i) and a column for each point."""
    alive = np.searchsorted(knots, x, "right")[:, None] - 1 - degree + np.arange(degree + 1)
    count, width = len(knots) - degree - 1, 2 * degree + 1
    combs = BSpline(knots, np.eye(degree + 1)[np.arange(count) % (degree + 1)], degree)
    values = [np.take_along_axis(combs(x, nu), alive % (degree + 1), axis=1) for nu in (0, 1)]
    i, j = alive[:, :, None], alive[:, None, :]
    pattern = (i * width + j - i + degree).ravel(), np.arange(len(x) + 1) * (degree + 1) ** 2

    def table(a: int, b: int) -> Any:
        data = (w[:, None] * values[a])[:, :, None] * values[b][:, None, :]
        return sparse.csc_array((data.ravel(), *pattern), shape=(count * width, len(x)))

    return {(a, b): table(a, b) for a in (0, 1) for b in (0, 1)}


def _sum_factorised(knots: Floats, degree: int, spare: int = 0) -> Any:
    """Stiffness on the annulus, summed one direction at a time over the whole grid of points."""
    x, w = _gauss(np.unique(knots), degree + 1 + spare)
    tables = _pair_tables(knots, degree, x, w)
    pairs: Any = 0
    for (a, b), weight in _metric(x).items():
        pairs = pairs + tables[1 - a, 1 - b] @ (tables[a, b] @ weight.T).T

    count, width = len(knots) - degree - 1, 2 * degree + 1
    j = (np.arange(count)[:, None] + np.arange(-degree, degree + 1)).astype(np.int32)
    inside = (j >= 0) & (j < count)
    stored = inside[:, None, :, None] & inside[None, :, None, :]
    data = pairs.reshape(count, width, count, width).transpose(0, 2, 1, 3)[stored]
    columns = (j[:, None, :, None] * count + j[None, :, None, :])[stored]
    lengths = np.outer(inside.sum(1), inside.sum(1))
    offsets = np.append(0, lengths.cumsum()).astype(np.int32)
    return sparse.csr_array((data, columns, offsets), shape=(count**2, count**2))


def _against(reference: Callable[[], Any]) -> Callable[[Any, Any], tuple[float, float]]:
    """Both results' greatest errors, over the reference's greatest entry."""

    def errors(ours: Any, theirs: Any) -> tuple[float, float]:
        expected = reference()
        size = abs(expected).max()
        return float(abs(ours - expected).max() / size), float(abs(theirs - expected).max() / size)

    return errors


def _reference_gram(rows: KnotVector, columns: KnotVector, nu: int = 0) -> Any:
    """A Gram matrix by Gauss quadrature in each span's own coordinate, for accurate nodes."""
    matrix = np.zeros([len(basis.knots) - basis.degree - 1 for basis in (rows, columns)])
    for start, end in pairwise(np.union1d(rows.knots, columns.knots)):
        x, w = _gauss(np.array([0, end - start]), max(rows.degree, columns.degree) + 1)
        places, values = [], []
        for basis in (rows, columns):
            p, k = basis.degree, int(np.searchsorted(basis.knots, start, "right"))
            places.append(slice(k - p - 1, k))
            knots = basis.knots[k - p - 1 : k + p + 1] - start
            values.append(BSpline(knots, np.eye(p + 1), p)(x, nu))
        matrix[places[0], places[1]] += values[0].T * w @ values[1]
    return sparse.csr_array(matrix)


def _reference_projection(source: KnotVector, coefficients: Floats, basis: KnotVector) -> Any:
    load = _reference_gram(basis, source) @ coefficients
    return np.linalg.solve(_reference_gram(basis, basis).toarray(), load)


def _kron_reference(basis: KnotVector) -> Any:
    return _kron_stiffness(*(_reference_gram(basis, basis, nu) for nu in (0, 1)))


def rows() -> Iterator[Comparison]:
    """Each assembly beside its peer. Errors are against a more accurate Gauss rule."""
    line = KnotVector.uniform(3, 1000)
    peer = "Gauss quadrature with `design_matrix`"
    gauss_mass = partial(_gauss_mass, line.knots, 3)
    errors = _against(partial(_reference_gram, line, line))
    yield Comparison("Mass matrix, 3/1,000", peer, partial(mass_matrix, line), gauss_mass, errors)

    coefficients = np.random.default_rng(1).uniform(-1, 1, 1303)
    source = KnotVector.uniform(3, 1300)
    f = BSpline(source.knots, coefficients, 3)
    spline = Spline.from_scipy(f)
    gauss_projection = partial(_gauss_projection, f, line.knots, 3)
    yield Comparison(
        "Projection of 3/1,300 onto 3/1,000",
        peer,
        lambda: project(spline, line).coefficients,
        gauss_projection,
        _against(partial(_reference_projection, source, coefficients, line)),
    )

    for degree, spans in BOX_SPANS.items():
        basis = KnotVector.uniform(degree, spans)
        yield Comparison(
            f"Stiffness on a box, {degree}/{spans} cubed",
            "`scipy.sparse.kron` of the 1-D matrices",
            partial(stiffness_matrix, [basis] * 3),
            partial(_kron_stiffness, mass_matrix(basis), stiffness_matrix(basis)),
            _against(partial(_kron_reference, basis)),
        )

    coarse = _annulus_spline()
    inserted = np.arange(1, ANNULUS_SPANS) / ANNULUS_SPANS
    fine = coarse.refine(inserted, direction=0).refine(inserted, direction=1)
    cases = [(degree, coarse, "") for degree in BOX_SPANS] + [(3, fine, ", the patch refined too")]
    for degree, patch, note in cases:
        basis = KnotVector.uniform(degree, ANNULUS_SPANS)
        sum_factorised = partial(_sum_factorised, basis.knots, degree)
        yield Comparison(
            f"Stiffness on the quarter annulus, {degree}/{ANNULUS_SPANS} squared{note}",
            "sum-factorised Gauss in NumPy, p + 1 points",
            partial(stiffness_matrix, [basis] * 2, geometry=patch),
            sum_factorised,
            _against(partial(sum_factorised, SPARE_POINTS)),
        )


def memory() -> Iterator[list[str]]:
    """The peak memory of a stiffness matrix's assembly, over the matrix."""
    yield ["stiffness matrix", "peak ÷ matrix"]
    for name, degree, spans, variables in [
        ("line", 3, 1_000_000, 1),
        ("box", 2, 40, 3),
        ("box", 8, 10, 3),
        ("quarter annulus", 2, 500, 2),
        ("quarter annulus", 8, 100, 2),
    ]:
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            ratio = pool.apply(_peak_memory, (degree, spans, variables))
        yield [f"{name}, {degree}/{spans:,} in each direction", f"{ratio:.2f}"]


def _peak_memory(degree: int, spans: int, variables: int) -> float:
    space = [KnotVector.uniform(degree, spans)] * variables
    geometry = _annulus_spline() if variables == 2 else None
    matrix, growth = peak_growth(partial(stiffness_matrix, space, geometry=geometry))
    return growth / int(matrix.data.nbytes + matrix.indices.nbytes + matrix.indptr.nbytes)
