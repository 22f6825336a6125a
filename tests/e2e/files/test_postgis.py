"""PostGIS as source and destination, in a cluster of the test's own that has only a socket."""
import os
import pathlib
import shutil
import signal
import subprocess
import tempfile

import pytest
from osgeo import gdal, ogr

from layer_files import CORNERS, column, many_sites, read_rows, three_sites, write_layer

SERVERS = [pathlib.Path("/usr/lib/postgresql", path.parents[1].name, "bin") for path in
           pathlib.Path("/usr/share/postgresql").glob("*/extension/postgis.control")]
pytestmark = pytest.mark.skipif(not SERVERS, reason="PostGIS is not installed")


@pytest.fixture(scope="module")
def database():
    # A socket's path must be short, and the server refuses to run as root.
    home = tempfile.mkdtemp(prefix="avd-pg-")
    user = "nobody" if os.geteuid() == 0 else None
    if user:
        shutil.chown(home, user)

    def run(program, *words):
        subprocess.run([SERVERS[0] / program, "-D", f"{home}/data", *words], user=user,
                       cwd=home, check=True, stdout=subprocess.DEVNULL)

    try:
        run("initdb", "--no-sync", "-U", "avd", "-A", "trust", "-E", "UTF8", "--locale=C")
        run("pg_ctl", "-w", "-l", "log", "-o", f"-F -h '' -p 5432 -k {home}", "start")
        try:
            connection = f"PG:host={home} port=5432 user=avd dbname=postgres"
            ask(connection, "CREATE EXTENSION postgis")
            yield connection
        finally:
            run("pg_ctl", "-m", "immediate", "stop")
    finally:
        shutil.rmtree(home)


def ask(connection, statement):
    dataset = ogr.Open(connection, 1)
    result = dataset.ExecuteSQL(statement)
    values = [row.GetField(0) for row in result] if result is not None else None
    dataset.ReleaseResultSet(result)
    return values


@pytest.fixture
def shops(database, tmp_path):
    path = three_sites(tmp_path / "shops.gpkg")
    ask(database, "DROP TABLE IF EXISTS voronoi")
    gdal.VectorTranslate(database, str(path), layerName="shops", accessMode="overwrite")
    return path


def test_a_table_gives_and_takes_the_same_as_a_file(avd, database, shops, tmp_path):
    avd("voronoi", "-weight", "size", "out.gpkg", shops)
    avd("voronoi", "-weight", "size", database, database, "shops")
    assert read_rows(database, "voronoi") == [
        {**row, "cell_area": pytest.approx(row["cell_area"], rel=1e-14)}
        for row in read_rows(tmp_path / "out.gpkg")]
    assert "-overwrite" in avd("voronoi", database, shops, status=1).stderr
    avd("voronoi", "-overwrite", "-where", "size > 1", database, database, "shops")
    avd("voronoi", "-append", database, shops)
    assert column(database, "site_fid", "voronoi") == [1, 3, 1, 2, 3]


def test_the_source_table_is_never_replaced(avd, database, shops):
    other_spelling = database + " application_name=other"
    for words in [("-nln", "Shops", "shops"), ("-nln", "public.shops", "shops"),
                  ("-nln", "shops", "public.shops"),
                  ("-nln", "shops", "-sql", "SELECT * FROM shops")]:
        done = avd("voronoi", "-overwrite", other_spelling, database, *words, status=1)
        assert "is a source" in done.stderr
    assert column(database, "name", "shops") == ["Zoë", "Bea", "Cas"]


def test_names_and_text_stay_out_of_the_sql(avd, database, shops, tmp_path):
    text = "'); DROP TABLE shops; --\\.\n\t\\N"
    values = {"xmin": 1, "a-b": 2, "a_b": 3, 'x"; drop table shops': text}
    write_layer(tmp_path / "odd.geojson", [(wkt, values) for wkt in CORNERS])
    for _ in range(2):
        avd("voronoi", "-overwrite", "-nln", 'Odd-"; x', database, "odd.geojson")
    assert read_rows(database, 'odd_"; x')[0].items() >= {
        "xmin_1": 1, "a_b": 2, "a_b_1": 3, 'x"; drop table shops': text}.items()
    assert len(read_rows(database, "shops")) == 3


def test_a_refused_row_undoes_those_before_it(avd, database, shops):
    avd("voronoi", "-where", "size < 2", database, shops)
    ask(database, "ALTER TABLE voronoi ADD CHECK (size < 2)")
    assert "check constraint" in avd("voronoi", "-append", database, shops, status=1).stderr
    assert column(database, "name", "voronoi") == ["Zoë", "Bea"]


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_a_signal_during_the_writing_leaves_the_old_table(avd, command, database, shops, tmp_path,
                                                          number):
    avd("voronoi", database, shops)
    source = many_sites(tmp_path / "many.gpkg", 20000)
    watcher = ogr.Open(database)
    with subprocess.Popen([command, "voronoi", "-overwrite", database, source]) as run:
        copying = False
        while not copying and run.poll() is None:
            watcher.ExecuteSQL("DO 'BEGIN PERFORM pg_stat_clear_snapshot(); END'")
            rows = watcher.ExecuteSQL("SELECT 1 FROM pg_stat_activity WHERE query LIKE 'COPY%'")
            copying = rows.GetNextFeature() is not None
            watcher.ReleaseResultSet(rows)
        run.send_signal(number)
    assert run.returncode != 0
    assert len(read_rows(database, "voronoi")) == 3


def test_passwords_stay_out_of_messages(avd, database, shops):
    for secret in ["password=hunter2", "password = 'a hunter2'"]:
        for words in [(f"{database}_none {secret}", shops),
                      ("out.gpkg", f"{database}_none {secret}"),
                      ("out.gpkg", f"{database} {secret}", "shops", "-weight", "name")]:
            message = avd("voronoi", *words, status=1).stderr
            assert "password" in message and "hunter2" not in message
