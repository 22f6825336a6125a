"""Destinations, styles, progress and cancelling."""
import os
import random
import shutil
import tempfile

import processing
import pytest
from maps import Log, check_neighbours_differ, column, memory, opened, rows, run
from qgis.core import (QgsProcessingException, QgsProcessingFeatureSourceDefinition,
                       QgsProcessingUtils, QgsVectorLayer)


def scattered(count):
    """The field id becomes a GeoJSON file's FID, in no order."""
    generator = random.Random(3)
    return memory([(f"POINT ({generator.random()} {generator.random()})", number)
                   for number in generator.sample(range(10 * count), count)], fields="field=id:int")


@pytest.mark.parametrize("output", ["TEMPORARY_OUTPUT", "a.gpkg", "a.shp", "a.geojson", "a.fgb",
                                    "ogr:dbname='a.gpkg' table=\"areas\" (geom)"])
def test_results_load_with_neighbours_in_different_colours(project, output):
    sites = scattered(60)
    processing.runAndLoadResults("avd:voronoi", {"INPUT": sites, "OUTPUT": output})
    result, = set(project.mapLayers().values()) - {sites}
    assert result.featureCount() == 60
    check_neighbours_differ(result)


@pytest.mark.parametrize("options", [(), ("-order", 2), ("-weight", "population")])
def test_the_commands_geopackage_opens_styled(command, sample, options):
    check_neighbours_differ(
        command("voronoi", sample("nl_towns.gpkg"), "-where", "population > 60000", *options))


def test_a_recipe_opens_styled_and_follows_its_source(tmp_path):
    (tmp_path / "stores.csv").write_text("x,y\n0,0\n900,0\n0,900\n")
    (tmp_path / "areas.avd").write_text("VERSION=1\nSOURCE=stores.csv\n")
    layer = opened(str(tmp_path / "areas.avd"))
    check_neighbours_differ(layer)
    (tmp_path / "stores.csv").write_text("x,y\n0,0\n900,0\n0,900\n800,800\n")
    layer.reload()
    assert len(rows(layer)) == 4


def test_other_layers_of_a_geopackage_stay_and_the_input_is_never_replaced(project, sample):
    shutil.copy(sample("nl_provinces.gpkg"), "all.gpkg")
    sites = project.addMapLayer(QgsVectorLayer("all.gpkg"))
    before, name = rows(sites), sites.dataProvider().subLayers()[0].split("!!::!!")[1]
    sites.selectByIds([1, 2, 3])
    chosen = QgsProcessingFeatureSourceDefinition(sites.id(), True)
    result = run("voronoi", INPUT=chosen, OUTPUT="all.gpkg")["OUTPUT"]
    assert column(result, "site_fid") == [1, 2, 3]
    with pytest.raises(QgsProcessingException, match="never replaced"):
        run("voronoi", INPUT=chosen, OUTPUT=f"ogr:dbname='all.gpkg' table=\"{name}\" (geom)")
    assert rows(f"all.gpkg|layername={name}") == before


@pytest.fixture
def long_job(tmp_path):
    """Parameters for a job of some seconds."""
    generator = random.Random(5)
    lines = (f"{generator.random() * 1e5},{generator.random() * 1e5},{1 + generator.random()}\n"
             for _ in range(20000))
    (tmp_path / "many.csv").write_text("x,y,size\n" + "".join(lines))
    return dict(INPUT=str(tmp_path / "many.csv"), WEIGHT="size", OUTPUT="out.gpkg")


def test_progress_rises_to_the_end(long_job):
    log = Log()
    run("voronoi", log, **long_job)
    assert log.steps == sorted(log.steps) and log.steps[-1] == 100
    assert any(0 < step < 100 for step in log.steps)


def test_cancelling_ends_the_run_and_leaves_the_destination(long_job, sample, tmp_path):
    run("voronoi", INPUT=sample("nl_capitals.shp"), OUTPUT="out.gpkg")
    before = (tmp_path / "out.gpkg").read_bytes()
    log = Log()
    log.progressChanged.connect(lambda step: step > 0 and log.cancel())
    assert run("voronoi", log, **long_job, ORDER=4) == {}
    assert 0 < log.steps[-1] < 100
    assert (tmp_path / "out.gpkg").read_bytes() == before
    assert sorted(os.listdir(tmp_path)) == ["many.csv", "out.gpkg"]


def test_a_run_needs_no_program_and_leaves_no_temporary_file(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", "")
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "missing"))
    before = os.listdir(QgsProcessingUtils.tempFolder())
    result = run("voronoi", INPUT=scattered(9), WITH=[0], OUTPUT="TEMPORARY_OUTPUT")
    assert [layer.providerType() for layer in result.values()] == ["memory", "memory"]
    assert os.listdir(QgsProcessingUtils.tempFolder()) == before and os.listdir(tmp_path) == []


@pytest.mark.parametrize("extension", ["gpkg", "shp", "geojson", "fgb", "sqlite"])
def test_files_hold_the_exact_result(sample, extension):
    parameters = dict(INPUT=sample("nl_capitals.shp"), T_SRS="EPSG:3035")
    expected = run("voronoi", **parameters)["OUTPUT"]
    for _ in range(2):
        written = opened(run("voronoi", **parameters, OUTPUT=f"a.{extension}")["OUTPUT"])
        for row, other in zip(written.getFeatures(), expected.getFeatures(), strict=True):
            assert row["name"] == other["name"]
            assert row["cell_area"] == pytest.approx(other["cell_area"], rel=1e-14)
            assert set(map(str, row.geometry().asMultiPolygon()[0][0])) == set(
                map(str, other.geometry().asMultiPolygon()[0][0]))


def test_a_geopackage_keeps_its_style_and_the_users_own_default():
    path = run("voronoi", INPUT=scattered(20), OUTPUT="a.gpkg")["OUTPUT"]
    check_neighbours_differ(path)
    opened(path).saveStyleToDatabase("mine", "", True, "")
    run("voronoi", INPUT=scattered(30), OUTPUT="a.gpkg")
    styles = rows(f"{path}|layername=layer_styles")
    assert {row["styleName"]: row["useAsDefault"] for row in styles} == {"avd": False, "mine": True}


def test_text_in_a_csv_file_is_no_formula(tmp_path):
    sites = memory([("POINT (0 0)", "=1+1"), ("POINT (9 9)", "-3")], fields="field=name:string")
    assert column(run("voronoi", INPUT=sites, OUTPUT="a.csv")["OUTPUT"], "name") == ["'=1+1", "-3"]


def test_a_destination_that_cannot_be_written_is_named():
    with pytest.raises(QgsProcessingException, match="Cannot write .*nowhere/a.gpkg"):
        run("voronoi", INPUT=scattered(3), OUTPUT="nowhere/a.gpkg")
