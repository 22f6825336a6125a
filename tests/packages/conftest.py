"""Fixtures for the tests of installing and packaging. AVD_COMMAND names the build under test."""
import os
import pathlib
import subprocess

import pytest

ROOT = pathlib.Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def build():
    return pathlib.Path(os.environ.get("AVD_COMMAND", ROOT / "build/bin/avd")).resolve().parents[1]


@pytest.fixture(scope="session")
def run(tmp_path_factory):
    """Runs a program outside the checkout, with further variables, and gives what it printed."""
    folder = tmp_path_factory.mktemp("elsewhere")

    def run(*arguments, **variables):
        inherited = {key: value for key, value in os.environ.items() if key != "GDAL_DRIVER_PATH"}
        done = subprocess.run(list(map(str, arguments)), cwd=folder, text=True, timeout=900,
                              capture_output=True, env={**inherited, **variables})
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout
    return run


@pytest.fixture(scope="session")
def prefix(run, build, tmp_path_factory):
    """An installation that has since been moved."""
    folder = tmp_path_factory.mktemp("installed")
    run("cmake", "--install", build, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved")
