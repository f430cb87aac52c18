"""Seeded factors."""

from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from spline_products import Spline

Floats: TypeAlias = NDArray[np.float64]
Tck: TypeAlias = tuple[Any, Any, Any]


def tck(curve: Any) -> Tck:
    """A `Spline`, a `BSpline` or a tuple as ``(t, c, k)``."""
    if isinstance(curve, Spline):
        curve = curve.to_scipy()
    return curve if isinstance(curve, tuple) else (curve.t, curve.c, curve.k)


@dataclass(frozen=True)
class Case:
    """Degree and spans of each factor, and what else sets the pair apart."""

    p1: int
    n1: int
    p2: int
    n2: int
    random_knots: bool = False
    most_copies: int = 1
    components: int = 1
    surface: bool = False

    def __str__(self) -> str:
        notes = {
            ", random knots": self.random_knots,
            f", multiplicities 1–{self.most_copies}": self.most_copies > 1,
            f", {self.components:,} components": self.components > 1,
            ", surfaces": self.surface,
        }
        sizes = f"{self.p1}/{self.n1:,} × {self.p2}/{self.n2:,}"
        return sizes + "".join(note for note, applies in notes.items() if applies)

    def factors(self) -> tuple[Tck, Tck]:
        """Both factors as ``(t, c, k)``, with coefficients in [−1, 1]."""
        rng = np.random.default_rng(1)
        return self._factor(rng, self.p1, self.n1), self._factor(rng, self.p2, self.n2)

    def _factor(self, rng: np.random.Generator, degree: int, spans: int) -> Tck:
        inner = np.sort(rng.random(spans - 1)) if self.random_knots else np.arange(1, spans) / spans
        if self.most_copies > 1:
            inner = np.repeat(inner, rng.integers(1, min(self.most_copies, degree) + 1, spans - 1))
        knots = np.concatenate([np.zeros(degree + 1), inner, np.ones(degree + 1)])
        count = len(knots) - degree - 1
        if self.surface:
            return (knots, knots), rng.uniform(-1, 1, (count, count)), (degree, degree)
        shape = (count,) if self.components == 1 else (count, self.components)
        return knots, rng.uniform(-1, 1, shape), degree
