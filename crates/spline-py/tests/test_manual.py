"""Runs the manual's Python and shell examples. `cargo test` runs its Rust ones."""

import doctest
import os
import re
import shutil
import subprocess

import pytest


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
