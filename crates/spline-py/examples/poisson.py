"""Solves −Δu = f on a quarter annulus with u = 0 on its boundary, for u = xy(r² − 1)(r² − 4)."""

import numpy as np
import spline_products as sp
from scipy.sparse.linalg import spsolve

arc = np.array([[1, 0], [1, 1], [0, 1]])
knots, weights = [[0, 0, 1, 1], [0, 0, 0, 1, 1, 1]], [[1, 0.5**0.5, 1]] * 2
annulus = sp.Spline((1, 2), knots, [arc, 2 * arc], weights)
space = sp.Space([sp.KnotVector.uniform(4, 16)] * 2)

stiffness = sp.stiffness_matrix(space, geometry=annulus)
load = sp.load_vector(lambda x, y: x * y * (60 - 32 * (x**2 + y**2)), space, geometry=annulus)
free = np.setdiff1d(np.arange(space.dimension), space.boundary_indices())
coefficients = np.zeros(space.dimension)
coefficients[free] = spsolve(stiffness[free][:, free], load[free])
u = space.spline(coefficients)

print(f"At r = 1.5 on the diagonal, u is {u([0.5, 0.5]):.6f}; the exact value is -2.460938.")
