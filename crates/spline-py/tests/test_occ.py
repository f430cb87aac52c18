"""`from_occ` and `to_occ`, against OpenCASCADE's own evaluation."""

import sys

import numpy as np
import pytest
from packages import optional
from spline_products import KnotVector, Spline, from_occ, to_occ

Geom, Geom2d, gp = (optional(f"OCP.{module}") for module in ["Geom", "Geom2d", "gp"])
GeomConvert = optional("OCP.GeomConvert").GeomConvert
CIRCLE = Geom.Geom_Circle(gp.gp_Ax2(), 2)
RNG = np.random.default_rng(8)


def random(bases, components, rational=False):
    grid = [basis.dimension for basis in bases]
    weights = RNG.uniform(0.5, 2, grid) if rational else None
    return Spline.tensor(bases, RNG.normal(size=(*grid, components)), weights)


def assert_same(f, geometry):
    """Values are below 4, and either evaluation rounds a few times for each degree."""
    ends = np.array([basis.domain for basis in f.bases]).T
    points = np.vstack([ends, RNG.uniform(*ends, size=(30, f.variables))])
    expected = [geometry.Value(*point).Coord() for point in points]
    np.testing.assert_allclose(f(points.squeeze()), expected, rtol=0, atol=2e-14)


@pytest.mark.parametrize("rational", [False, True])
@pytest.mark.parametrize(
    ("bases", "components"),
    [
        ([KnotVector.open(3, [-1, 0.3, 2, 7], 2)], 3),
        ([KnotVector.uniform(25, 2)], 2),
        ([KnotVector.uniform(2, 3), KnotVector.open(1, [4, 5, 9])], 3),
    ],
)
def test_round_trips_are_exact(bases, components, rational):
    f = random(bases, components, rational)
    assert_same(f, to_occ(f))
    assert from_occ(to_occ(f)) == f
    assert isinstance(to_occ(f), Geom2d.Geom2d_BSplineCurve) == (components == 2)


def test_unclamped_knots_and_bezier_pieces():
    f = random([KnotVector(2, [0, 1, 3, 4, 7, 9, 10]), KnotVector.uniform(3, 4)], 3, True)
    assert_same(f, to_occ(f))
    assert_same(f, to_occ(f.to_bezier().to_bezier(direction=1)))


@pytest.mark.parametrize("degree", [1, 2, 3, 4, 5])
def test_periodic_curves_stay_periodic(degree):
    points = RNG.normal(size=(4, 3))[np.arange(4 + degree) % 4]
    knots = np.cumsum(np.resize([0.1, 0.3, 0.2, 0.7], 5 + 2 * degree))
    f = Spline(degree, knots, points)
    curve = to_occ(f)
    assert (curve.IsPeriodic(), curve.NbPoles()) == ((True, 4) if degree <= 4 else (False, 9))
    assert_same(f, curve)
    assert_same(from_occ(curve), curve)
    points[-1] += 1e-9
    assert not to_occ(Spline(degree, knots, points)).IsPeriodic()


def test_circles_and_tori():
    circle = GeomConvert.CurveToBSplineCurve_s(CIRCLE)
    torus = GeomConvert.SurfaceToBSplineSurface_s(Geom.Geom_ToroidalSurface(gp.gp_Ax3(), 2, 1))
    for geometry in [circle, torus]:
        assert_same(from_occ(geometry), geometry)
        assert_same(from_occ(geometry), to_occ(from_occ(geometry)))
    back = to_occ(from_occ(torus))
    assert back.IsUPeriodic() and back.IsVPeriodic() and to_occ(from_occ(circle)).IsPeriodic()


@pytest.mark.parametrize(
    ("f", "words"),
    [
        (random([KnotVector.uniform(26, 1)], 3), "not 26; use approximate"),
        (random([KnotVector.uniform(0, 1)], 3), "not 0; use elevate"),
        (random([KnotVector.open(2, [0, 0.5, 1], 3)], 3), "jump at 0.5.*restrict"),
        (random([KnotVector.open(2, [0, 0.3, 0.1 + 0.2, 1])], 3), "0.30000000000000004.*snap_to"),
        (random([KnotVector.uniform(2, 1)] * 2, 2), "stack"),
    ],
)
def test_what_it_cannot_hold_names_the_remedy(f, words):
    with pytest.raises(ValueError, match=words):
        to_occ(f)


def test_other_geometry_and_a_missing_package_name_the_remedy(monkeypatch):
    with pytest.raises(TypeError, match=r"Geom_Circle.*CurveToBSplineCurve"):
        from_occ(CIRCLE)
    with pytest.raises(TypeError, match=r"Geom_Circle.*from_occ"):
        Spline.from_scipy(CIRCLE)
    monkeypatch.setitem(sys.modules, "OCP.Geom", None)
    with pytest.raises(ImportError, match="pip install cadquery-ocp-novtk"):
        from_occ(None)
