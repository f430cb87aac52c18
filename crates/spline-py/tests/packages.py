"""Optional packages."""

import importlib
import os

import pytest


def optional(package):
    """Skips tests that need a package which is missing, except in CI, where that is a failure."""
    if os.environ.get("CI"):
        return importlib.import_module(package)
    return pytest.importorskip(package)
