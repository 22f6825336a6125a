"""Fixtures for the tests of the driver, the plugin and the packages."""
import os
import subprocess

import pytest


@pytest.fixture(scope="session")
def build(command):
    """The build folder."""
    return command.parents[1]


@pytest.fixture(scope="session")
def driver_environment(build, command):
    """What a GDAL program needs to load the built driver."""
    variables = dict(os.environ, GDAL_DRIVER_PATH=str(build / "gdalplugins"))
    libraries = subprocess.check_output(["ldd", command], text=True).split()
    sanitizer = [word for word in libraries if "/libasan" in word]
    if sanitizer:
        # GDAL's programs are not built with the sanitizers, and leak a little of their own.
        variables.update(LD_PRELOAD=f"{sanitizer[0]} libstdc++.so.6", ASAN_OPTIONS="detect_leaks=0")
    return variables


@pytest.fixture
def program(driver_environment, tmp_path):
    """Runs a program that can load the driver, in the test's folder, and checks its status."""
    def run(*arguments, status=0):
        done = subprocess.run(list(map(str, arguments)), cwd=tmp_path, env=driver_environment,
                              text=True, capture_output=True, timeout=300)
        assert done.returncode == status, done.stdout + done.stderr
        return done
    return run
