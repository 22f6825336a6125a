"""Tables through the command. The many spellings of delimited text are in tests/bridge."""
import datetime
import gzip
import zipfile

import pytest

from layer_files import column, crs_code, read_rows, write_layer, write_ods, write_xlsx

HEADER = ["name", "lon", "lat", "size"]
SHOPS = [["Zoë", 4.895, 52.375, 1200.5], ["Bäcker", 5.121, 52.09, 800.0],
         ["€", 4.479, 51.92, 450.25]]
AS_TEXT = [[str(value).replace(".", ",") for value in shop] for shop in SHOPS]
CLEAN = "".join(",".join(map(str, row)) + "\n" for row in [HEADER, *SHOPS])


@pytest.fixture
def result(avd, tmp_path):
    def run(source, *options):
        avd("voronoi", "-overwrite", "-weight", "size", "out.gpkg", source, *options)
        return read_rows(tmp_path / "out.gpkg")
    return run


@pytest.fixture
def twin(result, tmp_path):
    """The result for the same shops as a layer of points."""
    rows = [(f"POINT ({shop[1]} {shop[2]})", dict(zip(HEADER, shop))) for shop in SHOPS]
    return result(write_layer(tmp_path / "twin.gpkg", rows, epsg=4326))


def test_delimited_files_equal_their_twin(result, twin, tmp_path):
    european = "Shops;;;\r\n\r\n" + CLEAN.replace(",", ";").replace(".", ",")
    (tmp_path / "a.CSV").write_bytes(european.encode("cp1252"))
    (tmp_path / "b.txt").write_bytes(CLEAN.replace(",", "\t").encode("utf-16"))
    (tmp_path / "c.csv.gz").write_bytes(gzip.compress(CLEAN.encode()))
    with zipfile.ZipFile(tmp_path / "d.zip", "w") as archive:
        archive.writestr("export/shops.csv", CLEAN)
    (tmp_path / "e.xls").write_text(CLEAN.replace(",", "\t"))
    for source in ["a.CSV", "b.txt", "c.csv.gz", "d.zip", "e.xls"]:
        assert result(source) == twin, source
    assert crs_code(tmp_path / "out.gpkg") == "4326"


@pytest.mark.parametrize("pipe", ["CSV:/vsistdin/", "CSV:/dev/stdin"])
def test_a_table_may_come_through_a_pipe(avd, twin, tmp_path, pipe):
    avd("voronoi", "-weight", "size", "piped.gpkg", pipe, input=CLEAN)
    assert read_rows(tmp_path / "piped.gpkg") == twin


def test_a_truncated_archive_is_an_error(avd, tmp_path):
    rows = "".join(f"{i},{i * i % 9973}\n" for i in range(3000))
    packed = gzip.compress(f"x,y\n{rows}".encode())
    (tmp_path / "cut.csv.gz").write_bytes(packed[:len(packed) // 2])
    assert "cannot read" in avd("voronoi", "out.gpkg", "cut.csv.gz", status=1).stderr


@pytest.mark.parametrize("write, name", [(write_xlsx, "shops.xlsx"), (write_ods, "shops.ods")])
def test_workbooks_equal_their_twin(result, twin, tmp_path, write, name):
    for sheets in [{"a": [HEADER, *SHOPS]},
                   {"a": [HEADER, SHOPS[0], *AS_TEXT[1:]]},
                   {"notes": [["Made in May"]],
                    "a": [["Shops"], [], [None, *HEADER], *([None, *shop] for shop in SHOPS), []]}]:
        write(tmp_path / name, sheets)
        assert result(name) == twin


@pytest.mark.parametrize("from_1904", [False, True])
def test_dates_follow_the_epoch_of_the_workbook(result, tmp_path, from_1904):
    days = [datetime.date(2024, 2, 29), datetime.date(1999, 12, 31), datetime.date(2100, 3, 1)]
    rows = [[*shop, day, "2020-01-31"] for shop, day in zip(SHOPS, days)]
    write_xlsx(tmp_path / "shops.xlsx", {"a": [[*HEADER, "opened", "typed"], *rows]}, from_1904)
    assert [(row["opened"], row["typed"]) for row in result("shops.xlsx")] == [
        (f"{day:%Y/%m/%d}", "2020/01/31") for day in days]


def test_several_sheets_with_coordinates_are_listed(avd, result, tmp_path):
    write_xlsx(tmp_path / "shops.xlsx", {"north": [HEADER, *SHOPS], "south": [HEADER, *SHOPS[1:]]})
    assert "north, south" in avd("voronoi", "out.gpkg", "shops.xlsx", status=2).stderr
    assert "north, south" in avd("voronoi", "out.gpkg", "shops.xlsx", "suoth", status=1).stderr
    assert len(result("shops.xlsx", "south")) == 2


def test_filters_and_sql_see_typed_columns(result, tmp_path):
    (tmp_path / "shops.csv").write_text(CLEAN + "Lost,n/a,52,1\n")
    for options in [("-where", "size > 500"), ("-spat", 4.5, 52, 6, 53),
                    ("-sql", "SELECT * FROM shops WHERE size > 500"),
                    ("-dialect", "sqlite", "-sql", "SELECT * FROM shops WHERE Y(geometry) > 52")]:
        assert [row["name"] for row in result("shops.csv", *options)] == ["Zoë", "Bäcker"]


def test_an_ambiguous_weight_stops_the_run_until_the_mark_is_named(avd, result, tmp_path):
    (tmp_path / "shops.csv").write_text("x;y;size\n0;0;800\n900;0;1.200\n")
    message = avd("voronoi", "-weight", "size", "out.gpkg", "shops.csv", status=1).stderr
    assert all(part in message for part in ["FID 2", "line 3", "size", "1.200", "DECIMAL"])
    assert [row["size"] for row in result("shops.csv", "-oo", "DECIMAL=COMMA")] == [800, 1200]


def test_the_decimal_option_leaves_the_numbers_of_a_workbook_alone(result, tmp_path):
    rows = [["x", "y", "size"], [1.125, 0, "2.350"], [900.5, 0, "800"]]
    write_xlsx(tmp_path / "shops.xlsx", {"a": rows})
    assert result("shops.xlsx", "-oo", "DECIMAL=COMMA")[0].items() >= {
        "x": 1.125, "size": 2350}.items()


def test_a_decimal_comma_does_not_turn_a_workbooks_fractions_into_thousands(avd, tmp_path):
    write_xlsx(tmp_path / "shops.xlsx", {"a": [["x", "y", "size"], [0, 0, 1.125], [9, 0, 3]]})
    done = avd("voronoi", "-weight", "size", "-oo", "DECIMAL=COMMA", "out.gpkg", "shops.xlsx",
               status=1)
    assert "'1.125' is ambiguous" in done.stderr


def test_planar_columns_that_look_like_degrees_get_a_warning(avd, tmp_path):
    (tmp_path / "a.csv").write_text(CLEAN.replace("lon,lat", "x,y"))
    (tmp_path / "b.csv").write_text('WKT\n"LINESTRING (0 0,500 10)"\nPOINT (3.5 900)\n')
    assert "degrees" in avd("voronoi", "a.gpkg", "a.csv").stderr
    assert sum(column(tmp_path / "a.gpkg", "cell_area")) < 1
    assert not avd("voronoi", "b.gpkg", "b.csv").stderr
    assert not avd("voronoi", "c.gpkg", "a.csv", "-s_srs", "EPSG:4326").stderr
    assert sum(column(tmp_path / "c.gpkg", "cell_area")) > 1e9


def test_side_files_give_the_crs_and_the_types(avd, samples, tmp_path):
    (tmp_path / "a.csv").write_text("code,x,y\n12,155000,463000\n13,156000,464000\n")
    (tmp_path / "a.csvt").write_text('"String","Real","Real"\n')
    (tmp_path / "a.prj").write_bytes((samples / "nl_capitals.prj").read_bytes())
    avd("voronoi", "out.gpkg", "a.csv")
    assert column(tmp_path / "out.gpkg", "code") == ["12", "13"]
    assert "Amersfoort" in str((tmp_path / "out.gpkg").read_bytes())


def test_a_table_serves_as_the_study_area(avd, tmp_path):
    (tmp_path / "sites.csv").write_text("x,y\n200,300\n600,500\n")
    (tmp_path / "area.csv").write_text("Area;\nname;wkt\nA;POLYGON ((0 0,900 0,0 2000,0 0))\n")
    avd("voronoi", "-clipdst", "area.csv", "out.gpkg", "sites.csv")
    assert sum(column(tmp_path / "out.gpkg", "cell_area")) == pytest.approx(900 * 1000)


def test_the_summary_names_the_columns_and_the_crs_of_each_table(avd, tmp_path):
    (tmp_path / "shops.csv").write_text(CLEAN)
    (tmp_path / "homes.csv").write_text("x,y\n5,52\n")
    done = avd("voronoi", "-demand", "homes.csv", "a.gpkg", "shops.csv")
    assert done.stdout.splitlines()[:2] == [
        "Table shops: coordinates from 'lon' and 'lat', in WGS 84",
        "Table homes: coordinates from 'x' and 'y', with no CRS"]
    assert not avd("voronoi", "-q", "b.gpkg", "shops.csv").stdout
