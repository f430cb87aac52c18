"""What version 0.1.0 wrote, and what was written against it, keeps working."""

import pickle
import runpy
from pathlib import Path

import numpy as np
from spline_products import Distance, KnotVector, Spline, TermCounts

RELEASED = Path(__file__).parent / "released"


def test_the_released_program():
    runpy.run_path(str(RELEASED / "program.py"))


def test_released_pickles_open_whole():
    # Version 0.1.0 wrote this file, with NumPy 1.24 so that every supported NumPy reads it.
    stored = pickle.loads((RELEASED / "values.pickle").read_bytes())
    plan = stored.pop("plan")
    assert stored == {
        "knots": KnotVector(2, [0, 1, 3, 4, 7, 9, 10]),
        "function": Spline(1, [0, 0, 0.1, 2, 2], [0, 1 / 3, 3]),
        "arc": Spline(2, [0, 0, 0, 1, 1, 1], [[1, 0], [1, 1], [0, 1]], [1, 1, 2]),
        "surface": Spline((1, 0), [[0, 0, 1, 1], [0, 2]], np.arange(8).reshape(2, 1, 2, 2)),
        "distance": Distance(4.0, 3.5, 4.5, (0.5,), True),
        "counts": TermCounts(5, 2.0, 7.0, 1.4),
    }
    assert plan.apply([[1, 2], [3, 4]], [[1, 1], [2, 2]]).tolist() == [3, 6.5, 14]
