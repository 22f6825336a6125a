"""The package as users install it."""
import os
import subprocess
import sys
import zipfile

PROGRAM = """
import avd, shapely
print(avd.__file__)
print(list(avd.voronoi(shapely.points([0, 4], [0, 0]), clipdst=(0, 0, 5, 1)).cell_area))
"""


def test_a_wheel_from_the_source_archive_runs_by_itself(root, tmp_path):
    """It is compiled without optimisation, which is all that differs from pip's own build."""
    settings = {key: value for key, value in os.environ.items() if key != "AVD_LIBRARY"}

    def run(*words, **more):
        done = subprocess.run([sys.executable, *map(str, words)], cwd=tmp_path, text=True,
                              capture_output=True, env={**settings, **more})
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    run("-m", "build", "--no-isolation", "--outdir", tmp_path, root,
        SKBUILD_CMAKE_BUILD_TYPE="None")
    wheel, = tmp_path.glob("avd_gis-*-py3-none-*.whl")
    assert {"avd/py.typed", "avd/commands.pyi"} <= set(zipfile.ZipFile(wheel).namelist())
    run("-m", "pip", "install", "--no-deps", "--target", "site", wheel)
    place, areas = run("-c", PROGRAM, PYTHONPATH="site").splitlines()
    assert place.startswith(str(tmp_path)) and areas == "[2.0, 3.0]"
