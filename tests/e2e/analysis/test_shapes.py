"""circle, skeleton, path and along, against GEOS and against spherical trigonometry."""
import json
import math
import re

import numpy as np
import pytest

from layers import box, read, rings, shape, write

RADIUS = 6371000
SPHERE = f"+proj=longlat +R={RADIUS}"
DEGREE = RADIUS * math.pi / 180


def arc(a, b):
    (x, y), (u, v) = np.radians(a), np.radians(b)
    half = math.sin((y - v) / 2) ** 2 + math.cos(y) * math.cos(v) * math.sin((x - u) / 2) ** 2
    return 2 * RADIUS * math.asin(math.sqrt(half))


def test_empty_circles_hold_no_site_and_no_earlier_centre(avd, tmp_path, samples):
    avd("circle", "out.gpkg", samples / "helsinki_buildings.gpkg", "-kind", "empty", "-count", 4)
    others = [row["shape"] for row in read(samples / "helsinki_buildings.gpkg")]
    rows = read(tmp_path / "out.gpkg", "circle")
    assert [row["radius"] for row in rows] == sorted((row["radius"] for row in rows), reverse=True)
    for row, disc in zip(rows, read(tmp_path / "out.gpkg", "circle_shape"), strict=True):
        assert min(map(row["shape"].Distance, others)) == pytest.approx(row["radius"])
        assert disc["shape"].Area() == pytest.approx(math.pi * row["radius"] ** 2, rel=1e-3)
        others.append(row["shape"])


def test_the_shape_follows_the_metric(avd, tmp_path):
    write(tmp_path / "s.gpkg", [(0, 0), (10, 0), (0, 10)])
    avd("circle", "out.gpkg", "s.gpkg", "-kind", "enclosing", "-metric", "convex", "-shape",
        "POLYGON ((1 1,-2 1,1 -2,1 1))")
    (disc,) = read(tmp_path / "out.gpkg", "circle_shape")
    assert disc["radius"] == pytest.approx(10 / 3)
    assert disc["shape"].SymDifference(shape("POLYGON ((0 0,10 0,0 10,0 0))")).Area() < 0.05


@pytest.mark.parametrize("sites, centre", [([(179, 0), (-177, 0), (180, 1)], (-179, 0)),
                                           ([(0, 80), (120, 80), (-120, 80)], (0, 90))])
def test_an_enclosing_circle_on_the_globe(avd, tmp_path, sites, centre):
    write(tmp_path / "s.gpkg", sites, SPHERE)
    avd("circle", "out.gpkg", "s.gpkg", "-kind", "enclosing")
    (row,), (disc,) = (read(tmp_path / "out.gpkg", name) for name in ("circle", "circle_shape"))
    assert arc(row["shape"].GetPoint_2D(), centre) < 500
    assert row["radius"] == pytest.approx(arc(centre, sites[0]), rel=1e-6)
    assert disc["shape"].IsValid() and disc["shape"].Intersects(shape(centre))
    assert all(disc["shape"].Distance(shape(site)) < 0.01 for site in sites)


def test_the_annulus_of_a_square(avd, tmp_path):
    write(tmp_path / "s.gpkg", [box(0, 0, 10, 10)])
    figures = json.loads(avd("circle", "out.gpkg", "s.gpkg", "-kind", "annulus", "-json").stdout)
    assert (figures["radius"], figures["inner"]) == pytest.approx((50 ** 0.5, 5))
    (ring,) = read(tmp_path / "out.gpkg", "circle_shape")
    assert ring["shape"].Area() == pytest.approx(25 * math.pi, rel=1e-3)


def test_the_axis_of_a_polygon_that_broke_another_library(avd, tmp_path, samples):
    source = samples.parent / "tests/data/reports/boost-43.csv"
    avd("skeleton", "out.gpkg", source, "-tolerance", 1)
    polygon = read(source)[0]["shape"]
    corners = polygon.GetGeometryRef(0).GetPoints()
    sides = [shape(f"LINESTRING ({a[0]} {a[1]},{b[0]} {b[1]})")
             for a, b in zip(corners, corners[1:])]
    rows = read(tmp_path / "out.gpkg")
    assert len(rows) == 5  # a tree with a leaf at each of the four convex corners
    for row in rows:
        for point in map(shape, row["shape"].GetPoints()):
            first, second = sorted(map(point.Distance, sides))[:2]
            assert second - first < 1e-3 and polygon.Distance(point) < 1e-3


def test_axes_on_the_ground_are_in_metres_however_far_apart(avd, tmp_path):
    write(tmp_path / "s.gpkg", [box(10, 59.999, 10.02, 60.001), box(-100, -0.001, -99.99, 0.001),
                                "POINT (0 0)"], SPHERE, name=["north", "south", "dot"])
    done = avd("skeleton", "out.gpkg", "s.gpkg", "-prune", 200, "-json")
    rows = read(tmp_path / "out.gpkg")
    assert [row["name"] for row in rows] == ["north", "south"] and "no axis" in done.stderr
    assert [row["clearance"] for row in rows] == pytest.approx([DEGREE / 1000] * 2, rel=1e-3)
    assert json.loads(done.stdout)["length"] == pytest.approx(0.016 * DEGREE, rel=1e-3)


@pytest.mark.parametrize("seed", range(6))
def test_a_path_exists_just_where_the_free_space_is_connected(avd, tmp_path, seed):
    rng = np.random.default_rng(seed)
    sizes = rng.integers((20, -5, 1, 1), (65, 95, 15, 30), (14, 4))
    walls = [box(x, y, x + w, y + h) if i % 2 else
             f"LINESTRING ({x} {y},{x + w} {y + h},{x} {y + h})"
             for i, (x, y, w, h) in enumerate(sizes)]
    write(tmp_path / "s.gpkg", walls)
    trip = ("-clipdst", -100, 0, 200, 100, "-from", -50, 45, "-to", 150, 50, "-overwrite")
    refusal = avd("path", "out.gpkg", "s.gpkg", *trip, "-radius", 40, status=1).stderr
    widest = float(re.search(r"radius of (\S+) pass", refusal)[1])
    avd("path", "out.gpkg", "s.gpkg", *trip, "-radius", 0.98 * widest)
    (row,) = read(tmp_path / "out.gpkg")
    room = shape(box(-100, 0, 200, 100))
    clearance = min(map(row["shape"].Distance, [*map(shape, walls), room.Boundary()]))
    assert row["clearance"] == pytest.approx(clearance) and clearance >= 0.98 * widest
    assert row["shape"].GetPoint_2D(0) == (-50, 45) and row["shape"].GetPoints()[-1] == (150, 50)
    free = room.Buffer(-1.02 * widest)
    for wall in walls:
        free = free.Difference(shape(wall).Buffer(1.02 * widest))
    assert not any(part.Contains(shape("MULTIPOINT (-50 45,150 50)")) for part in free)


def test_a_path_leaves_the_hollow_of_one_obstacle_on_the_ground(avd, tmp_path):
    write(tmp_path / "s.gpkg", ["LINESTRING (0 0.01,0.02 0.01,0.02 -0.01,0 -0.01)"], SPHERE)
    trip = ("-clipdst", -0.05, -0.05, 0.07, 0.05, "-from", 0.005, 0, "-to", 0.04, 0)
    avd("path", "out.gpkg", "s.gpkg", *trip, "-radius", 0.0098 * DEGREE)
    (row,) = read(tmp_path / "out.gpkg")
    assert row["shape"].Distance(read(tmp_path / "s.gpkg")[0]["shape"]) > 0.0098
    assert row["length"] == pytest.approx(row["shape"].Length() * DEGREE, rel=1e-4)


@pytest.mark.parametrize("start, message", [((5, 5), "FID 1: the start lies inside"),
                                            ((10.5, 5), "does not fit at the start"),
                                            ((99, 5), "outside the study area"),
                                            ((25, 5), "shut the start off")])
def test_a_blocked_path_says_why(avd, tmp_path, start, message):
    write(tmp_path / "s.gpkg", [box(0, 0, 10, 10), "LINESTRING (20 0,30 0,30 10,20 10,20 0)"])
    done = avd("path", "out.gpkg", "s.gpkg", "-from", *start, "-to", 15, 5, "-radius", 1, status=1)
    assert message in done.stderr


def test_along_measures_through_the_parts_and_the_gaps_of_a_route(avd, tmp_path):
    write(tmp_path / "s.gpkg", [(10, 3), box(30, -1, 40, 1)], name=["dot", "block"])
    write(tmp_path / "r.gpkg", ["MULTILINESTRING ((0 0,20 0),(20 0,50 0))"])
    avd("along", "out.gpkg", "s.gpkg", "-route", "r.gpkg", "-maxdist", 5)
    rows = read(tmp_path / "out.gpkg")
    assert [row["name"] for row in rows] == [None, "dot", None, None, "block", None]
    assert [row["to_m"] for row in rows] == pytest.approx([6, 14, 20, 25, 45, 50])


def test_along_measures_metres_on_the_ground(avd, tmp_path):
    write(tmp_path / "s.gpkg", [(0, 0), (3, 0)], SPHERE, w=[2, 1])
    write(tmp_path / "r.gpkg", ["LINESTRING (-1 0,10 0)"], SPHERE)
    avd("along", "out.gpkg", "s.gpkg", "-route", "r.gpkg", "-weight", "w", "-t_srs",
        f"+proj=merc +R={RADIUS}")
    rows = read(tmp_path / "out.gpkg")
    assert [row["site_fid"] for row in rows] == [1, 2, 1]
    assert [row["to_m"] / DEGREE for row in rows] == pytest.approx([3, 7, 11])
    assert rows[1]["shape"].Length() == pytest.approx(4 * DEGREE)


@pytest.mark.parametrize("as_blocks", [False, True])
def test_the_empty_circle_of_many_sites_is_at_the_best_vertex(avd, tmp_path, as_blocks):
    places = np.random.default_rng(4).uniform(0, 1000, (1500 if as_blocks else 5000, 2))
    blocks = [box(x, y, x + 9, y + 14) for x, y in places]
    write(tmp_path / "s.gpkg", blocks if as_blocks else places)
    area = ("-clipdst", 0, 0, 1000, 1000)
    avd("voronoi", "cells.gpkg", "s.gpkg", *area, "-tolerance", 0.1)
    sites = {row["FID"]: row["shape"] for row in read(tmp_path / "s.gpkg")}
    best = max(sites[row["site_fid"]].Distance(shape(point))
               for row in read(tmp_path / "cells.gpkg") for point in rings(row["shape"])[0])
    done = avd("circle", "out.gpkg", "s.gpkg", *area, "-kind", "empty", "-json")
    assert json.loads(done.stdout)["radius"] == pytest.approx(best)
