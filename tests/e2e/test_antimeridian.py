"""The earth is the same all round, so a scene on the antimeridian has the answers of that scene at
Greenwich, however its longitudes are written."""
import functools
import re

import pytest
from osgeo import ogr

from layers import bounds, box, crs, read, shape, write

STORES = ["POINT (-0.9 -18.1)", "POINT (-0.1 -16.9)", "POINT (0.8 -18.2)", "POINT (0.7 -16.2)",
          "POINT (0.05 -17.8)"]
SCENE = {
    "stores": STORES,
    "islands": [box(-0.3, -17.1, 0.2, -16.9), "POLYGON ((0.5 -18,0.9 -18,0.6 -17.5,0.5 -18))",
                "POLYGON ((-0.9 -18,-0.5 -18,-0.6 -17.6,-0.9 -18))"],
    "demand": ["POINT (-0.5 -17)", "POINT (0.4 -17.5)", "POINT (0 -16.5)",
               box(-0.3, -17.6, 0.5, -17.2), "LINESTRING (-0.2 -16.6,0.6 -16.4)"],
    "routes": ["LINESTRING (-0.8 -17,0.9 -16.4)", "LINESTRING (0.7 -18,-0.7 -17.9)"],
    "opened": ["POINT (0.2 -17.3)", "POINT (-0.3 -17.5)"],
    "twins": ["POINT (-0.5 -17)", "POINT (0.5 -17)", "POINT (0.1 -18.2)", "POINT (-0.2 -15.9)"],
    "atoll": ["POLYGON ((-0.2 -17,-0.1 -17.2,0.2 -17.2,0.3 -17,0.2 -16.8,-0.1 -16.8,-0.2 -17))"],
    "area": ["POLYGON ((-1.2 -18.5,1.2 -18.4,1.1 -15.9,-1.1 -16,-1.2 -18.5))"]}
PATH = "path stores -from {-0.8} -17.2 -to {0.8} -17.2 -radius 5000"
COMMANDS = [
    "voronoi stores -demand demand -with edges,vertices,links",
    "voronoi stores -clipdst area -demand demand -metric manhattan -with edges,vertices,links",
    "voronoi islands -clipdst area -maxdist 40000 -with links",
    "voronoi islands -metric manhattan",
    "voronoi stores -clipdst {-1} -19 {1} -16 -order 2",
    "voronoi stores -metric karlsruhe -center {0.3} -17",
    "voronoi twins -with edges,vertices,links",
    "voronoi twins -with edges,vertices,links -metric manhattan",
    "circle atoll -kind annulus",
    "assign stores -demand demand",
    "assign islands -demand demand -metric manhattan",
    "whatif stores -open opened -clipdst area -demand demand",
    "circle stores -kind empty -count 2 -clipdst area",
    "circle stores -kind enclosing -metric manhattan",
    "circle islands -kind enclosing",
    "circle islands -kind annulus",
    "circle islands -kind empty -metric manhattan",
    "skeleton islands",
    PATH,
    PATH + " -clipdst area",
    "path islands -from {-0.8} -17.3 -to {0.8} -17.2 -radius 5000 -clipdst area",
    "along stores -route routes",
    "along islands -route routes -metric manhattan"]

COMBINED = {"from_m": min, "to_m": max, "clearance": max, "min_clear": min}


def moved(geometry, degrees):
    geometry = geometry.Clone()

    def move(part):
        for i in range(part.GetPointCount()):
            part.SetPoint_2D(i, part.GetX(i) + degrees, part.GetY(i))
        for member in part:
            move(member)
    move(geometry)
    return geometry


def cut(wkt):
    """On the antimeridian, as GeoJSON asks: in parts that lie between -180 and 180."""
    whole = shape(wkt)
    if whole.GetDimension() == 0:
        return moved(whole, 180 if whole.GetX() <= 0 else -180)
    parts = ogr.Geometry(ogr.GT_GetCollection(whole.GetGeometryType()))
    sides = (-1, 1) if whole.GetDimension() == 2 or whole.GetX(0) < 0 else (1, -1)
    for side in sides:
        half = whole.Intersection(shape(box(0, -90, 90 * side, 90)))
        if not half.IsEmpty():
            parts.AddGeometry(moved(half, -180 * side))
    return parts


def uncut(wkt):
    """Between -180 and 180 too, but with steps from one end to the other, as a GPS track has."""
    return shape(re.sub(r"(-?[\d.]+) (?=-?\d)", lambda x: f"{float(x[1]) % 360 - 180} ", wkt))


def mercator(meridian):
    return f"+proj=merc +lon_0={meridian - 30} +datum=WGS84"


def spelled(wkt, meridian, spelling):
    if meridian and spelling in ("cut", "uncut"):
        return cut(wkt) if spelling == "cut" else uncut(wkt)
    geometry = moved(shape(wkt), meridian)
    if spelling == "projected":
        geometry.AssignSpatialReference(crs("EPSG:4326"))
        geometry.TransformTo(crs(mercator(meridian)))
    return geometry


@pytest.fixture(scope="module")
def layer(tmp_path_factory):
    """The path of one layer of the scene."""
    folder = tmp_path_factory.mktemp("scenes")

    @functools.cache
    def make(name, meridian, spelling):
        return write(folder / f"{name}{meridian}{spelling}.gpkg",
                     [spelled(wkt, meridian, spelling).ExportToWkt() for wkt in SCENE[name]],
                     mercator(meridian) if spelling == "projected" else "EPSG:4326")
    return make


def answers(avd, layer, path, line, meridian, spellings):
    """Each layer's rows. The sites have the first spelling, and all else the second."""
    def spell(word):
        if word.startswith("{"):
            longitude = float(word[1:-1]) + meridian
            return longitude if spellings[1] == "whole" else (longitude + 180) % 360 - 180
        is_sites = word in ("stores", "islands", "twins", "atoll")
        return layer(word, meridian, spellings[not is_sites]) if word in SCENE else word

    name, *words = map(spell, line.split())
    avd(name, "-overwrite", "--config", "AVD_STYLE", "NO", path, *words)
    result = ogr.Open(str(path))
    return {each.GetName(): read(path, each.GetName()) for each in result}


def at_greenwich(geometry):
    """The parts on both sides, moved together."""
    parts = ogr.Geometry(ogr.wkbGeometryCollection)
    is_multi = ogr.GT_IsSubClassOf(geometry.GetGeometryType(), ogr.wkbGeometryCollection)
    for part in geometry if is_multi else [geometry]:
        west, east, _, _ = part.GetEnvelope()
        assert east - west < 10, "a part runs round the world"
        parts.AddGeometry(moved(part, -180 if west > 0 else 180))
    return parts


def totals(rows):
    """Rows that the antimeridian parts have one label: their places and sums, by that label."""
    groups = {}
    for row in rows:
        key = tuple(value for name, value in row.items() if "fid" in name or name == "rank")
        groups.setdefault(key, []).append(row)
    return groups


def check_alike(rows, expected):
    groups, expected_groups = totals(rows), totals(expected)
    assert groups.keys() == expected_groups.keys()
    for key, group in groups.items():
        others = expected_groups[key]
        for name in (name for name, value in group[0].items() if isinstance(value, float)):
            combine = COMBINED.get(name, sum)
            assert combine(row[name] for row in group) == pytest.approx(
                combine(row[name] for row in others), rel=2e-3, abs=1), (key, name)
        boxes = bounds([dict(shape=at_greenwich(row["shape"])) for row in group])
        assert boxes == pytest.approx(bounds(others), abs=2e-3), key


@pytest.mark.parametrize("spellings", [
    ("cut", "cut"), ("uncut", "uncut"), ("whole", "cut"), ("cut", "whole"), ("cut", "projected")],
    ids="-".join)
@pytest.mark.parametrize("line", COMMANDS)
def test_the_answers_are_those_at_greenwich(avd, layer, tmp_path, line, spellings):
    path = tmp_path / "out.gpkg"
    expected = answers(avd, layer, path, line, 0, spellings)
    found = answers(avd, layer, path, line, 180, spellings)
    assert found.keys() == expected.keys()
    for name, rows in found.items():
        check_alike(rows, expected[name])
