"""Running each section in a process of its own, which loads NumPy and the library afresh."""

import multiprocessing
import os
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")


def in_new_process(work: Callable[[str], T], argument: str, one_core: bool) -> T:
    """The library counts its cores once, so only a new process can have another number."""
    spawn = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, spawn, initializer=_confine if one_core else None) as pool:
        return pool.submit(work, argument).result()


def _confine() -> None:
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})


def table(section: str) -> str:
    """Measures a section, and prints its rows as they come."""
    from . import tables

    lines: list[str] = []
    for row in getattr(tables, section)():
        line = f"| {' | '.join(row)} |\n"
        lines.append(line if lines else line + "| --- |" + " ---: |" * (len(row) - 1) + "\n")
        print(lines[-1], end="", flush=True)
    return "".join(lines)


def draw(folder: str) -> None:
    """Measures and draws the figures."""
    from . import figures

    figures.draw(Path(folder))
