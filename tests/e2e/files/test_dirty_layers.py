"""Layers with the flaws of real ones give the result of their clean twins, or a clear message."""
import math
import zipfile

import pytest
from osgeo import gdal, ogr

from layer_files import CORNERS, column, field_types, read_rows, three_sites, write_layer

BOX = ("-clipdst", -50, -50, 150, 150, "-tolerance", 1e-4)


@pytest.fixture
def regions(avd, tmp_path):
    """Draws the diagram of some WKT beside a fixed point, and gives the areas and the warnings."""
    def run(*geometries):
        source = tmp_path / "sites.gpkg"
        source.unlink(missing_ok=True)
        write_layer(source, [(wkt, {}) for wkt in ["POINT (120 130)", *geometries]])
        warnings = avd("voronoi", *BOX, "-overwrite", "out.gpkg", source).stderr
        return column(tmp_path / "out.gpkg", "cell_area"), warnings
    return run


def test_heights_and_measures_are_dropped(regions):
    assert (regions("POINT ZM (1 2 3 4)", "LINESTRING M (9 9 1,40 9 2)")
            == regions("POINT (1 2)", "LINESTRING (9 9,40 9)"))


def test_curves_become_lines(regions):
    circle = ogr.CreateGeometryFromWkt("POINT (20 20)").Buffer(20, 90)
    curved, _ = regions("CURVEPOLYGON (CIRCULARSTRING (0 20,40 20,0 20))")
    assert curved == pytest.approx(regions(circle)[0], rel=1e-3)


@pytest.mark.parametrize("dirty, clean", [
    ("POLYGON ((0 0,40 40,40 0,0 40,0 0))",
     "MULTIPOLYGON (((0 0,20 20,0 40,0 0)),((40 0,40 40,20 20,40 0)))"),
    ("MULTIPOLYGON (((0 0,60 0,60 60,0 60,0 0)),((10 10,50 10,50 50,10 50,10 10)))",
     "POLYGON ((0 0,60 0,60 60,0 60,0 0))"),
    ("POLYGON ((0 0,10 0,10 10,60 50,10 10,0 10,0 0))",
     "GEOMETRYCOLLECTION (POLYGON ((0 0,10 0,10 10,0 10,0 0)),LINESTRING (10 10,60 50))"),
    ("POLYGON ((0 0,60 0,0 0))", "LINESTRING (0 0,60 0)")],
    ids=["bow tie", "overlap", "spike", "flat"])
def test_invalid_polygons_are_repaired_with_a_warning(regions, dirty, clean):
    areas, warnings = regions(dirty, "POINT (30 31)")
    assert "repaired 1 row" in warnings and "FID 2" in warnings
    assert areas == pytest.approx(regions(clean, "POINT (30 31)")[0], rel=1e-4)


def test_a_missing_dbf_file_gets_a_warning(avd, tmp_path):
    write_layer(tmp_path / "in.shp", [("POINT (0 0)", {"a": 1}), ("POINT (9 0)", {"a": 2})])
    assert ".dbf" not in avd("voronoi", "whole.gpkg", "in.shp").stderr
    (tmp_path / "in.dbf").unlink()
    assert ".dbf file missing" in avd("voronoi", "bare.gpkg", "in.shp").stderr


def test_rows_without_geometry_are_counted_in_one_warning(regions):
    areas, warnings = regions(None, "POINT (0 0)", "POLYGON EMPTY", "GEOMETRYCOLLECTION EMPTY")
    assert len(areas) == 2
    assert warnings.count("\n") == 1 and "3 rows with no geometry (FID 2, 4, 5)" in warnings


# GDAL writes an infinite coordinate, and then complains that it cannot record the layer's extent.
@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
@pytest.mark.parametrize("x, size, naming", [
    (math.inf, 1.0, "not finite"), (math.nan, 1.0, "not finite"), (5.0, None, "field size"),
    (5.0, -1.0, "field size"), (5.0, math.inf, "field size")])
def test_a_bad_row_stops_the_run_unless_failures_are_skipped(avd, tmp_path, x, size, naming):
    line = ogr.Geometry(ogr.wkbLineString)
    line.AddPoint_2D(0, 0)
    line.AddPoint_2D(x, 3)
    rows = [("POINT (9 9)", {"size": 1.0}), (line, {"size": size}), ("POINT (1 8)", {"size": 2.0})]
    write_layer(tmp_path / "in.gpkg", rows, options=["SPATIAL_INDEX=NO"])
    message = avd("voronoi", "-weight", "size", "out.gpkg", "in.gpkg", status=1).stderr
    assert all(part in message for part in ["in.gpkg", "layer sites", "FID 2", naming])
    done = avd("voronoi", "-weight", "size", "-skipfailures", "-json", "out.gpkg", "in.gpkg")
    assert "skipped 1 bad row" in done.stderr and '"skipped": 1' in done.stdout
    assert column(tmp_path / "out.gpkg", "site_fid") == [1, 3]


def test_mistyped_names_list_those_that_exist(avd, tmp_path):
    three_sites(tmp_path / "in.gpkg")
    for words, listed in [(["-weight", "sise"], "name, size"), (["-select", "nme"], "name, size"),
                          (["-where", "sise > 1"], "name, size"), (["stes"], "are: sites")]:
        assert listed in avd("voronoi", "out.gpkg", "in.gpkg", *words, status=1).stderr
    assert not (tmp_path / "out.gpkg").exists()


def test_a_layer_without_a_crs_is_planar(avd, tmp_path):
    three_sites(tmp_path / "clean.gpkg")
    three_sites(tmp_path / "bare.shp", epsg=None)
    three_sites(tmp_path / "bare.gpkg", epsg=None)
    avd("voronoi", "a.gpkg", "clean.gpkg")
    assert ".prj" in avd("voronoi", "b.gpkg", "bare.shp").stderr
    avd("voronoi", "c.gpkg", "bare.gpkg")
    a, b, c = (column(tmp_path / f"{name}.gpkg", "shape") for name in "abc")
    assert a == b == c


def test_metres_under_a_lon_lat_crs_are_refused(avd, tmp_path):
    three_sites(tmp_path / "in.geojson", epsg=None)
    assert "-s_srs" in avd("voronoi", "out.gpkg", "in.geojson", status=1).stderr


def test_layers_in_different_crss_meet_in_the_first(avd, tmp_path):
    path = write_layer(tmp_path / "in.gpkg", [(CORNERS[0], {"size": 1})], name="own")
    write_layer(path, [(wkt, {"SIZE": 2.5}) for wkt in CORNERS[1:]], name="near")
    gdal.VectorTranslate(str(path), str(path), accessMode="update", layers=["near"],
                         layerName="far", dstSRS="EPSG:4326")
    avd("voronoi", "a.gpkg", path, "own", "near")
    avd("voronoi", "b.gpkg", path, "own", "far")
    assert column(tmp_path / "b.gpkg", "cell_area") == pytest.approx(
        column(tmp_path / "a.gpkg", "cell_area"))
    assert column(tmp_path / "b.gpkg", "size") == [1, 2.5, 2.5]


def test_lengths_and_areas_stay_in_feet(avd, tmp_path):
    write_layer(tmp_path / "in.shp", [("POINT (987000 212000)", {}), ("POINT (989000 212000)", {})],
                epsg=2263)
    avd("voronoi", "-maxdist", 100, "-tolerance", 0.01, "out.gpkg", "in.shp")
    assert column(tmp_path / "out.gpkg", "cell_area") == pytest.approx([math.pi * 1e4] * 2, 1e-3)


@pytest.mark.parametrize("encoding, keep_cpg, language, name", [
    ("CP1252", False, 0, "Zoë’s €"), ("CP1252", False, 87, "Zoë’s €"), ("UTF-8", False, 87, "Łódź"),
    ("CP1251", True, 0, "Пермь"), ("CP866", False, 38, "Пермь")])
def test_old_dbf_encodings_are_read(avd, tmp_path, encoding, keep_cpg, language, name):
    write_layer(tmp_path / "in.shp", [(wkt, {"name": name}) for wkt in CORNERS],
                options=[f"ENCODING={encoding}"])
    if not keep_cpg:
        (tmp_path / "in.cpg").unlink()
    with open(tmp_path / "in.dbf", "r+b") as table:
        table.seek(29)
        table.write(bytes([language]))
    avd("voronoi", "-where", f"name = '{name}'", "out.gpkg", "in.shp")
    assert column(tmp_path / "out.gpkg", "name") == [name] * 3


@pytest.mark.parametrize("folder", ["", "export/2026/"])
def test_a_zipped_shapefile_opens_by_the_archive_name(avd, tmp_path, folder):
    three_sites(tmp_path / "in.shp", options=["ENCODING=UTF-8"])
    with zipfile.ZipFile(tmp_path / "shops.zip", "w") as archive:
        archive.writestr("readme.txt", "Shops")
        for path in tmp_path.glob("in.*"):
            archive.write(path, folder + path.name)
            archive.writestr(f"__MACOSX/._{path.name}", "Finder's notes")
    avd("voronoi", "a.gpkg", "in.shp")
    avd("voronoi", "b.gpkg", "shops.zip")
    assert read_rows(tmp_path / "a.gpkg") == read_rows(tmp_path / "b.gpkg")


@pytest.mark.parametrize("damaged", ["in.shp", "in.dbf"])
def test_a_truncated_shapefile_is_an_error(avd, tmp_path, damaged):
    three_sites(tmp_path / "in.shp")
    (tmp_path / damaged).write_bytes((tmp_path / damaged).read_bytes()[:-20])
    assert "in.shp" in avd("voronoi", "out.gpkg", "in.shp", status=1).stderr


def test_types_nulls_and_text_arrive_unchanged(avd, tmp_path):
    values = {"text": " 'a\"; --\n=1 ", "blank": "", "whole": -7, "big": 2**60, "real": 0.1 + 0.2,
              "day": "2024/02/29", "time": "2024/02/29 12:30:45.5+00", "blob": b"\0\1\xff"}
    types = {"big": ogr.OFTInteger64, "day": ogr.OFTDate, "time": ogr.OFTDateTime,
             "blob": ogr.OFTBinary}
    source = write_layer(tmp_path / "in.gpkg",
                         [(CORNERS[0], values), (CORNERS[1], dict.fromkeys(values))], types=types)
    avd("voronoi", "out.gpkg", source)
    assert field_types(source).items() <= field_types(tmp_path / "out.gpkg").items()
    for name in values:
        assert column(tmp_path / "out.gpkg", name) == column(source, name)


def test_lists_arrive_unchanged(avd, tmp_path):
    values = {"tags": ["a", "", "c"], "counts": [1, 2, 3], "shares": [0.5]}
    types = {"tags": ogr.OFTStringList, "counts": ogr.OFTIntegerList, "shares": ogr.OFTRealList}
    write_layer(tmp_path / "in.geojson", [(wkt, values) for wkt in CORNERS], types=types)
    avd("voronoi", "out.geojson", "in.geojson")
    assert all(values.items() <= row.items() for row in read_rows(tmp_path / "out.geojson"))
