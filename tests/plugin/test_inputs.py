"""Layers as QGIS has them reach the job unchanged."""
import math
import os
import pathlib
import random

import processing
import pytest
from maps import Log, column, memory, opened, rows, run
from qgis.core import (QgsCoordinateReferenceSystem, QgsFeature, QgsField, QgsGeometry,
                       QgsProcessingException, QgsProcessingFeatureSourceDefinition, QgsVectorLayer)
from qgis.PyQt.QtCore import QDate, QVariant

STORES = [("POINT (0 0)", 1.0), ("POINT (100 0)", 2.0), ("POINT (0 100)", 3.0)]


def test_a_file_gives_what_the_command_gives(command, sample):
    sites, outline = sample("nl_capitals.shp"), sample("nl_outline.shp")
    result = run("voronoi", INPUT=sites, WEIGHT="population", DECAY=2, CLIPDST=outline)
    assert rows(result["OUTPUT"]) == rows(
        command("voronoi", sites, "-weight", "population", "-decay", 2, "-clipdst", outline))


@pytest.mark.parametrize("name", ["nl_capitals.shp", "nl_towns.gpkg"])
def test_selected_features_keep_their_ids_and_fields(command, project, sample, name):
    layer = project.addMapLayer(QgsVectorLayer(sample(name)))
    layer.selectByExpression("population > 150000")
    result = run("voronoi", INPUT=QgsProcessingFeatureSourceDefinition(layer.id(), True))
    assert sorted(column(result["OUTPUT"], "site_fid")) == sorted(layer.selectedFeatureIds())
    assert rows(result["OUTPUT"]) == rows(
        command("voronoi", sample(name), "-where", "population > 150000"))


def test_a_memory_layer_keeps_types_nulls_and_text():
    fields = "field=name:string&field=opened:date&field=staff:long&field=geom:string&field=fid:int"
    values = [["Café \"'☃", QDate(2020, 2, 29), 2**40, "a", 7], [None, None, None, "b", 7]]
    layer = memory([("POINT (0 0)", *values[0]), ("POINT (9 9)", *values[1])], fields=fields)
    result = rows(run("voronoi", INPUT=layer)["OUTPUT"])
    assert [[row[name] for name in ("name", "opened", "staff", "geom_1", "fid_1")]
            for row in result] == values


def test_filters_unsaved_edits_and_virtual_fields_count(project, sample):
    layer = project.addMapLayer(QgsVectorLayer(sample("nl_capitals.shp")))
    layer.setSubsetString("name LIKE 'A%'")
    assert sorted(column(run("voronoi", INPUT=layer)["OUTPUT"], "name")) == ["Arnhem", "Assen"]

    layer = memory(STORES)
    layer.startEditing()
    added = QgsFeature(layer.fields())
    added.setGeometry(QgsGeometry.fromWkt("POINT (100 100)"))
    added.setAttributes([4.0])
    layer.addFeature(added)
    layer.addExpressionField("size * size", QgsField("squared", QVariant.Double))
    result = run("voronoi", INPUT=layer, WEIGHT="squared")["OUTPUT"]
    assert {row["site_fid"]: row["squared"] for row in rows(result)} == {
        feature.id(): feature["size"] ** 2 for feature in layer.getFeatures()}


def test_a_crs_that_was_set_in_qgis_counts(sample):
    layer = QgsVectorLayer(sample("snow_pumps.shp"))
    layer.setCrs(QgsCoordinateReferenceSystem("EPSG:3395"))
    assert run("voronoi", INPUT=layer)["OUTPUT"].crs().authid() == "EPSG:3395"


@pytest.mark.parametrize("encoding", ["cp1252", "utf-16"])
def test_a_spreadsheet_is_read_as_by_the_command(command, tmp_path, encoding):
    table = tmp_path / "stores.csv"
    table.write_bytes("Name;Lon;Lat;Size\nCafé;5,1;52,1;2\nKiosk;5,3;52,2;1\n".encode(encoding))
    result = run("voronoi", INPUT=str(table), WEIGHT="Size")["OUTPUT"]
    assert column(result, "Name") == ["Café", "Kiosk"] and result.crs().authid() == "EPSG:4326"
    assert rows(result) == rows(command("voronoi", table, "-weight", "Size"))


def test_a_filtered_table_gives_the_rows_that_qgis_shows(tmp_path):
    (tmp_path / "stores.csv").write_text("x,y\n0,0\n5,5\n9,0\n")
    result = run("voronoi", INPUT=f"{tmp_path}/stores.csv|subset=x <> '5'")["OUTPUT"]
    assert column(result, "site_fid") == [1, 3]


@pytest.mark.parametrize("text, complaint", [
    ("Long Term Beds,Latitude\n12,41\n", "no columns called lon and lat"),
    ("stop_lon,stop_lat,door_lon,door_lat\n1,2,3,4\n", "stop_lon, door_lon, stop_lat, door_lat"),
    ("x;y;size\n0;0;1.200\n9;9;300\n", "FID 1, field size: '1.200' may be 1200 or 1.2"),
    ("x,y,size\n0,0,1\n9,,2\n", "FID 2: in y, the value is null"),
    ("x,y,size\n0,0,1\n9,5,9,2\n", "row 2 has more cells")])
def test_a_table_that_is_not_plain_is_refused(tmp_path, monkeypatch, text, complaint):
    monkeypatch.setenv("PATH", "")
    (tmp_path / "stores.csv").write_text(text)
    with pytest.raises(QgsProcessingException, match=complaint):
        run("voronoi", INPUT=str(tmp_path / "stores.csv"), WEIGHT="size")


@pytest.mark.parametrize("header, crs", [("Breitengrad;Längengrad", "EPSG:4326"),
                                         ("Hochwert;Rechtswert", "")])
def test_an_installed_command_reads_other_tables(tmp_path, monkeypatch, command, header, crs):
    monkeypatch.setenv("PATH", str(pathlib.Path(os.environ["AVD_LIBRARY"]).parents[1] / "bin"))
    table = tmp_path / "stores.csv"
    text = f"Filialen\n\nName;{header};Size\nA;52,1;5,1;2\nB;52,2;5,3;1\n\nC;52,3;5,2;1\n"
    table.write_text(text)
    result = run("voronoi", INPUT=str(table), WEIGHT="Size")["OUTPUT"]
    assert column(result, "Name") == ["A", "B", "C"] and result.crs().authid() == crs
    assert rows(result) == rows(command("voronoi", table, "-weight", "Size"))
    table.write_text(text.replace("B;52,2;5,3", "B;;"))
    with pytest.raises(QgsProcessingException, match="no geometry .FID 2"):
        run("voronoi", INPUT=str(table))


def test_curves_heights_and_missing_geometry_are_taken_as_by_the_command(command):
    layer = memory([("CIRCULARSTRING Z (0 0 1,50 50 1,100 0 1)", 1), ("", 1),
                    ("CIRCULARSTRING Z (0 90 1,50 99 1,100 90 1)", 1)], "CircularStringZ")
    log = Log()
    found = column(run("voronoi", log, INPUT=layer, EXTENT="0,100,0,100")["OUTPUT"], "cell_area")
    assert log.warnings == ["Stores: skipped 1 row with no geometry (FID 2)"]
    saved = processing.run("native:savefeatures", {"INPUT": layer, "OUTPUT": "a.gpkg"})["OUTPUT"]
    assert found == pytest.approx(
        column(command("voronoi", saved, "-clipdst", 0, 0, 100, 100), "cell_area"), rel=1e-3)


def test_no_region_is_lost_at_the_edge_of_a_datum_shift():
    generator = random.Random(1)
    sites = memory([(f"POINT ({generator.uniform(-1.007, -0.993)} "
                     f"{generator.uniform(49.7855, 49.7945)})", 1) for _ in range(500)],
                   crs="EPSG:4326")
    assert run("voronoi", INPUT=sites, T_SRS="EPSG:27700")["OUTPUT"].featureCount() == 500


@pytest.mark.parametrize("parameters, words", [
    (dict(METRIC=1), "-metric manhattan"), (dict(T_SRS="EPSG:3857"), "-t_srs EPSG:3857")])
def test_the_antimeridian_is_crossed_as_by_the_command(command, tmp_path, parameters, words):
    (tmp_path / "fiji.csv").write_text("lon,lat\n178.4,-18.1\n179.9,-16.9\n-178.8,-18.2\n")
    found = run("voronoi", INPUT=str(tmp_path / "fiji.csv"), **parameters)["OUTPUT"]
    own = opened(command("voronoi", tmp_path / "fiji.csv", *words.split()))
    for row, other in zip(found.getFeatures(), own.getFeatures(), strict=True):
        assert row.geometry().symDifference(other.geometry()).area() <= 1e-6 * row.geometry().area()


def test_invalid_polygons_are_repaired_with_a_warning():
    layer = memory([("POLYGON ((0 0,4 4,4 0,0 4,0 0))", 1), ("POLYGON ((9 0,9 4,7 2,9 0))", 1)],
                   "Polygon")
    log = Log()
    assert len(rows(run("voronoi", log, INPUT=layer)["OUTPUT"])) == 2
    assert len(log.warnings) == 1 and log.warnings[0].startswith("Stores: repaired 1")


def test_a_bad_row_is_named_in_the_words_of_the_dialog():
    layer = memory([*STORES, ("POINT (50 50)", -1.0)])
    with pytest.raises(QgsProcessingException, match="^Stores, FID 4.*size.*“Skip bad rows”"):
        run("voronoi", INPUT=layer, WEIGHT="size")
    assert len(rows(run("voronoi", INPUT=layer, WEIGHT="size", SKIPFAILURES=True)["OUTPUT"])) == 3
    with pytest.raises(QgsProcessingException, match="^“Distance decay” needs “Weight”$"):
        run("voronoi", INPUT=layer, DECAY=2)


@pytest.mark.parametrize("crs, place, extent, metre", [
    ("EPSG:28992", "155000 463000", "154000,156000,462000,464000", 1),
    ("EPSG:2263", "990000 200000", "989000,991000,199000,201000", 3937 / 1200),
    ("EPSG:2136", "990000 200000", "989000,991000,199000,201000", 1 / 0.3047997),  # Gold Coast feet
    ("EPSG:3167", "20000 20000", "19990,20010,19990,20010", 1 / 20.116756),  # chains
    ("EPSG:4326", "5 52", "4.99,5.01,51.99,52.01", 1)])
def test_distances_are_metres_in_any_crs(crs, place, extent, metre):
    result = run("voronoi", INPUT=memory([(f"POINT ({place})", 1)], crs=crs), MAXDIST=100,
                 TOLERANCE=0.01, EXTENT=f"{extent} [{crs}]")["OUTPUT"]
    assert column(result, "cell_area") == [pytest.approx(math.pi * (100 * metre) ** 2, rel=2e-3)]
