"""Files beside a destination never spoil the new result, nor are they lost to their owners."""
import shutil
import sqlite3

import pytest
from osgeo import gdal, ogr

from layer_files import read_rows, snapshot, three_sites

OTHER_CRS = ("-t_srs", "EPSG:3857")


@pytest.fixture
def sites(tmp_path):
    return three_sites(tmp_path / "sites.gpkg")


@pytest.fixture
def table_with_prj(sites, tmp_path):
    gdal.VectorTranslate(str(tmp_path / "out.csv"), str(sites),
                         layerCreationOptions=["GEOMETRY=AS_WKT", "CREATE_CSVT=YES"])
    return (tmp_path / "out.prj").read_bytes()


@pytest.mark.parametrize("name", ["out.gpkg", "out.sqlite"])
@pytest.mark.parametrize("mode, suffix", [("wal", "-wal"), ("delete", "-journal")])
def test_the_journal_of_a_deleted_database_is_not_applied(avd, sites, tmp_path, name, mode, suffix):
    old = sqlite3.connect(tmp_path / "old.db")
    old.executescript(f"PRAGMA journal_mode={mode}; PRAGMA cache_size=1; CREATE TABLE t(x)")
    old.executemany("INSERT INTO t VALUES (?)", [("x" * 999,)] * 99)
    if mode == "wal":
        old.commit()
    shutil.copy(tmp_path / f"old.db{suffix}", tmp_path / f"{name}{suffix}")
    old.close()
    avd("voronoi", name, sites)
    assert [path.name for path in tmp_path.glob("out*")] == [name]
    new = sqlite3.connect(tmp_path / name)
    assert new.execute("SELECT count(*) FROM voronoi").fetchone() == (3,)


def test_a_shapefile_takes_its_metadata_and_indexes_with_it(avd, sites, tmp_path):
    avd("voronoi", "out.shp", sites)
    stale = [tmp_path / f"out.{extension}" for extension in ("shp.xml", "SHP.XML", "ain", "fbn")]
    for path in stale:
        path.write_text("of the old rows")
    avd("voronoi", "-append", "out.shp", sites)
    assert stale[0].exists()
    avd("voronoi", "-overwrite", "out.shp", sites)
    assert not any(path.exists() for path in stale)


def test_an_overwritten_table_keeps_its_prj_only_while_that_is_true(avd, sites, tmp_path,
                                                                    table_with_prj):
    assert not avd("voronoi", "-overwrite", "out.csv", sites).stderr
    assert (tmp_path / "out.prj").read_bytes() == table_with_prj
    assert not avd("voronoi", "-overwrite", "out.csv", sites, *OTHER_CRS).stderr
    table = ogr.Open(str(tmp_path / "out.csv"))
    assert table.GetLayer(0).GetSpatialRef() is None


def test_rows_are_not_appended_against_the_prj(avd, sites, tmp_path, table_with_prj):
    before = snapshot(tmp_path)
    assert "out.prj" in avd("voronoi", "-append", "out.csv", sites, *OTHER_CRS, status=1).stderr
    assert snapshot(tmp_path) == before


def test_a_prj_without_its_table_stays_without_overwrite(avd, sites, tmp_path, table_with_prj):
    (tmp_path / "out.csv").unlink()
    (tmp_path / "out.csvt").unlink()
    assert "out.prj" in avd("voronoi", "out.csv", sites, *OTHER_CRS).stderr
    assert (tmp_path / "out.prj").read_bytes() == table_with_prj


@pytest.mark.parametrize("crs", ["EPSG:28992", "EPSG:3035", "EPSG:4326"])
def test_a_shapefile_keeps_the_prj_that_it_shares_with_a_table(avd, sites, tmp_path, crs):
    avd("voronoi", "out.shp", sites, "-t_srs", crs)
    before = (tmp_path / "out.prj").read_bytes()
    assert not avd("voronoi", "out.csv", sites, "-t_srs", crs).stderr
    assert "out.shp" in avd("voronoi", "-overwrite", "out.csv", sites, *OTHER_CRS).stderr
    avd("voronoi", "-overwrite", "out.csv", sites, *OTHER_CRS, "-lco", "CREATE_CSVT=YES", status=1)
    assert (tmp_path / "out.prj").read_bytes() == before
    assert len(read_rows(tmp_path / "out.shp")) == 3
    assert "out.csv" in avd("voronoi", "-overwrite", "out.shp", sites, *OTHER_CRS).stderr
