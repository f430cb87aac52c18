"""The peer: collocation from SciPy's parts, vectorised with NumPy."""

from typing import Any

import numpy as np
from scipy.interpolate import BSpline, make_interp_spline

from .inputs import Floats, Tck


def product_space(t1: Floats, p1: int, t2: Floats, p2: int) -> tuple[Floats, Floats]:
    """The minimal knots of a product of clamped splines on one domain, and its Greville sites."""
    knots = _merge(t1, p2, t2, p1)
    return knots, greville(knots, p1 + p2)


def _merge(t1: Floats, raise1: int, t2: Floats, raise2: int) -> Floats:
    """The knots that hold two splines once their degrees have been raised by so much."""
    x1, m1 = np.unique(t1, return_counts=True)
    x2, m2 = np.unique(t2, return_counts=True)
    breakpoints = np.union1d(x1, x2)
    copies = np.zeros(len(breakpoints), dtype=np.intp)
    copies[np.searchsorted(breakpoints, x1)] = m1 + raise1
    second = np.searchsorted(breakpoints, x2)
    copies[second] = np.maximum(copies[second], m2 + raise2)
    return np.repeat(breakpoints, copies)


def greville(knots: Floats, degree: int) -> Floats:
    """The Greville sites of clamped knots."""
    sites = np.convolve(knots[1:-1], np.full(degree, 1 / degree), "valid")
    sites[0], sites[-1] = knots[0], knots[-1]
    return sites


def collocate_sum(f: Tck, g: Tck) -> Tck:
    """The sum of two curves by interpolation."""
    p = max(f[2], g[2])
    knots = _merge(f[0], p - f[2], g[0], p - g[2])
    sites = greville(knots, p)
    return knots, interpolate(sites, BSpline(*f)(sites) + BSpline(*g)(sites), p, knots), p


def collocate(f: Tck, g: Tck) -> Tck:
    """The product by interpolation; for a surface, direction by direction."""
    if not isinstance(f[0], tuple):
        knots, sites = product_space(f[0], f[2], g[0], g[2])
        values = BSpline(*f)(sites) * BSpline(*g)(sites)
        return knots, interpolate(sites, values, f[2] + g[2], knots), f[2] + g[2]

    (s, x), (t, y) = (product_space(f[0][d], f[2][d], g[0][d], g[2][d]) for d in (0, 1))
    p, q = (f[2][d] + g[2][d] for d in (0, 1))

    def on_grid(h: Tck) -> Any:
        return BSpline(h[0][1], BSpline(h[0][0], h[1], h[2][0])(x).T, h[2][1])(y)

    along_y = interpolate(y, on_grid(f) * on_grid(g), q, t)
    return (s, t), interpolate(x, along_y.T, p, s), (p, q)


def interpolate(sites: Floats, values: Any, degree: int, knots: Floats) -> Any:
    """The coefficients that take these values."""
    return make_interp_spline(sites, values, degree, knots, check_finite=False).c
