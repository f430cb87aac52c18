"""Warnings that point at the user's line."""

from __future__ import annotations

import inspect
import warnings


def warn(message: str) -> None:
    """A `RuntimeWarning` from the first caller outside this package."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, RuntimeWarning, stacklevel=level)


def warn_of_gap(gap: float) -> None:
    """For a search that has not converged."""
    warn(f"the bounds are {gap:.1e} apart, which is above the tolerance")
