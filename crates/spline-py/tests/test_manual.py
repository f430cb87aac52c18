"""Runs the manual's Python and shell examples. `cargo test` runs its Rust ones."""

import doctest
import json
import os
import re
import shutil
import subprocess

import numpy as np
import pytest
from geomdl import NURBS, exchange


def blocks(path, language):
    return re.findall(rf"^```{language}\n(.*?)^```", path.read_text(encoding="utf-8"), re.M | re.S)


@pytest.fixture
def folder(root, program, tmp_path, monkeypatch):
    """A working folder with the samples, and `spline` on the path."""
    shutil.copytree(root / "docs/samples", tmp_path, dirs_exist_ok=True)
    shutil.copytree(root / "docs/samples", tmp_path / "docs/samples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{program.parent}{os.pathsep}{os.environ['PATH']}")
    return tmp_path


def shell(command):
    return subprocess.check_output(["bash", "-o", "pipefail", "-c", command], text=True)


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_python_examples(root, page):
    test = doctest.DocTestParser().get_doctest(
        "\n".join(blocks(root / page, "pycon")), {}, page, page, 0
    )
    failed, attempted = doctest.DocTestRunner().run(test)
    assert attempted and not failed


@pytest.mark.parametrize("page", ["README.md", "docs/command-line.md"])
def test_shell_examples(root, folder, page):
    examples = re.findall(
        r"^\$ (.*)\n((?:[^$].*\n)*)", "".join(blocks(root / page, "console")), re.M
    )
    assert examples
    for command, printed in examples:
        assert shell(command) == printed


def test_the_config_example(root, tmp_path):
    (tmp_path / "mine.toml").write_text(
        blocks(root / "docs/experiments.md", "toml")[0], encoding="utf-8"
    )
    for command in ["run", "check"]:
        arguments = [command, tmp_path / "mine.toml", "--out", tmp_path]
        subprocess.run(
            ["cargo", "run", "--quiet", "-p", "experiments", "--", *arguments], cwd=root, check=True
        )


@pytest.mark.parametrize(
    ("sample", "at"), [("arc.json", [0.3]), ("wave.json", [0.3]), ("patch.json", [0.3, 0.6])]
)
class TestRoundTrips:
    """A result goes to another program by the manual's lines, and comes back in its layout."""

    @pytest.fixture
    def expected(self, folder, sample, at):
        shell(f"spline multiply {sample} {sample} -o h.json")
        return self.value("h.json", at)

    @staticmethod
    def value(file, at):
        return json.loads(shell(f"spline eval {file} --at {','.join(map(str, at))}"))[0]

    def test_geomdl(self, root, at, expected):
        names = {}
        exec(blocks(root / "docs/command-line.md", "python")[0], names)
        shape = names["shape"]
        assert isinstance(shape, NURBS.Curve | NURBS.Surface)
        exchange.export_json(shape, "back.json")
        for found in [
            shape.evaluate_single(at if len(at) > 1 else at[0]),
            self.value("back.json", at),
        ]:
            np.testing.assert_allclose(found, expected, rtol=1e-14)

    @pytest.mark.skipif(
        not shutil.which("octave") and not os.environ.get("CI"), reason="needs Octave"
    )
    def test_octave(self, root, folder, at, expected):
        script = blocks(root / "docs/command-line.md", "octave")[0]
        script += "file = fopen('back.json', 'w'); fputs(file, jsonencode(nrb)); fclose(file);"
        script += f"disp(jsonencode(nrbeval(nrb, {at}')))"
        (folder / "back.m").write_text(script)
        for found in [
            json.loads(shell("octave --quiet --no-history back.m")),
            self.value("back.json", at),
        ]:
            # `jsonencode` promises 15 digits.
            np.testing.assert_allclose(found[: len(expected)], expected, rtol=1e-14)
