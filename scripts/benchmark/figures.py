"""Time against degree and against size."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import matplotlib as mpl
from matplotlib.figure import Figure
from spline_products import multiply

from .baseline import collocate
from .inputs import Case, Tck
from .measure import best_times, direct

# The label, colour and marker of each method, and the method.
METHODS: list[tuple[str, str, str, Callable[[Tck, Tck], object]]] = [
    ("Algorithm 4", "#009e73", "s", partial(multiply, method="improved")),
    ("SciPy collocation", "#d55e00", "^", collocate),
    ("Our collocation", "#e69f00", "v", partial(multiply, method="collocation")),
    ("Direct kernel", "#0072b2", "o", direct),
]


def draw(folder: Path) -> None:
    """Measures, and writes both figures."""
    folder.mkdir(parents=True, exist_ok=True)
    by_degree = [Case(p, 100, p, 100) for p in (1, 2, 3, 5, 8, 12, 18, 25, 35, 50)]
    _draw(
        folder / "time-by-degree.svg", "Equal degrees on 100 spans", by_degree, against_degree=True
    )
    by_size = [Case(3, n, 3, n) for n in (2, 25, 250, 2500, 25_000, 250_000, 2_500_000)]
    _draw(folder / "time-by-size.svg", "Cubic × cubic", by_size, against_degree=False)


def _draw(path: Path, title: str, cases: list[Case], against_degree: bool) -> None:
    xs, times = [], []
    for case in cases:
        f, g = case.factors()
        count = len(direct(f, g)[1])
        xs.append(case.p1 if against_degree else count)
        seconds = best_times(*(partial(method[3], f, g) for method in METHODS), rounds=3)
        times.append([1e9 * time / count for time in seconds])
    print(
        f"{title}, direct, ns a coefficient:",
        *(f"{x}: {row[-1]:.1f};" for x, row in zip(xs, times, strict=True)),
    )

    figure = Figure(figsize=(6.4, 4.8), layout="constrained")
    axes = figure.subplots()
    for (label, colour, marker, _), ys in zip(METHODS, zip(*times, strict=True), strict=True):
        axes.loglog(xs, ys, color=colour, marker=marker, label=label)
    if against_degree:
        axes.set_xticks(xs, [str(x) for x in xs])
        axes.set_xticks([], minor=True)
    axes.set_xlabel("Degree of each factor" if against_degree else "Coefficients of the product")
    axes.set(title=title, ylabel="Nanoseconds for each coefficient, one thread")
    axes.grid(color="0.88")
    figure.legend(loc="outside upper center", ncols=4, frameon=False, fontsize="small")
    with mpl.rc_context({"svg.hashsalt": title}):
        figure.savefig(path, metadata={"Date": None, "Creator": None})
