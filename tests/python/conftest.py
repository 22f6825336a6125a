"""Fixtures for the tests of the Python package, as it stands in the checkout. AVD_COMMAND names the
build under test."""
import os
import pathlib
import signal
import sys

import geopandas
import pytest

ROOT = pathlib.Path(__file__).resolve().parents[2]
COMMAND = pathlib.Path(os.environ.get("AVD_COMMAND", ROOT / "build/bin/avd")).resolve()

os.environ["AVD_LIBRARY"] = str(COMMAND.parents[1] / "lib/libavd.so")
sys.path.insert(0, str(ROOT / "python"))
# A shell's background job ignores SIGINT.
signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_configure(config):
    config.addinivalue_line("filterwarnings", "error::UserWarning")
    config.addinivalue_line("filterwarnings", "error::RuntimeWarning")
    config.addinivalue_line("filterwarnings", "error::DeprecationWarning:avd")
    config.addinivalue_line("filterwarnings", "error::pytest.PytestUnraisableExceptionWarning")


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def command():
    return COMMAND


@pytest.fixture(scope="session")
def samples():
    return ROOT / "sample_data"


@pytest.fixture
def capitals(samples):
    return geopandas.read_file(samples / "nl_capitals.shp")


@pytest.fixture
def towns(samples):
    return geopandas.read_file(samples / "nl_towns.gpkg")


@pytest.fixture
def outline(samples):
    return geopandas.read_file(samples / "nl_outline.shp")
