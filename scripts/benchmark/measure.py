"""Time, error and memory."""

import math
import multiprocessing
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from scipy.interpolate import BSpline, NdBSpline
from spline_products import multiply

from .baseline import collocate
from .inputs import Case, Floats, Tck

T = TypeVar("T")


@dataclass(frozen=True)
class Comparison:
    """One job, done by us and by a peer."""

    work: str
    peer: str
    ours: Callable[[], Any]
    theirs: Callable[[], Any]
    errors: Callable[[Any, Any], tuple[float, float]]
    """From our result and theirs, the error of each against something independent."""
    prepare: Callable[[], object] = lambda: None
    """What has to be done before each call, and is not timed."""


def each(error: Callable[[Any], float]) -> Callable[[Any, Any], tuple[float, float]]:
    """`Comparison.errors` for two results of one kind."""
    return lambda ours, theirs: (error(ours), error(theirs))


def direct(f: Tck, g: Tck) -> Tck:
    """Our product on one thread."""
    return multiply(f, g, threads=1)


def best_times(
    *jobs: Callable[[], object],
    rounds: int = 7,
    seconds: float = 0.03,
    prepare: Callable[[], object] = lambda: None,
) -> list[float]:
    """The least time of each job. They take turns, so that a slow spell slows them all."""
    best = [math.inf] * len(jobs)
    for _ in range(rounds):
        for i, job in enumerate(jobs):
            end = time.perf_counter() + seconds
            while time.perf_counter() < end:
                prepare()
                start = time.perf_counter()
                job()
                best[i] = min(best[i], time.perf_counter() - start)
    return best


def error(f: Tck, g: Tck, h: Tck) -> float:
    """The largest error of h = f·g at 2,001 random points, over the largest value."""
    surface = isinstance(f[0], tuple)
    points = np.random.default_rng(2).random((2001, 2) if surface else 2001)

    def values(spline: Tck) -> Floats:
        return np.asarray(NdBSpline(*spline)(points) if surface else BSpline(*spline)(points))

    expected = values(f) * values(g)
    return float(np.abs(values(h) - expected).max() / np.abs(expected).max())


def peak_memory(case: Case, ours: bool) -> float:
    """The peak resident memory of one product over its input plus output. Linux only."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(_peak_memory, (case, ours))


def _peak_memory(case: Case, ours: bool) -> float:
    def size(spline: Tck) -> int:
        return int(np.asarray(spline[0]).nbytes + spline[1].nbytes)

    f, g = case.factors()
    h, growth = peak_growth(lambda: multiply(f, g) if ours else collocate(f, g))
    return (growth + size(f) + size(g)) / (size(f) + size(g) + size(h))


def peak_growth(job: Callable[[], T]) -> tuple[T, int]:
    """A job's result, and the most bytes that it added to the resident memory. Linux only."""

    def status(field: str) -> int:
        lines = Path("/proc/self/status").read_text().splitlines()
        return 1024 * int(next(line for line in lines if line.startswith(field)).split()[1])

    # This resets the high-water mark to what is resident now.
    Path("/proc/self/clear_refs").write_text("5")
    before = status("VmRSS")
    return job(), status("VmHWM") - before
