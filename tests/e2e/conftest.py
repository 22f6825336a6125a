"""Fixtures that the end-to-end tests share. AVD_COMMAND names the program under test."""
import os
import pathlib
import signal
import subprocess

import pytest
from osgeo import gdal, ogr, osr

pytest.register_assert_rewrite("layers")
from layers import read  # noqa: E402

ROOT = pathlib.Path(__file__).resolve().parents[2]

gdal.UseExceptions()
ogr.UseExceptions()
osr.UseExceptions()


@pytest.fixture(scope="session", autouse=True)
def ctrl_c_is_heard():
    """A shell's background job ignores SIGINT, and avd would inherit that and leave it so."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def command():
    """The path of the built command."""
    return pathlib.Path(os.environ.get("AVD_COMMAND", ROOT / "build/bin/avd")).resolve()


@pytest.fixture(scope="session")
def samples():
    """The folder of sample layers."""
    return ROOT / "sample_data"


@pytest.fixture
def avd(command, tmp_path):
    """Runs the command in the test's own folder, and checks its exit status."""
    def run(*arguments, status=0, **settings):
        done = subprocess.run([command, *map(str, arguments)], cwd=tmp_path, text=True,
                              capture_output=True, timeout=300, **settings)
        assert done.returncode == status, done.stderr
        return done
    return run


@pytest.fixture
def regions(avd, tmp_path):
    """Runs avd voronoi on a source, and gives the rows."""
    def run(source, *options):
        avd("voronoi", "-overwrite", "out.gpkg", source, *options)
        return read(tmp_path / "out.gpkg")
    return run
