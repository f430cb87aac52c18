"""Prints the tables of docs/performance.md, and draws its figures."""

import argparse
import os
import platform
import sys
from pathlib import Path

TABLES = ["targets", "neighbours", "survey", "extremes", "threads", "plans", "memory"]


def main() -> None:
    """Runs the sections that the command line names."""
    parser = argparse.ArgumentParser(prog="python -m scripts.benchmark", description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"any of {', '.join(TABLES)}; by default all")
    parser.add_argument("--figures", type=Path, metavar="DIR", help="also draw the figures there")
    arguments = parser.parse_args()
    if unknown := set(arguments.sections) - set(TABLES):
        parser.error(f"unknown section {unknown.pop()!r}")

    # OpenBLAS reads these when NumPy loads. The first two would slow the baseline.
    os.environ.pop("OPENBLAS_CORETYPE", None)
    os.environ.pop("OPENBLAS_L2_SIZE", None)
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    import numpy
    import scipy

    from . import tables

    versions = f"NumPy {numpy.__version__}, SciPy {scipy.__version__}"
    print(
        f"{platform.machine()}, {os.cpu_count()} cores, Python {sys.version.split()[0]}, {versions}"
    )
    for section in arguments.sections or TABLES:
        print(f"\n## {section}\n")
        for i, row in enumerate(getattr(tables, section)()):
            print("|", " | ".join(row), "|", flush=True)
            if i == 0:
                print("| --- |" + " ---: |" * (len(row) - 1))
    if arguments.figures:
        from . import figures

        figures.draw(arguments.figures)


if __name__ == "__main__":
    main()
