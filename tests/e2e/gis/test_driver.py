"""The GDAL driver, through GDAL's own programs. The command's results are the reference."""
import json
import pathlib
import re
import shutil
import sys
import zipfile

import pytest
from layers import read, write

STORED = pathlib.Path(__file__).parent / "stored"
CORNERS = [(0, 0), (10, 0), (0, 10), (10, 10)]


def exact(path, layer=0):
    return [dict(row, shape=row["shape"].ExportToWkb()) for row in read(path, layer)]


def open_options(*pairs):
    return [word for pair in pairs for word in ("-oo", pair)]


@pytest.fixture
def copied(program, tmp_path):
    """The rows that ogr2ogr copies from a source."""
    def run(source, *pairs):
        program("ogr2ogr", "copy.gpkg", source, *open_options(*pairs))
        return exact(tmp_path / "copy.gpkg")
    return run


@pytest.fixture
def written(avd, tmp_path):
    """The rows that the command writes."""
    def run(*arguments):
        avd("voronoi", "-overwrite", "own.gpkg", *arguments)
        return exact(tmp_path / "own.gpkg")
    return run


@pytest.fixture
def refusal(program):
    """The error with which a source fails to open."""
    return lambda source, *pairs: program("ogrinfo", "-ro", source, *open_options(*pairs),
                                          status=1).stderr


@pytest.mark.parametrize("source, pairs, words", [
    ("nl_capitals.shp", ["WEIGHT=population", "ORDER=2", "RANKED=YES"],
     "-weight population -order 2 -ranked"),
    ("nl_towns.gpkg", ["T_SRS=EPSG:4326", "SELECT=name"], "-t_srs EPSG:4326 -select name"),
    ("snow_pumps.shp", ["METRIC=manhattan", "ROTATE=29"], "-metric manhattan -rotate 29"),
    ("nl_capitals.shp", ["METRIC=karlsruhe", "CENTER=150000,450000", "CLIPDST=0,3e5,3e5,6e5"],
     "-metric karlsruhe -center 150000 450000 -clipdst 0 3e5 3e5 6e5")])
def test_results_equal_the_commands(copied, written, samples, source, pairs, words):
    assert copied(f"AVD:{samples / source}", *pairs) == written(samples / source, *words.split())


def test_demand_and_further_layers_equal_the_commands(copied, written, samples, tmp_path):
    sites, towns = samples / "nl_capitals.shp", samples / "nl_towns.gpkg"
    assert copied(f"AVD:{sites}", f"DEMAND={towns}", "WITH=edges,vertices,links") == written(
        sites, "-demand", towns, "-with", "edges,vertices,links")
    for layer in ("voronoi_edges", "voronoi_vertices", "voronoi_links"):
        assert exact(tmp_path / "copy.gpkg", layer) == exact(tmp_path / "own.gpkg", layer)


def test_every_option_of_the_command_is_an_open_option(avd, program):
    about_the_run = {"f", "overwrite", "update", "append", "dsco", "lco", "map", "json",
                     "progress", "q"}
    options = set(re.findall(r"^  -(\w+)", avd("voronoi", "--help").stdout, re.M)) - about_the_run
    listed = re.findall(r'<Option name="(\w+)".* description="\S',
                        program("ogrinfo", "--format", "AVD").stdout)
    assert set(listed) == {option.upper() for option in options} | {"LAYER"}


def test_layers_compete_and_keep_their_attributes(copied, written, tmp_path):
    write(tmp_path / "both.gpkg", CORNERS[:2], layer="ours", size=[1, 2], name=["Ærø", None])
    write(tmp_path / "both.gpkg", CORNERS[2:], layer="theirs", size=[0.5, 1.5])
    assert copied("AVD:both.gpkg", "LAYER=ours,theirs") == written("both.gpkg", "ours", "theirs")


def test_a_spreadsheet_with_a_field_called_fid_is_read_as_by_the_command(copied, written, tmp_path):
    text = "Stores\n\nfid;Name;Lon;Lat\n7;Café;5,1;52,1\n7;Bäcker;5,3;52,2\n9;Kiosk;5,2;52,4\n"
    (tmp_path / "stores.csv").write_text(text, encoding="utf-16")
    rows = copied("AVD:stores.csv")
    assert [row["Name"] for row in rows] == ["Café", "Bäcker", "Kiosk"]
    assert rows == written("stores.csv")


def test_sources_and_recipes_are_read_from_archives(copied, written, samples, tmp_path):
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        for part in samples.glob("nl_capitals.*"):
            archive.write(part, part.name)
        archive.writestr("inner.avd", "VERSION=1\nSOURCE=nl_capitals.shp\n")
    (tmp_path / "below").mkdir()
    (tmp_path / "below/outer.avd").write_text("VERSION=1\nSOURCE=/vsizip/../all.zip\n")
    expected = written(samples / "nl_capitals.shp")
    for source in ("AVD:/vsizip/all.zip/nl_capitals.shp", "AVD:all.zip",
                   "/vsizip/all.zip/inner.avd", "below/outer.avd"):
        assert copied(source) == expected, source


QUESTIONS = """
import json, sys
from osgeo import ogr
source = ogr.Open(sys.argv[1])
layer = source.GetLayer(0)
def fids():
    return [layer.GetFeatureCount(), sorted(row.GetFID() for row in layer)]
answers = {"extent": layer.GetExtent(), "all": fids()}
layer.SetNextByIndex(40)
answers["41st"] = layer.GetNextFeature().GetFID()
layer.SetAttributeFilter("population > 50000")
answers["large"] = fids()
layer.SetSpatialFilter(ogr.CreateGeometryFromWkt("POLYGON((9e4 4e5,2e5 4e5,9e4 5e5,9e4 4e5))"))
answers["large and inside"] = fids()
answers["by FID"] = [row and row["name"] for row in map(layer.GetFeature, (1, 900, 0, 10**6))]
layer.SetAttributeFilter(None)
answers["inside"] = fids()
print(json.dumps(answers))
"""


def test_filters_counts_extent_and_fids_answer_as_a_geopackage_does(avd, program, samples):
    avd("voronoi", "own.gpkg", samples / "nl_towns.gpkg")
    ours, theirs = (json.loads(program(sys.executable, "-c", QUESTIONS, source).stdout)
                    for source in (f"AVD:{samples}/nl_towns.gpkg", "own.gpkg"))
    assert ours.pop("extent") == pytest.approx(theirs.pop("extent"), rel=1e-12)
    assert ours == theirs
    assert 0 < ours["large and inside"][0] < ours["large"][0] < ours["all"][0]


def test_a_result_can_go_into_the_geopackage_of_its_source(program, tmp_path):
    write(tmp_path / "all.gpkg", CORNERS)
    program("ogr2ogr", "-update", "all.gpkg", "AVD:all.gpkg")
    assert len(read(tmp_path / "all.gpkg", "voronoi")) == len(read(tmp_path / "all.gpkg", "sites"))


def test_errors_name_the_open_option_and_the_row(refusal, tmp_path):
    write(tmp_path / "in.gpkg", CORNERS, size=[1, 2, -3, 4])
    assert "ERROR 1: DECAY needs WEIGHT" in refusal("AVD:in.gpkg", "DECAY=2")
    assert "no open option WEIGTH" in refusal("AVD:in.gpkg", "WEIGTH=size")
    assert re.search("FID 3.*size.*SKIPFAILURES", refusal("AVD:in.gpkg", "WEIGHT=size"))
    assert "cannot open none.shp" in refusal("AVD:none.shp")
    write(tmp_path / "in.gpkg", CORNERS, layer="more")
    assert "name them with LAYER. Its layers are: sites, more" in refusal("AVD:in.gpkg")


def test_warnings_arrive_as_gdal_warnings(program, tmp_path):
    write(tmp_path / "in.gpkg", CORNERS, size=[1, 2, -3, 4])
    done = program("ogrinfo", "-ro", "-al", "-so", "AVD:in.gpkg",
                   *open_options("WEIGHT=size", "SKIPFAILURES=YES"))
    assert re.match("Warning 1: .*skipped 1", done.stderr) and "Feature Count: 3" in done.stdout


def test_a_diagram_cannot_be_opened_for_writing(program, tmp_path):
    write(tmp_path / "in.gpkg", CORNERS)
    script = "from osgeo import gdal; assert not gdal.OpenEx('AVD:in.gpkg', gdal.OF_UPDATE)"
    assert "read-only" in program(sys.executable, "-c", script).stderr


def test_a_diagram_that_is_still_open_at_exit_is_closed_once(program, tmp_path):
    write(tmp_path / "in.gpkg", CORNERS)
    program(sys.executable, "-c", "from osgeo import gdal\n"
            "for _ in range(9): gdal.OpenEx('AVD:in.gpkg').this.disown()\n"
            "gdal.GDALDestroyDriverManager()")


def test_the_stored_recipe_of_version_1_keeps_its_meaning(copied, written, samples, tmp_path):
    assert copied(STORED / "version1.avd") == written(
        samples / "nl_capitals.shp", *"-weight population -decay 2 -metric lp -p 3 -rotate 20 "
        "-select name,population -tolerance 50 -t_srs EPSG:3035".split(),
        "-where", "name <> 'Assen'", "-clipdst", samples / "nl_provinces.gpkg",
        "-clipdstwhere", "name <> 'Zeeland'")
    assert read(tmp_path / "copy.gpkg", "trading_areas")


def test_a_recipe_moves_with_its_source_and_shows_it_as_it_now_is(copied, tmp_path):
    (tmp_path / "old").mkdir()
    (tmp_path / "old/areas.avd").write_text("VERSION=1\nSOURCE=in.csv\nWHERE=@open.sql\n")
    (tmp_path / "old/open.sql").write_text("x < 50")
    (tmp_path / "old/in.csv").write_text("x,y\n0,0\n1,1\n99,0\n")
    (tmp_path / "in.csv").write_text("x,y\n0,0\n")
    assert len(copied("old/areas.avd")) == 2
    shutil.move(tmp_path / "old", tmp_path / "new")
    (tmp_path / "new/in.csv").write_text("x,y\n0,0\n1,1\n2,0\n")
    assert len(copied("new/areas.avd")) == 3


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_recipe_may_come_from_notepad(copied, tmp_path, encoding):
    write(tmp_path / "cafés.gpkg", CORNERS)
    text = "# Map\r\n\r\n version = 1\r\nSource = cafés.gpkg \r\nclipdst=POLYGON((0 0,4 0,0 4,0 0))"
    (tmp_path / "AREAS.AVD").write_bytes(text.encode(encoding))
    assert [row["cell_area"] for row in copied("AREAS.AVD")] == [8]


def test_open_options_override_a_recipe(copied, written, tmp_path):
    write(tmp_path / "in.gpkg", CORNERS, layer="first")
    write(tmp_path / "in.gpkg", CORNERS[:3], layer="second")
    (tmp_path / "a.avd").write_text("VERSION=1\nSOURCE=in.gpkg\nLAYER=first\nORDER=2\n")
    assert copied("a.avd", "LAYER=second") == written("in.gpkg", "second", "-order", 2)


@pytest.mark.parametrize("text, complaint", [
    ("VERSION=2\nNOVELTY=1\nSOURCE=in.gpkg", "line 1: the recipe has version 2"),
    ("VERSION=1.5\nSOURCE=in.gpkg", "whole number"),
    ("SOURCE=in.gpkg", "starts with VERSION=1"),
    ("", "names no source"),
    ("VERSION=1\nSOURCE=in.gpkg\n\nWEIGTH=a", "line 4: unknown key WEIGTH; did you mean WEIGHT?"),
    ("VERSION=1\nSOURCE=in.gpkg\nOVERWRITE=YES", "unknown key OVERWRITE"),
    ("VERSION=1\nSOURCE=in.gpkg\nORDER=2\norder=3", "given twice"),
    ("VERSION=1\nSOURCE=in.gpkg\nFARTHEST", "is not KEY=VALUE"),
    ("VERSION=1\nSOURCE=in.gpkg\nORDER=two", "line 3: ORDER must be a whole number"),
    ("VERSION=1\nSOURCE=a.avd", "a.avd refers to itself"),
    ("VERSION=1\nSOURCE=b.avd", "a.avd refers to itself"),
    ("VERSION=1\nSOURCE=c.vrt", "a.avd refers to itself"),
    ("VERSION=1\nSOURCE=in.gpkg\nCLIPDST=./a.avd", "a.avd refers to itself")])
def test_a_faulty_recipe_is_refused_by_name(refusal, tmp_path, text, complaint):
    write(tmp_path / "in.gpkg", CORNERS)
    (tmp_path / "a.avd").write_text(text)
    (tmp_path / "b.avd").write_text("VERSION=1\nSOURCE=a.avd")
    (tmp_path / "c.vrt").write_text(
        '<OGRVRTDataSource><OGRVRTLayer name="voronoi"><SrcDataSource relativeToVRT="1">a.avd'
        "</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>")
    assert complaint in refusal("a.avd")
