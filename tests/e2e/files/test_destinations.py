"""What each format gets, and what is already at the destination."""
import csv
import sqlite3
import subprocess
import zipfile

import pytest
from osgeo import gdal, ogr

from layer_files import CORNERS, column, many_sites, read_rows, snapshot, three_sites, write_layer


def points_of(path):
    regions = [ogr.ForceToMultiPolygon(ogr.CreateGeometryFromWkb(shape))
               for shape in column(path, "shape")]
    return [{point for polygon in region for ring in polygon for point in ring.GetPoints()}
            for region in regions]


@pytest.fixture
def sites(tmp_path):
    return three_sites(tmp_path / "sites.gpkg")


@pytest.mark.parametrize("suffix", [".shp", ".geojson", ".fgb"])
def test_each_format_is_read_like_a_geopackage(avd, sites, tmp_path, suffix):
    options = {".shp": ["ENCODING=UTF-8"], ".fgb": ["SPATIAL_INDEX=NO"]}.get(suffix, [])
    avd("voronoi", "-weight", "size", "a.gpkg", sites)
    other = three_sites(tmp_path / f"other{suffix}", options=options)
    avd("voronoi", "-weight", "size", "b.gpkg", other)
    for name in ["name", "size", "shape"]:
        assert column(tmp_path / "a.gpkg", name) == column(tmp_path / "b.gpkg", name)


def test_every_bit_of_every_coordinate_arrives_in_order(avd, tmp_path):
    places = ["1e-9 3e-9", "0.30000000000000004 2e-9", "1e-3 0.19999999999999", "-0.7 0.1"]
    source = write_layer(tmp_path / "in.gpkg",
                         [(f"POINT ({place})", {"name": "Łódź"}) for place in places])
    avd("voronoi", "out.gpkg", source)
    for name in ["out.shp", "out.shp.zip", "out.geojson", "out.fgb", "out.csv", "out.tsv"]:
        assert not avd("voronoi", name, source).stderr
        assert points_of(tmp_path / name) == points_of(tmp_path / "out.gpkg"), name
        assert column(tmp_path / name, "name") == ["Łódź"] * 4


def test_clashing_names_get_a_suffix_and_a_warning(avd, tmp_path):
    values = {"fid": 7, "fid_1": 8, "geom": "x", "CELL_AREA": 1.5, "site_fid": 9}
    write_layer(tmp_path / "in.geojson", [(wkt, values) for wkt in CORNERS])
    assert "fid as fid_2" in avd("voronoi", "out.gpkg", "in.geojson").stderr
    row = read_rows(tmp_path / "out.gpkg")[2]
    assert row.items() >= {"site_fid": 2, "fid_2": 7, "fid_1": 8, "geom_1": "x",
                           "CELL_AREA_1": 1.5, "site_fid_1": 9}.items()


def test_a_shapefile_gets_short_names_and_warns_of_what_it_cannot_hold(avd, tmp_path):
    values = {"population_2020": 1, "population_2021": 2, "überlänge": 1e15, "note": "é" * 200,
              "seen": "2024/02/29 12:30:45"}
    write_layer(tmp_path / "in.gpkg", [(wkt, values) for wkt in CORNERS],
                types={"seen": ogr.OFTDateTime})
    warnings = avd("voronoi", "out.shp", "in.gpkg").stderr
    assert "population_2021 as populati_1" in warnings and "cut 3 text values" in warnings
    assert read_rows(tmp_path / "out.shp")[0].items() >= {
        "population": 1, "populati_1": 2, "überläng": 1e15, "note": "é" * 127,
        "seen": "2024/02/29 12:30:45"}.items()


def test_site_fids_are_never_cut(avd, tmp_path):
    many_sites(tmp_path / "in.gpkg", 100)
    avd("voronoi", "-order", 60, "-clipdst", 55e4, 575e4, 551e3, 5751e3, "a.shp", "in.gpkg")
    assert {len(fids.split(",")) for fids in column(tmp_path / "a.shp", "site_fids")} == {60}
    message = avd("voronoi", "-order", 99, "b.shp", "in.gpkg", status=1).stderr
    assert "site_fids" in message and "GeoPackage" in message
    assert not list(tmp_path.glob("*b*shp*"))


def test_formulas_stay_text(avd, tmp_path):
    texts = ["=1+1", " @SUM(A1)", "-5", "of:=1+1", 'a,"b"\nc']
    write_layer(tmp_path / "in.gpkg",
                [(f"POINT ({i} {i * i})", {"=name": text}) for i, text in enumerate(texts)])
    assert "apostrophe before 2" in avd("voronoi", "out.csv", "in.gpkg").stderr
    with open(tmp_path / "out.csv", newline="") as table:
        written = [row["'=name"] for row in csv.DictReader(table)]
    assert written == ["'=1+1", "' @SUM(A1)", *texts[2:]]
    avd("voronoi", "out.xlsx", "in.gpkg")
    assert column(tmp_path / "out.xlsx", "=name") == texts
    assert b"<f>" not in zipfile.ZipFile(tmp_path / "out.xlsx").read("xl/worksheets/sheet1.xml")
    avd("voronoi", "out.ods", "in.gpkg")
    assert b"table:formula" not in zipfile.ZipFile(tmp_path / "out.ods").read("content.xml")


@pytest.mark.parametrize("count", [2, 51, 52, 3000])
def test_the_spatial_index_is_sound_and_follows_edits(avd, tmp_path, count):
    name = """it's "$t"; --"""
    avd("voronoi", "-nln", name, "out.gpkg", many_sites(tmp_path / "in.gpkg", count))
    dataset = ogr.Open(str(tmp_path / "out.gpkg"), 1)
    layer = dataset.GetLayer(name)
    assert layer.TestCapability(ogr.OLCFastSpatialFilter)
    moved = layer.GetFeature(1)
    moved.SetGeometry(ogr.CreateGeometryFromWkt("MULTIPOLYGON (((0 0,1 0,0 1,0 0)))"))
    layer.SetFeature(moved)
    layer.DeleteFeature(2)
    boxes = {row.GetFID(): row.geometry().GetEnvelope() for row in layer}
    dataset = layer = None
    index = f"rtree_{name}_geom"
    database = sqlite3.connect(tmp_path / "out.gpkg")
    assert database.execute("SELECT rtreecheck(?)", [index]).fetchone() == ("ok",)
    stored = database.execute('SELECT * FROM "%s"' % index.replace('"', '""')).fetchall()
    assert len(stored) == len(boxes)
    for fid, *box in stored:
        assert box == pytest.approx(boxes[fid], abs=1)
        assert box[0] <= boxes[fid][0] and box[1] >= boxes[fid][1]


@pytest.mark.parametrize("name", ["out.gpkg", "out.shp", "out.geojson", "out.fgb", "out.csv"])
def test_an_existing_result_needs_overwrite_or_append(avd, sites, tmp_path, name):
    avd("voronoi", name, sites)
    before = snapshot(tmp_path)
    assert "-overwrite" in avd("voronoi", name, sites, status=1).stderr
    assert "-overwrite" in avd("voronoi", "-update", name, sites, status=1).stderr
    assert snapshot(tmp_path) == before
    avd("voronoi", "-overwrite", "-where", "size > 1", name, sites)
    avd("voronoi", "-append", name, sites)
    assert sorted(column(tmp_path / name, "name")) == ["Bea", "Cas", "Cas", "Zoë", "Zoë"]
    assert all(column(tmp_path / name, "shape"))
    assert snapshot(tmp_path).keys() == before.keys()


def test_appending_in_another_crs_is_refused(avd, sites):
    avd("voronoi", "-a_srs", "EPSG:32632", "out.gpkg", sites)
    assert "-t_srs" in avd("voronoi", "-append", "out.gpkg", sites, status=1).stderr


def test_overwriting_a_shapefile_removes_its_stale_companions(avd, sites, tmp_path):
    avd("voronoi", "-lco", "SPATIAL_INDEX=YES", "out.shp", sites)
    (tmp_path / "out.qml").write_text("a style")
    avd("voronoi", "-overwrite", "out.shp", three_sites(tmp_path / "bare.gpkg", epsg=None))
    assert {path.suffix for path in tmp_path.glob("out.*")} == {
        ".shp", ".shx", ".dbf", ".cpg", ".qml"}


def test_a_result_can_join_its_source_but_never_replace_it(avd, sites, tmp_path):
    original = read_rows(sites, "sites")
    (tmp_path / "link.gpkg").symlink_to(sites)
    sites.chmod(0o640)
    avd("voronoi", "-update", "link.gpkg", sites)
    avd("voronoi", "-overwrite", sites, sites, "sites")
    assert read_rows(sites, "sites") == original and len(read_rows(sites, "voronoi")) == 3
    assert (tmp_path / "link.gpkg").is_symlink() and sites.stat().st_mode & 0o777 == 0o640
    three_sites(tmp_path / "in.shp")
    (tmp_path / "in.vrt").write_text(
        '<OGRVRTDataSource><OGRVRTLayer name="view"><SrcDataSource>sites.gpkg</SrcDataSource>'
        '<SrcLayer>sites</SrcLayer></OGRVRTLayer></OGRVRTDataSource>')
    before = snapshot(tmp_path)
    for words in [("-nln", "SITES", "link.gpkg", sites, "sites"),
                  ("-nln", "sites", sites, sites, "-sql", "SELECT * FROM sites"),
                  ("-nln", "sites", sites, "in.vrt"),
                  ("-clipdst", sites, "-clipdstlayer", "voronoi", sites, "in.shp"),
                  ("./in.shp", "in.shp"), ("-nln", "in", ".", "in.shp"),
                  ("in.dbf", "in.shp")]:
        assert "is a source" in avd("voronoi", "-overwrite", *words, status=1).stderr, words
    assert snapshot(tmp_path) == before


def test_what_cannot_be_updated_is_left_alone(avd, sites, tmp_path):
    (tmp_path / "notes.gpkg").write_text("not a database")
    gdal.VectorTranslate(str(tmp_path / "book.xlsx"), str(sites), layerName="budget")
    (tmp_path / "folder.geojson").mkdir()
    (tmp_path / "folder.geojson/keep").write_text("me")
    before = snapshot(tmp_path)
    for name in ["notes.gpkg", "book.xlsx", "folder.geojson", "missing/out.gpkg"]:
        assert name in avd("voronoi", "-overwrite", name, sites, status=1).stderr
    assert snapshot(tmp_path) == before


def test_a_geopackage_that_another_program_has_open_is_changed_in_place(avd, sites):
    other = sqlite3.connect(sites, isolation_level=None)
    other.execute("PRAGMA journal_mode = WAL")
    other.execute("CREATE TABLE unsaved AS SELECT 42")
    avd("voronoi", "-update", sites, sites, "sites")
    assert other.execute("SELECT count(*) FROM voronoi").fetchone() == (3,)
    other.close()
    assert sqlite3.connect(sites).execute("SELECT * FROM unsaved").fetchone() == (42,)


def test_runs_that_add_layers_at_once_all_arrive(command, sites):
    runs = [subprocess.Popen([command, "voronoi", "-update", "-nln", name, sites, sites, "sites"])
            for name in "abcd"]
    assert [run.wait() for run in runs] == [0] * 4
    assert [len(read_rows(sites, name)) for name in "abcd"] == [3] * 4


def test_streams_folders_and_free_names(avd, sites, tmp_path):
    for stream in ["/vsistdout/", "/dev/stdout"]:
        assert avd("voronoi", "-f", "CSV", stream, sites).stdout.count("MULTIPOLYGON") == 3
    avd("voronoi", "-f", "ESRI Shapefile", "folder", sites)
    avd("voronoi", "-nln", "second", "folder", sites)
    assert read_rows(tmp_path / "folder/voronoi.shp") == read_rows(tmp_path / "folder/second.shp")
    avd("voronoi", "-overwrite", "-select", "name", "folder/second.shp", "folder", "voronoi")
    avd("voronoi", "-f", "CSV", "out.txt", sites)
    assert (tmp_path / "out.txt").read_text().startswith("WKT,site_fid,")
    assert "-f" in avd("voronoi", "out.xyzzy", sites, status=2).stderr
