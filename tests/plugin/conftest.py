"""A real QGIS without a screen, with the plugin, the built library and the built driver."""
import os
import pathlib
import subprocess
import sys

import pytest

ROOT = pathlib.Path(__file__).resolve().parents[2]
COMMAND = pathlib.Path(os.environ.get("AVD_COMMAND", ROOT / "build/bin/avd")).resolve()

os.environ.update(QT_QPA_PLATFORM="offscreen",
                  GDAL_DRIVER_PATH=str(COMMAND.parents[1] / "gdalplugins"),
                  AVD_LIBRARY=str(COMMAND.parents[1] / "lib/libavd.so"))
sys.path += [str(ROOT / "plugin"), "/usr/share/qgis/python/plugins"]
pytest.register_assert_rewrite("maps")


@pytest.fixture(scope="session", autouse=True)
def application(tmp_path_factory):
    os.environ["QGIS_CUSTOM_CONFIG_PATH"] = str(tmp_path_factory.mktemp("profile"))
    from qgis.testing import start_app
    application = start_app()
    from processing.core.Processing import Processing
    Processing.initialize()
    import avd
    plugin = avd.classFactory(None)
    plugin.initGui()
    yield application
    plugin.unload()


@pytest.fixture(autouse=True)
def project(application, tmp_path, monkeypatch):
    """An empty project, and the test's own folder as the current one."""
    from qgis.core import QgsProject
    monkeypatch.chdir(tmp_path)
    yield QgsProject.instance()
    QgsProject.instance().clear()


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def sample():
    """The path of a sample layer."""
    return lambda name: str(ROOT / "sample_data" / name)


@pytest.fixture
def command(tmp_path):
    """Runs the command into a GeoPackage, and gives its path."""
    def run(name, *arguments):
        path = str(tmp_path / "own.gpkg")
        subprocess.run([COMMAND, name, "-overwrite", path, *map(str, arguments)], check=True)
        return path
    return run
