"""Each algorithm gives what its command gives."""
import processing
import pytest
from maps import Log, column, memory, rows, run
from qgis.core import (QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsPointXY,
                       QgsProcessingException)

SQUARE = [("POINT (0 0)", 1), ("POINT (100 0)", 2), ("POINT (0 100)", 3), ("POINT (100 100)", 1)]


@pytest.fixture
def capitals(sample):
    return sample("nl_capitals.shp")


@pytest.mark.parametrize("parameters, words", [
    (dict(METRIC=3, P=3, ROTATE=-20), "-metric lp -p 3 -rotate -20"),
    (dict(METRIC=5, CENTER="150000,450000"), "-metric karlsruhe -center 150000 450000"),
    (dict(PRICE="population", RATE=20, FARTHEST=True), "-price population -rate 20 -farthest"),
    (dict(ORDER=2, RANKED=True, T_SRS="EPSG:3035"), "-order 2 -ranked -t_srs EPSG:3035"),
    (dict(ELLIPSE_MAJOR="population", ELLIPSE_MINOR="population", ELLIPSE_ANGLE="geonameid"),
     "-ellipse population population geonameid")])
def test_voronoi(command, capitals, parameters, words):
    assert rows(run("voronoi", INPUT=capitals, **parameters)["OUTPUT"]) == rows(
        command("voronoi", capitals, *words.split()))


@pytest.mark.parametrize("output", ["memory:", "a.gpkg", "a.shp"])
def test_further_layers_are_returned_and_loaded(command, project, capitals, output):
    result = processing.runAndLoadResults(
        "avd:voronoi", {"INPUT": capitals, "WITH": [0, 2], "OUTPUT": output})
    assert set(result) == {"OUTPUT", "EDGES", "LINKS"} and len(project.mapLayers()) == 3
    own = command("voronoi", capitals, "-with", "edges,links")
    for name, field in (("edges", "left_fid"), ("links", "to_fid")):
        expected = column(f"{own}|layername=voronoi_{name}", field)
        assert column(result[name.upper()], field) == expected


def test_assign(command, capitals, sample):
    towns = sample("nl_towns.gpkg")
    assert rows(run("assign", INPUT=capitals, DEMAND=towns, ORDER=2)["OUTPUT"]) == rows(
        command("assign", capitals, "-demand", towns, "-order", 2))


def test_whatif_closes_by_a_qgis_expression_and_logs_the_changes(command, capitals):
    log = Log()
    result = run("whatif", log, INPUT=capitals, CLOSE="left(name, 2) = 'Ut'")
    assert rows(result["OUTPUT"]) == rows(command("whatif", capitals, "-close", "name = 'Utrecht'"))
    assert len(log.printed) == 1 and "\n" in log.printed[0]
    with pytest.raises(QgsProcessingException, match="nmae"):
        run("whatif", INPUT=capitals, CLOSE="nmae = 'Utrecht'")


def test_whatif_opens_sites_from_memory():
    result = run("whatif", INPUT=memory(SQUARE), OPEN=memory([("POINT (50 50)", 1)]),
                 EXTENT="0,100,0,100")["OUTPUT"]
    assert column(result, "cell_area") == pytest.approx([50 * 50 / 2] * 4)


def test_circle():
    result = run("circle", INPUT=memory(SQUARE), KIND=1)
    assert column(result["OUTPUT"], "radius") == [pytest.approx(50 * 2 ** 0.5)]
    assert len(rows(result["OUTLINE"])) == 1


def test_skeleton(command, sample):
    provinces = sample("nl_provinces.gpkg")
    assert rows(run("skeleton", INPUT=provinces, PRUNE=5000)["OUTPUT"]) == rows(
        command("skeleton", provinces, "-prune", 5000))


def test_path_takes_points_in_any_crs(capitals, project):
    lonlat, grid = map(QgsCoordinateReferenceSystem, ("EPSG:4326", "EPSG:28992"))
    start = QgsCoordinateTransform(lonlat, grid, project).transform(QgsPointXY(5, 51.7))
    ends = dict(INPUT=capitals, FROM="5,51.7 [EPSG:4326]", TO="200000,540000")
    path, = run("path", **ends, RADIUS=2000)["OUTPUT"].getFeatures()
    assert start.distance(QgsPointXY(path.geometry().vertexAt(0))) < 1
    with pytest.raises(QgsProcessingException):
        run("path", **ends, RADIUS=90000)


def test_along():
    route = memory([("LINESTRING (0 10,100 10)", 1)], "LineString")
    result = run("along", INPUT=memory(SQUARE), ROUTE=route)["OUTPUT"]
    assert column(result, "site_fid") == [1, 2]
    assert column(result, "to_m") == pytest.approx([50, 100])


@pytest.mark.parametrize("suffix", ["", "|layername=lines"])
def test_walking_times_from_an_extract(command, sample, suffix):
    shops, extract = sample("helsinki_shops.gpkg"), sample("helsinki.osm.pbf")
    result = run("voronoi", INPUT=shops, ROADS=extract + suffix, MODE=2, MINUTES=True, BANDS="3,6")
    own = command("voronoi", shops, "-roads", extract, *"-mode walk -minutes -bands 3,6".split())
    assert column(result["OUTPUT"], "band") == column(own, "band")
    assert column(result["OUTPUT"], "cell_area") == pytest.approx(column(own, "cell_area"))


def test_barriers(command, capitals, sample):
    land = sample("nl_outline.shp")
    assert rows(run("voronoi", INPUT=capitals, WITHIN=land)["OUTPUT"]) == rows(
        command("voronoi", capitals, "-within", land))


def test_huff_carries_the_fields_of_opened_sites():
    result = run("huff", INPUT=memory([("POINT (0 0)", 1)]), OPEN=memory([("POINT (2 0)", 3)]),
                 DEMAND=memory([("POINT (1 0)", 1)]), WEIGHT="size", WITH=[0])
    assert column(result["OUTPUT"], "size") == [1, 3]
    assert column(result["OUTPUT"], "share") == pytest.approx([0.25, 0.75])
    assert column(result["CUSTOMERS"], "site_new") == [1]


def test_locate_and_balance(command, capitals, sample):
    towns = sample("nl_towns.gpkg")
    found = run("locate", INPUT=capitals, DEMAND=towns, COUNT=3, GOAL=1, MAXDIST=40000)
    assert rows(found["OUTPUT"]) == rows(command(
        "locate", capitals, "-demand", towns, *"-count 3 -goal cover -maxdist 40000".split()))
    assert rows(run("balance", INPUT=capitals)["OUTPUT"]) == rows(
        command("balance", capitals) + "|layername=balance")
