import json
import subprocess
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def root():
    return Path(__file__).parents[3]


@pytest.fixture(scope="session")
def program(root):
    """The `spline` command, freshly built."""
    subprocess.run(["cargo", "build", "--quiet", "-p", "spline-cli"], cwd=root, check=True)
    metadata = subprocess.check_output(
        ["cargo", "metadata", "--no-deps", "--format-version", "1"], cwd=root
    )
    return Path(json.loads(metadata)["target_directory"]) / "debug" / "spline"
