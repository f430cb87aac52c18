"""OpenCASCADE's B-spline curves and surfaces, through the optional package OCP."""

from __future__ import annotations

import importlib
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._arrays import Floats
from ._knots import KnotVector
from ._spline import Spline, SplineLike

_MAX_DEGREE = 25
_ROUNDING = 8 * np.finfo(float).eps
"""Numbers this close, relative to the largest of their kind, were one number computed two ways."""


def from_occ(geometry: Any) -> Spline:
    """From a `Geom_BSplineCurve`, a `Geom2d_BSplineCurve` or a `Geom_BSplineSurface`.

    The parameters stay as they are. A periodic direction gives one period, on unclamped knots.
    """
    geom, plane = _ocp("Geom"), _ocp("Geom2d")
    if isinstance(geometry, geom.Geom_BSplineCurve | plane.Geom2d_BSplineCurve):
        degrees, sequences = [geometry.Degree()], [geometry.KnotSequence()]
        poles, rational = [geometry.NbPoles()], geometry.IsRational()
    elif isinstance(geometry, geom.Geom_BSplineSurface):
        degrees = [geometry.UDegree(), geometry.VDegree()]
        sequences = [geometry.UKnotSequence(), geometry.VKnotSequence()]
        poles = [geometry.NbUPoles(), geometry.NbVPoles()]
        rational = geometry.IsURational() or geometry.IsVRational()
    else:
        raise TypeError(_refusal(geometry))
    knots = [[t.Value(i) for i in range(t.Lower(), t.Upper() + 1)] for t in sequences]
    grid = [len(t) - p - 1 for p, t in zip(degrees, knots, strict=True)]
    # A periodic direction has fewer poles than B-splines, and they wrap around.
    indices = [[i % n + 1 for i, n in zip(at, poles, strict=True)] for at in np.ndindex(*grid)]
    points = np.reshape([geometry.Pole(*at).Coord() for at in indices], (*grid, -1))
    weights = np.reshape([geometry.Weight(*at) for at in indices], grid) if rational else None
    return Spline(degrees, knots, points, weights)


def _refusal(value: object) -> str:
    kind = type(value).__name__
    if kind.startswith("TopoDS"):
        remedy = "take BRep_Tool.Surface_s of a face, or BRepAdaptor_Curve(edge).BSpline()"
    elif kind.startswith("Geom2d"):
        remedy = "convert it with Geom2dConvert.CurveToBSplineCurve_s"
    elif kind.startswith("Geom"):
        remedy = "convert it with GeomConvert.CurveToBSplineCurve_s or SurfaceToBSplineSurface_s"
    else:
        remedy = "for SciPy's splines there is Spline.from_scipy, and for files load"
    return f"expected a B-spline curve or surface of OpenCASCADE's, but got {kind}: {remedy}"


def to_occ(f: SplineLike) -> Any:
    """As a `Geom_BSplineCurve`, a `Geom_BSplineSurface`, or in the plane a `Geom2d_BSplineCurve`.

    A direction is periodic if its knots and control points wrap around, and else it is clamped.

    Raises
    ------
    ValueError
        For what OpenCASCADE cannot hold: other dimensions, degree 0 or above 25, a jump, or knots
        one ulp apart. The message names the remedy.
    """
    spline = Spline.from_scipy(f)
    _check_fits(spline)
    periodic = [_wrapped(spline, d) > 0 for d in range(spline.variables)]
    for d, basis in enumerate(spline.bases):
        if not periodic[d] and not np.array_equal(basis.knots[[0, -1]], basis.domain):
            spline = spline.restrict(basis.domain, direction=d)
    net = _net(spline)
    directions = []
    for d, basis in enumerate(spline.bases):
        direction = _Direction.of(basis, net, d, _wrapped(spline, d) if periodic[d] else 0)
        net = net.take(direction.rows, axis=d)
        directions.append(direction)

    planar = spline.components == 2
    point = _ocp("gp").gp_Pnt2d if planar else _ocp("gp").gp_Pnt
    arguments = [_array("gp_Pnt2d" if planar else "gp_Pnt", net[..., :-1], point)]
    if spline.weights is not None:
        arguments.append(_array("double", net[..., -1:], float))
    arguments += [_array("double", d.breakpoints[:, None], float) for d in directions]
    arguments += [_array("int", d.multiplicities[:, None], int) for d in directions]
    arguments += [basis.degree for basis in spline.bases] + periodic
    if spline.variables == 2:
        return _ocp("Geom").Geom_BSplineSurface(*arguments)
    curve = _ocp("Geom2d").Geom2d_BSplineCurve if planar else _ocp("Geom").Geom_BSplineCurve
    return curve(*arguments)


def _check_fits(f: Spline) -> None:
    if (f.variables, f.components) not in [(1, 2), (1, 3), (2, 3)]:
        raise ValueError(
            "OpenCASCADE holds curves with 2 or 3 components and surfaces with 3, but this has "
            f"{f.variables} variable(s) and {f.components} component(s); add a component with "
            "stack(0), or fix a variable with section"
        )
    for basis in f.bases:
        if not 1 <= basis.degree <= _MAX_DEGREE:
            remedy = "elevate()" if basis.degree == 0 else "approximate(degree, tolerance)"
            raise ValueError(
                f"OpenCASCADE holds degrees 1 to {_MAX_DEGREE}, not {basis.degree}; use {remedy}"
            )
        x = basis.breakpoints
        for i in np.flatnonzero(np.diff(x) <= np.spacing(abs(x[:-1]))):
            raise ValueError(
                f"OpenCASCADE cannot tell the knots {x[i]} and {x[i + 1]} apart; join them with "
                "snap_to before multiplying, or use remove_knots(tolerance)"
            )


def _net(f: Spline) -> Floats:
    """Each control point, followed by its weight."""
    grid = f._grid()
    weights = np.ones(grid) if f.weights is None else f.weights
    return np.concatenate([f.coefficients.reshape(*grid, -1), weights[..., None]], axis=-1)


def _same_rows(net: Floats, direction: int, first: Any, second: Any) -> Any:
    """For each pair of indices along a direction, whether the points and weights are the same."""
    gaps = abs(net.take(first, axis=direction) - net.take(second, axis=direction))
    sizes = [abs(net[..., :-1]).max()] * (net.shape[-1] - 1) + [net[..., -1].max()]
    others = tuple(axis for axis in range(net.ndim) if axis != direction)
    return (gaps <= _ROUNDING * np.array(sizes)).all(axis=others)


def _wrapped(f: Spline, direction: int) -> int:
    """How many of the last control points repeat the first, if the direction is periodic."""
    basis = f.bases[direction]
    t, p, (start, end) = basis.knots, basis.degree, basis.domain
    count = int(np.count_nonzero(t < start))
    period = basis.dimension - count
    # OpenCASCADE builds wrong knots if the control points wrap around more than once.
    if count == 0 or period < max(count, 2) or t[p + 1] == start or t[-p - 2] == end:
        return 0
    drift = t[period:] - t[:-period] - (end - start)
    # The outermost knots have no effect in the domain.
    wraps = (abs(drift[1:-1]) <= _ROUNDING * abs(t).max()).all()
    wraps &= np.count_nonzero(t == start) == np.count_nonzero(t == end)
    first = np.arange(count)
    return count if wraps and _same_rows(_net(f), direction, first, first + period).all() else 0


@dataclass(frozen=True)
class _Direction:
    """Knots as OpenCASCADE stores them."""

    breakpoints: Floats
    multiplicities: Any
    rows: Any
    """The control points that it stores."""

    @staticmethod
    def of(basis: KnotVector, net: Floats, direction: int, wrapped: int) -> _Direction:
        t, p, x = basis.knots, basis.degree, basis.breakpoints
        firsts = np.searchsorted(t, x)
        multiplicities = np.searchsorted(t, x, side="right") - firsts
        # It refuses an interior knot p + 1 times even where the pieces meet, as Bézier pieces do.
        full = 1 + np.flatnonzero(multiplicities[1:-1] > p)
        for k in full[~_same_rows(net, direction, firsts[full] - 1, firsts[full])]:
            raise ValueError(
                f"OpenCASCADE cannot hold the jump at {x[k]} in direction {direction}; convert "
                "the parts on each side, from restrict"
            )
        multiplicities[full] -= 1
        rows = np.setdiff1d(np.arange(basis.dimension - wrapped), firsts[full])
        return _Direction(x, multiplicities, rows)


def _array(item: str, values: Any, make: Any) -> Any:
    """An OpenCASCADE array of ``make(*row)``, for each row on the last axis."""
    shape = values.shape[:-1]
    try:
        kind = getattr(importlib.import_module("OCP.collections"), f"Array{len(shape)}_{item}")
    except ImportError:
        # The names before OpenCASCADE 8.
        module = "TColgp" if item.startswith("gp_") else "TColStd"
        name = {"double": "Real", "int": "Integer"}.get(item, item.removeprefix("gp_"))
        kind = getattr(_ocp(module), f"{module}_Array{len(shape)}Of{name}")
    array = kind(*(end for n in shape for end in (1, n)))
    for index in np.ndindex(*shape):
        array.SetValue(*(i + 1 for i in index), make(*values[index]))
    return array


def _ocp(module: str) -> Any:
    try:
        return importlib.import_module(f"OCP.{module}")
    except ImportError as error:
        raise ImportError("this needs OpenCASCADE: pip install cadquery-ocp-novtk") from error
