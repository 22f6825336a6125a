"""The commands in the tutorial print what it says, and those in the reference run."""
import os
import re
import shlex
import shutil
import subprocess


def test_the_tutorial_is_true(command, samples, tmp_path):
    folder = shutil.copytree(samples, tmp_path / "study")
    text = (samples.parent / "docs/tutorial.md").read_text()
    steps = re.findall(r"^\$ (.*)\n((?:[^$`].*\n)*)", text, re.M)
    assert len(steps) == text.count("\n$ ") > 0
    environment = dict(os.environ, PATH=f"{command.parent}{os.pathsep}{os.environ['PATH']}")
    for line, expected in steps:
        done = subprocess.run(shlex.split(line), cwd=folder, env=environment, text=True,
                              capture_output=True)
        assert (done.returncode, done.stdout) == (0, expected), done.stderr
    for image in re.findall(r"\(images/(.*?)\)", text):
        assert (folder / image).exists() and (samples.parent / "docs/images" / image).exists()


def test_the_examples_of_the_reference_run(avd, samples, tmp_path):
    shutil.copytree(samples, tmp_path, dirs_exist_ok=True)
    text = (samples.parent / "docs/analysis.md").read_text()
    lines = re.findall(r"^    avd (.*)", text, re.M)
    assert len(lines) == 8
    for line in lines:
        avd(*shlex.split(line), "-overwrite")
