"""The commands in the studies print what the docs say, and those in the reference run."""
import os
import re
import shlex
import shutil
import subprocess

import pytest


@pytest.mark.parametrize("page", ["tutorial.md", "markets.md"])
def test_the_study_is_true(command, samples, tmp_path, page):
    folder = shutil.copytree(samples, tmp_path / "study")
    text = (samples.parent / "docs" / page).read_text()
    steps = re.findall(r"^\$ (.*)\n((?:[^$`].*\n)*)", text, re.M)
    assert len(steps) == text.count("\n$ ") > 0
    environment = dict(os.environ, PATH=f"{command.parent}{os.pathsep}{os.environ['PATH']}")
    for line, expected in steps:
        done = subprocess.run(shlex.split(line), cwd=folder, env=environment, text=True,
                              capture_output=True)
        assert (done.returncode, done.stdout) == (0, expected), done.stderr
    for image in re.findall(r"images/(\w+\.svg)", text):
        assert (folder / image).exists() and (samples.parent / "docs/images" / image).exists()


@pytest.mark.parametrize("page, count", [("analysis.md", 8), ("roads.md", 2), ("barriers.md", 1),
                                         ("markets.md", 1)])
def test_the_examples_of_the_reference_run(avd, samples, tmp_path, page, count):
    shutil.copytree(samples, tmp_path, dirs_exist_ok=True)
    text = (samples.parent / "docs" / page).read_text()
    lines = re.findall(r"^    avd (.*)", text, re.M)
    assert len(lines) == count
    for line in lines:
        avd(*shlex.split(line), "-overwrite")
