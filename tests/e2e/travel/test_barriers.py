"""Ways around barriers, in scenes whose answers follow from Pythagoras."""
import math

import pytest

from layers import box, check_coverage, read, rings, write

WALL = "LINESTRING (30 -40,30 40)"


@pytest.fixture
def trips(avd, tmp_path):
    """Each home's site and cost, and the warnings."""
    def run(shops, homes, *options, srs="EPSG:28992"):
        write(tmp_path / "shops.gpkg", shops, srs)
        write(tmp_path / "homes.gpkg", homes, srs)
        done = avd("assign", "trips.gpkg", "shops.gpkg", "-demand", "homes.gpkg", *options)
        return [row["site_fid"] and (row["site_fid"], round(row["cost"], 2))
                for row in read(tmp_path / "trips.gpkg")], done.stderr
    return run


@pytest.mark.parametrize("walls, expected", [
    ([WALL], 100), (["LINESTRING (30 -40,30 0,30 0)", "LINESTRING (30 0,30 40)"], 100),
    (["POLYGON ((30 -40,31 -20,29 20,30 40,31 20,29 -20,30 -40))"], 100),
    (["LINESTRING (30 -40,30 -0.001)", "LINESTRING (30 0.001,30 40)"], 60),
    (["LINESTRING (50 -9,70 -9,70 9,50 9,50 -9)"], None)],
    ids=["wall", "touching", "invalid", "slit", "enclosed"])
def test_no_way_passes_between_barriers_that_touch(trips, tmp_path, walls, expected):
    found, warnings = trips([(0, 0)], [(60, 0)], "-barrier", write(tmp_path / "b.gpkg", walls))
    assert found == [expected and (1, expected)]
    assert ("repaired" in warnings) == ("POLYGON" in walls[0])


def test_what_lies_in_a_barrier_starts_from_its_shore_unless_that_is_too_far(trips, tmp_path):
    lake = write(tmp_path / "lake.gpkg", [box(0, -500, 100, 500)])
    found, warnings = trips([(3, 0), (80, 0), (900, 0)], [(-40, 0), (98, 0), (50, 0)],
                            "-barrier", lake, "-snap", 5)
    assert found == [(1, 40), (3, 800), None]
    assert "2 sites lie inside a barrier" in warnings and "2 customers" in warnings


def test_regions_by_land_have_the_vertices_of_the_coast(regions, samples):
    land = samples / "nl_outline.shp"
    rows = regions(samples / "nl_capitals.shp", "-within", land, "-clipdst", land)
    covered = check_coverage(rows)
    country, = read(land)
    parts = [part for part in country["shape"] if part.Intersection(covered).Area() > 1]
    assert covered.Area() == pytest.approx(sum(part.Area() for part in parts))
    drawn = {point for row in rows for ring in rings(row["shape"]) for point in ring}
    assert all(point in drawn for part in parts for ring in rings(part) for point in ring)


def test_land_that_holds_the_far_side_of_the_globe_is_not_turned_inside_out(trips, tmp_path):
    world = write(tmp_path / "land.gpkg", [
        "POLYGON ((-180 -80,180 -80,180 80,-180 80,-180 -80),(-1 -1,1 -1,1 1,-1 1,-1 -1))",
        "LINESTRING (0.03 -0.04,0.03 0.04)"], "EPSG:4326")
    (site, cost), = trips([(0, 0)], [(0.06, 0)], "-barrier", world, srs="EPSG:4326")[0]
    assert cost == pytest.approx(2 * math.hypot(0.03 * 111319, 0.04 * 110574), rel=1e-4)


def test_the_nearest_road_is_nearest_around_the_water_for_places_and_sites(trips, tmp_path):
    roads = write(tmp_path / "roads.gpkg", ["LINESTRING (0 0,1000 0,1000 100,0 100)"])
    river = write(tmp_path / "river.gpkg", [box(-5000, 10, 5000, 20)])
    found, _ = trips([(0, -5), "LINESTRING (100 25,150 40)"], [(300, 25), (300, 5)],
                     "-roads", roads, "-barrier", river)
    assert found == [(2, 150), (1, 300)]


def test_whatif_moves_only_ground_that_the_new_site_reaches(avd, tmp_path):
    write(tmp_path / "old.gpkg", [(0, 0), (100, 0)])
    avd("whatif", "out.gpkg", "old.gpkg", "-open", write(tmp_path / "new.gpkg", [(40, 0)]),
        "-barrier", write(tmp_path / "b.gpkg", [WALL]), "-within",
        write(tmp_path / "w.gpkg", [box(0, -40, 100, 40)]))
    move, = read(tmp_path / "out.gpkg")
    assert (move["from_fid"], move["cell_area"]) == (2, pytest.approx(40 * 20))


@pytest.mark.parametrize("option, shapes, more, status, cause", [
    ("-barrier", [(5, 5)], (), 1, "lines or polygons"), ("-within", [WALL], (), 1, "polygons"),
    ("-barrier", [WALL], ("-metric", "l1"), 2, "-metric")])
def test_bad_barriers_are_refused(avd, tmp_path, option, shapes, more, status, cause):
    shops = write(tmp_path / "shops.gpkg", [(0, 0), (90, 0)])
    assert cause in avd("voronoi", "out.gpkg", shops, option, write(tmp_path / "b.gpkg", shapes),
                        *more, status=status).stderr
