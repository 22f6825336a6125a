"""Jobs beyond the limits are refused by option, and extreme ones within them work."""
import math
import resource

import pytest

from layer_files import column, many_sites, write_layer
from layers import box, read, shape


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    return many_sites(tmp_path_factory.mktemp("source") / "sites.gpkg", 12000)


@pytest.mark.parametrize("words, option", [
    (["-order", 10001], "-order"), (["-order", 12000], "-order"), (["-order", 6000], "-order"),
    (["-order", 6000, "-clipdst", 501e3, 5701e3, 599e3, 5799e3], "-order"),
    (["-order", 500, "-ranked"], "-order"), (["-tolerance", 1e-9], "-tolerance")])
def test_a_job_beyond_a_limit_names_the_option(avd, source, tmp_path, words, option):
    def limit_time():
        resource.setrlimit(resource.RLIMIT_CPU, (30, 30))

    done = avd("voronoi", "out.gpkg", source, *words, status=1, preexec_fn=limit_time)
    assert option in done.stderr
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("scale", [1e-9, 1, 1e12])
@pytest.mark.parametrize("ratio", [3, 1e9])
def test_the_circle_of_apollonius_has_its_area_at_any_scale(avd, tmp_path, scale, ratio):
    write_layer(tmp_path / "in.gpkg",
                [("POINT (0 0)", {"w": 1.0}), (f"POINT ({scale} 0)", {"w": float(ratio)})])
    avd("voronoi", "-weight", "w", "-clipdst", -scale, -scale, scale, scale, "out.gpkg", "in.gpkg")
    small, large = column(tmp_path / "out.gpkg", "cell_area")
    assert small / scale**2 * (ratio - 1 / ratio)**2 == pytest.approx(math.pi, rel=0.01)
    assert (small + large) / scale**2 == pytest.approx(4)


def test_a_coordinate_beyond_the_limit_is_a_bad_row(avd, tmp_path):
    write_layer(tmp_path / "in.gpkg", [("POINT (0 0)", {}), ("POINT (1e16 0)", {})])
    message = avd("voronoi", "out.gpkg", "in.gpkg", status=1).stderr
    assert "FID 2" in message and "1e15" in message


def test_a_window_equals_that_part_of_the_whole(avd, source, tmp_path):
    window = (54e4, 574e4, 545e3, 5745e3)
    avd("voronoi", "whole.gpkg", source)
    avd("voronoi", "-clipdst", *window, "part.gpkg", source)
    frame = shape(box(*window))
    expected = {row["site_fid"]: row["shape"].Intersection(frame).Area()
                for row in read(tmp_path / "whole.gpkg") if row["shape"].Intersects(frame)}
    assert {row["site_fid"]: row["cell_area"] for row in read(tmp_path / "part.gpkg")} == (
        pytest.approx(expected))
