"""Exact, fast products of B-splines and NURBS.

`multiply` works directly on SciPy's splines. `Spline` is a value with arithmetic, calculus and
weights. Every function that takes a spline takes a `Spline`, a `scipy.interpolate.BSpline` or
`NdBSpline`, or a ``(t, c, k)`` tuple. Bad values raise `ValueError`.
"""

from ._files import load, load_all, plot, save
from ._geometry import Distance, distance, distance_to_point, jacobian_determinant, normal
from ._gram import gram, inner_product, mass_matrix, norm, project, stiffness_matrix
from ._knots import KnotVector, TermCounts
from ._multiply import multiply
from ._native import VERSION as __version__
from ._occ import from_occ, to_occ
from ._plan import Plan, product_matrix
from ._spline import Spline

__all__ = [
    "Distance",
    "KnotVector",
    "Plan",
    "Spline",
    "TermCounts",
    "__version__",
    "distance",
    "distance_to_point",
    "from_occ",
    "gram",
    "inner_product",
    "jacobian_determinant",
    "load",
    "load_all",
    "mass_matrix",
    "multiply",
    "norm",
    "normal",
    "plot",
    "product_matrix",
    "project",
    "save",
    "stiffness_matrix",
    "to_occ",
]
