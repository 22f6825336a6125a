"""The styles in a GeoPackage as rows of a table. The tests in tests/qgis look at their colours."""
import contextlib
import re
import sqlite3

from layers import read, write

SITES = [(0, 0), (10, 0), (0, 10)]


def query(path, statement):
    with contextlib.closing(sqlite3.connect(path, isolation_level=None)) as database:
        return database.execute(statement).fetchall()


def styles(path):
    return query(path, "SELECT f_table_name, styleName, useAsDefault FROM layer_styles ORDER BY id")


def letters(path):
    (text,), = query(path, "SELECT styleQML FROM layer_styles WHERE styleName = 'avd'")
    return re.search(r"substr\('(\w*)'", text)[1]


def test_each_layer_has_one_style_however_often_it_is_written(avd, tmp_path):
    write(tmp_path / "in.gpkg", SITES)
    odd = 'Joe\'s "areas"'
    for name in ("plain", odd, "plain", odd):
        avd("voronoi", "-overwrite", "-nln", name, "out.gpkg", "in.gpkg")
    assert styles(tmp_path / "out.gpkg") == [("plain", "avd", 1), (odd, "avd", 1)]


def test_a_default_that_the_user_saved_stays_the_default(avd, tmp_path):
    write(tmp_path / "in.gpkg", SITES)
    avd("voronoi", "out.gpkg", "in.gpkg")
    query(tmp_path / "out.gpkg", "UPDATE layer_styles SET styleName = 'mine'")
    avd("voronoi", "-overwrite", "out.gpkg", "in.gpkg")
    assert styles(tmp_path / "out.gpkg") == [("voronoi", "mine", 1), ("voronoi", "avd", 0)]


def test_appended_rows_are_coloured_and_earlier_ones_keep_their_colours(avd, tmp_path):
    write(tmp_path / "in.gpkg", SITES)
    avd("voronoi", "out.gpkg", "in.gpkg")
    first = letters(tmp_path / "out.gpkg")
    avd("voronoi", "-append", "out.gpkg", "in.gpkg")
    assert len(set(first)) == 3 and letters(tmp_path / "out.gpkg") == first * 2


def test_styles_can_be_left_out(avd, tmp_path):
    write(tmp_path / "in.gpkg", SITES)
    avd("voronoi", "--config", "AVD_STYLE", "NO", "out.gpkg", "in.gpkg")
    assert query(tmp_path / "out.gpkg", "SELECT table_name FROM gpkg_contents") == [("voronoi",)]


def test_another_table_of_that_name_is_left_alone(avd, tmp_path):
    write(tmp_path / "all.gpkg", SITES, layer="layer_styles")
    avd("voronoi", "-update", "all.gpkg", "all.gpkg")
    assert len(read(tmp_path / "all.gpkg", "layer_styles")) == len(SITES)
