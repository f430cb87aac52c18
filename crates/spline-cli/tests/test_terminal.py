"""Progress, which shows only on a terminal."""

import os
import select
import subprocess
from pathlib import Path

import pytest

pty = pytest.importorskip("pty")


def test_long_work_shows_its_stage_and_then_clears_it(program, tmp_path):
    # Writing to a pipe lasts until we read it, so no clock is involved.
    os.mkfifo(tmp_path / "pipe")
    sample = Path(__file__).parents[3] / "docs/samples/f.json"
    screen, terminal = pty.openpty()
    command = [program, "integral", sample, "-o", "pipe"]
    with subprocess.Popen(command, cwd=tmp_path, stderr=terminal, env={"TERM": "xterm"}) as child:
        shown = b""
        # The minute only keeps a failure from hanging.
        while b"writing pipe" not in shown and select.select([screen], [], [], 60)[0]:
            shown += os.read(screen, 1000)
        result = (tmp_path / "pipe").read_text()
    assert b"writing pipe, " in shown
    assert (result, child.returncode) == ("[7.5]\n", 0)
    while select.select([screen], [], [], 0)[0]:
        shown += os.read(screen, 1000)
    assert shown.endswith(b"\x1b[2K")
