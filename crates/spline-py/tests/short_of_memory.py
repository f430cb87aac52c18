"""Runs each operation under a rising limit on memory, and fails if one ends the process.

Arguments, if any, pick the operations that contain them.
"""

import os
import resource
import sys
import tempfile
from pathlib import Path

import numpy as np
import spline_products as sp
from scipy.interpolate import CubicSpline

SPANS = 300_000
ARRAY = 8 * SPANS
"""The bytes of the smallest array that the input decides."""

x = np.linspace(0, 1, SPANS)
basis, other = sp.KnotVector.uniform(3, SPANS), sp.KnotVector.uniform(2, SPANS + 1)
c = 2 + np.cos(np.arange(basis.dimension))
f, g = sp.Spline.tensor(basis, c), sp.Spline.tensor(other, c)
stored = tempfile.NamedTemporaryFile()  # noqa: SIM115
sp.save(stored.name, f)
names = {
    "sp": sp,
    "os": os,
    "stored": stored,
    "x": x,
    "c": c,
    "basis": basis,
    "other": other,
    "line": sp.Spline(1, [0, 0, 1, 1], [0, 1]),
    "f": f,
    "g": g,
    "r": sp.Spline.tensor(basis, c, c),
    "curve": f.stack(f + 1),
    "surface": sp.Spline.tensor([sp.KnotVector.uniform(2, 400)] * 2, np.ones((402, 402, 3))),
    "tck": f.to_scipy().tck,
    "cubic": CubicSpline(x, x),
    "plan": sp.Plan(basis, other),
}
OPERATIONS = """
sp.KnotVector.uniform(3, len(x)); sp.KnotVector.open(3, x, 2); sp.KnotVector(3, x)
basis.knots; basis.breakpoints; basis.product(other); basis.basis_functions(x)
basis.discrete_b_splines(basis.knots); basis.greville_sites(); basis.condition()
basis.term_counts(other); sp.Spline.tensor(basis, c, c); sp.Spline.zero_padded(3, x, x[4:])
sp.Spline.from_scipy(tck); sp.Spline.from_scipy(cubic); f.to_scipy(); r.weights; hash(f)
f(x); r(x); f * g; f + g; 2 * f; r + 1; f / 3; f / g; r * r; f**2; curve.dot(curve)
curve.cross(curve); f.stack(g); curve.component(1); f.elevate(); f.refine(x[1:-1])
r.restrict([0, 0.9])
f.to_bezier(); f.reconcile(g); f.snap_to(g, 1e-9); f.derivative(); r.derivative()
f.antiderivative(); f.integral(); surface.integral_along(0); surface * surface; sp.normal(surface)
sp.multiply(tck, tck); sp.multiply(f, g, method='improved'); sp.multiply(f, f, method='collocation')
sp.Plan(basis, other); plan.apply(c, c); plan.matrix(c); sp.mass_matrix(basis)
sp.stiffness_matrix(surface); sp.inner_product(f, g); sp.norm(f); sp.project(f, other)
sp.distance_to_point(curve, [0, 0]); r.numerator; f(x, nu=2); surface.on_grid(x[::500], x[::500])
f.integrate(0, 0.9); (f - 2).roots(); f.minimum(); f.reverse(); f.remap([0, 2]); f.compose(line)
surface.section(0.5); sp.distance_to_points(line, x); sp.intersections(curve, line * [4, 4.5])
f.remove_knots(1e-9); plan.tensor(); basis.derivative_matrix(); basis.elevation_matrix()
sp.Space.periodic(3, x); sp.Space(basis).spline(c); sp.inner_products(curve, g)
sp.save(os.devnull, f); sp.load(stored.name); f.approximate(2, 1)
"""


def outcome(operation, spare):
    """0 for a result and 1 for a `MemoryError`, in a process with `spare` bytes to take."""
    if (child := os.fork()) == 0:
        pages = int(Path("/proc/self/statm").read_text().split()[0])
        limit = pages * resource.getpagesize() + spare
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (limit, limit))
        try:
            eval(operation, names)
        except MemoryError:
            os._exit(1)
        except BaseException as error:
            print(repr(error), flush=True)
            os._exit(2)
        os._exit(0)
    return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])


failed = False
for operation in OPERATIONS.strip().replace("\n", "; ").split("; "):
    if not any(part in operation for part in sys.argv[1:] or [""]):
        continue
    spare = ARRAY // 2
    while (status := outcome(operation, spare)) == 1:
        spare += max(ARRAY, spare // 2)
    # A small allocation that lands within a few pages of the limit can only abort. An array's
    # would fail with a little more room too.
    if status != 0 and outcome(operation, spare + ARRAY // 8) not in (0, 1):
        print(f"{operation} ended with {status}, with {spare} bytes to spare", flush=True)
        failed = True
sys.exit(failed)
