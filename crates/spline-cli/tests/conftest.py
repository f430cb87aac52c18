import json
import subprocess
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def program():
    """The `spline` command, freshly built."""
    build = ["cargo", "build", "--quiet", "-p", "spline-cli", "--message-format", "json"]
    messages = subprocess.check_output(build, cwd=Path(__file__).parent, text=True).splitlines()
    return next(filter(None, (json.loads(message).get("executable") for message in messages)))


@pytest.fixture
def spline(program, tmp_path, monkeypatch):
    """Runs the command in an empty folder."""
    monkeypatch.chdir(tmp_path)
    return lambda arguments: subprocess.check_output([program, *arguments.split()], text=True)
