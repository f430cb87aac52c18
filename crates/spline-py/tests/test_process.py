"""The package as a guest in a process: signals, memory and threads."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import spline_products as sp
from spline_products import KnotVector, Spline

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses timers, limits and /proc")


def wave(degree, spans):
    return Spline.tensor(KnotVector.uniform(degree, spans), np.cos(np.arange(spans + degree)))


@pytest.mark.parametrize(
    "seconds_of_work",
    [
        lambda: sp.multiply(wave(200, 5000), wave(200, 5001), threads=1),
        lambda: sp.multiply(wave(200, 5000).to_scipy().tck, wave(200, 5001).to_scipy().tck),
        lambda: wave(500, 1)(np.linspace(0, 1, 10**5)),
    ],
)
def test_signals_are_handled_during_a_call(seconds_of_work):
    # Signals that wait for a call to end reach the handler as one, so it would not count this far.
    seen = []

    def handler(*_):
        seen.append(None)
        if len(seen) == 6:
            raise KeyboardInterrupt

    previous = signal.signal(signal.SIGVTALRM, handler)
    signal.setitimer(signal.ITIMER_VIRTUAL, 0.05, 0.05)
    try:
        with pytest.raises(KeyboardInterrupt):
            seconds_of_work()
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)
    assert (wave(1, 1) ** 2)(0) == 1


def test_no_thread_outlives_a_call():
    # Long enough that the factors are also copied on two threads.
    f, g = wave(3, 140_000).to_scipy().tck, wave(3, 140_001).to_scipy().tck
    before = set(os.listdir("/proc/self/task"))
    for _ in range(10):
        sp.multiply(f, g)
        assert set(os.listdir("/proc/self/task")) <= before


def test_running_out_of_memory_is_a_memory_error():
    script = Path(__file__).with_name("short_of_memory.py")
    result = subprocess.run([sys.executable, script], capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stdout + result.stderr
