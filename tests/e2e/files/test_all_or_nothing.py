"""A kill, Ctrl-C or a full disk leaves the destination as it was, or else complete."""
import os
import resource
import shutil
import signal
import subprocess
import time

import pytest

from layer_files import many_sites, read_rows, snapshot, three_sites

SITES = 4000
NAMES = ["out.gpkg", "out.shp", "out.geojson", "out.fgb", "out.csv"]


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    return many_sites(tmp_path_factory.mktemp("source") / "sites.gpkg", SITES)


@pytest.fixture
def old_result(avd, tmp_path_factory):
    """Puts an earlier result and its map in a folder; a GeoPackage also has another layer."""
    def make(path):
        small = three_sites(tmp_path_factory.mktemp("small") / "sites.gpkg")
        if path.suffix == ".gpkg":
            shutil.copy(small, path)
        avd("voronoi", "-overwrite", "-map", path.with_suffix(".svg"), path, small)
        return snapshot(path.parent)
    return make


def signal_when(command, words, is_time, number):
    """Sends a signal to a run's whole process group as soon as `is_time()`."""
    with subprocess.Popen([command, "voronoi", *words], start_new_session=True,
                          stderr=subprocess.DEVNULL) as run:
        while run.poll() is None:
            if is_time():
                os.killpg(run.pid, number)
                break
    return run.returncode


def is_being_written(path):
    try:
        return any(file.stat().st_size > 0 for file in path.parent.glob(f".*/new/{path.stem}*")
                   if file.suffix != ".svg")
    except FileNotFoundError:
        return False


@pytest.mark.parametrize("name", NAMES)
def test_a_signal_during_the_writing_changes_nothing(avd, command, source, old_result, tmp_path,
                                                     name):
    path = tmp_path / name
    words = ["-overwrite", "-map", path.with_suffix(".svg"), path, source]
    for number, has_old in [(signal.SIGKILL, False), (signal.SIGINT, True), (signal.SIGKILL, True)]:
        # On a busy machine the run may finish before the signal. Then it must be complete.
        for _ in range(10):
            for file in tmp_path.glob("out.*"):
                file.unlink()
            before = old_result(path) if has_old else {}
            status = signal_when(command, words, lambda: is_being_written(path), number)
            if snapshot(tmp_path, hidden=number == signal.SIGINT) == before:
                break
            assert len(read_rows(path, "voronoi" if name == "out.gpkg" else 0)) == SITES
        else:
            pytest.fail("no signal came in time")
        assert status != 0
    avd("voronoi", *words)
    assert not list(tmp_path.glob(".*"))


def test_a_kill_among_the_renames_still_leaves_a_whole_shapefile(command, source, old_result,
                                                                 tmp_path):
    path = tmp_path / "out.shp"
    old_result(path)
    old_map = path.with_suffix(".svg").stat().st_ino

    def has_begun():
        try:
            return path.with_suffix(".svg").stat().st_ino != old_map
        except FileNotFoundError:
            return True

    signal_when(command, ["-overwrite", "-map", path.with_suffix(".svg"), path, source], has_begun,
                signal.SIGKILL)
    deadline = time.monotonic() + 10
    while list(tmp_path.glob(".*/new/*")) and time.monotonic() < deadline:
        time.sleep(0.01)
    assert len(read_rows(path)) == SITES


@pytest.mark.parametrize("name", [*NAMES, "out.xlsx"])
def test_a_limit_on_file_size_changes_nothing(avd, source, old_result, tmp_path, name):
    path = tmp_path / name
    before = old_result(path)
    whole = tmp_path / "whole"
    whole.mkdir()
    avd("voronoi", whole / name, source)
    size = (whole / name).stat().st_size
    shutil.rmtree(whole)
    # The last byte is written only as the file is closed.
    for limit in [size // 3, size - (1 if name != "out.xlsx" else 100)]:
        done = avd("voronoi", "-overwrite", path, source, status=1,
                   preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)))
        assert name in done.stderr
        assert snapshot(tmp_path) == before


@pytest.fixture
def small_disk(tmp_path):
    disk = tmp_path / "disk"
    disk.mkdir()
    if subprocess.run(["mount", "-t", "tmpfs", "-o", "size=400k", "tmpfs", disk],
                      capture_output=True).returncode:
        pytest.skip("mounting is not allowed here")
    yield disk
    subprocess.run(["umount", disk], check=True)


@pytest.mark.parametrize("name", NAMES)
def test_a_full_disk_changes_nothing(avd, source, old_result, small_disk, name):
    avd("voronoi", small_disk / name, source, status=1)
    assert not list(small_disk.iterdir())
    before = old_result(small_disk / name)
    message = avd("voronoi", "-overwrite", small_disk / name, source, status=1).stderr
    assert "No space left" in message or "disk is full" in message
    assert snapshot(small_disk) == before
