"""Travel along lines and OpenStreetMap's ways, on networks whose answers can be told by eye."""
import gzip

import pytest
from osgeo import gdal

from layers import box, check_coverage, read, write

RIVER = ["LINESTRING (0 0,1000 0)", "LINESTRING (1000 0,1000 100)", "LINESTRING (0 100,1000 100)"]
STREET = {"highway": "residential"}
METRES = 111.3  # in a thousandth of a degree along the equator


@pytest.fixture
def costs(avd, tmp_path):
    """From each home to the one shop."""
    def run(shop, homes, *options, srs="EPSG:28992"):
        for name, places in (("shop", [shop]), ("homes", homes)):
            (tmp_path / f"{name}.gpkg").unlink(missing_ok=True)
            write(tmp_path / f"{name}.gpkg", places, srs)
        avd("assign", "-overwrite", "trips.gpkg", "shop.gpkg", "-demand", "homes.gpkg", *options)
        return [row["cost"] for row in read(tmp_path / "trips.gpkg")]
    return run


def test_a_river_with_one_bridge_is_driven_around(regions, tmp_path):
    shops = write(tmp_path / "shops.gpkg", [(0, -5), (800, 105)])
    rows = regions(shops, "-roads", write(tmp_path / "roads.gpkg", RIVER), "-with", "roads",
                   "-clipdst", 0, -50, 900, 150)
    check_coverage(rows, box(0, -50, 900, 150))
    assert [row["cell_area"] for row in rows] == pytest.approx([65000, 115000])
    pieces = read(tmp_path / "out.gpkg", "voronoi_roads")
    owned = [row["shape"].Length() for row in pieces if row["site_fid"] == 1]
    assert sum(owned) == pytest.approx(650)


@pytest.mark.parametrize("values, there, back", [
    (["1", "0"], 100, 2100), (["-1", "no"], 2100, 100), (["F", "B"], 100, 2100),
    (["TF", ""], 2100, 100), (["N", "FT"], 2100, None)])
def test_one_way_fields_in_each_convention(costs, tmp_path, values, there, back):
    lines = ["LINESTRING (0 0,0 100)", "LINESTRING (0 0,1000 0,1000 100,0 100)"]
    roads = ("-roads", write(tmp_path / "roads.gpkg", lines, way=values), "-oneway", "way")
    if back is None:
        write(tmp_path / "roads.gpkg",
              ["LINESTRING (0 0,-9 0)", "LINESTRING (0 100,-9 100)"] + lines,
              layer="more", way=["", "", *values])
        roads += ("-roadslayer", "more")
    assert costs((0, 100), [(0, 0)], *roads) == [pytest.approx(there)]
    assert costs((0, 100), [(0, 0)], *roads, "-outward") == [back and pytest.approx(back)]


def test_values_with_two_readings_are_refused(avd, tmp_path):
    roads = write(tmp_path / "roads.gpkg", RIVER, way=["T", "F", "T"])
    shop = write(tmp_path / "shop.gpkg", [(0, 0)])
    message = avd("voronoi", "out.gpkg", shop, "-roads", roads, "-oneway", "way", status=1).stderr
    assert "true and false" in message and "along the line" in message


def test_minutes_heed_the_unit_of_the_crs_and_of_the_speed(costs, tmp_path):
    roads = write(tmp_path / "roads.gpkg", ["LINESTRING (0 0,5280 0)"], "EPSG:2263", mph=[30])
    assert costs((0, 0), [(5280, 0)], "-roads", roads, "-minutes", "-speed", "mph", "-mph",
                 srs="EPSG:2263") == [pytest.approx(2, rel=1e-5)]


def test_snap_leaves_out_sites_as_well_as_places(avd, tmp_path):
    write(tmp_path / "shops.gpkg", [(0, 5), (900, -40)])
    write(tmp_path / "homes.gpkg", [(890, 5), (10, -40)])
    done = avd("assign", "out.gpkg", "shops.gpkg", "-demand", "homes.gpkg", "-snap", 30,
               "-roads", write(tmp_path / "roads.gpkg", RIVER))
    assert [(row["site_fid"], row["snap"]) for row in read(tmp_path / "out.gpkg")] == [
        (1, 5), (None, 40)]
    assert "FID 2" in done.stderr


def test_the_advice_on_a_dirty_network_works(avd, costs, tmp_path):
    roads = write(tmp_path / "roads.gpkg", [RIVER[0], "LINESTRING (500 2,500 400)"])
    assert costs((0, 0), [(500, 300)], "-roads", roads) == [None]
    advice = avd("voronoi", "out.gpkg", "shop.gpkg", "-roads", roads).stderr
    gap = advice.split("-gap ")[1].split()[0]
    assert costs((0, 0), [(500, 300)], "-roads", roads, "-gap", gap) == [pytest.approx(800)]


def extract(path, way_tags, node_tags=None, closed=False):
    """A short cut of 10 units beside a detour of 30, numbered backwards as an editor does."""
    def tags(pairs):
        return "".join(f'<tag k="{key}" v="{value}"/>' for key, value in (pairs or {}).items())

    places = [(-1, 0), (0, 0), (0, 10), (10, 10), (10, 0), (11, 0), (5, 0), (5, -9)]
    ways = [([0, 1, 2, 3, 4, 5], STREET), ([1, 6, 4, *[7, 1] * closed], way_tags)]
    path.write_text("\n".join([
        '<?xml version="1.0" encoding="UTF-8"?>', '<osm version="0.6">',
        *(f'<node id="{-1 - i}" lon="{x / 1000}" lat="{y / 1000}">'
          f'{tags(i == 6 and node_tags)}</node>'
          for i, (x, y) in enumerate(places)),
        *(f'<way id="{-1 - i}">' + "".join(f'<nd ref="{-1 - node}"/>' for node in nodes)
          + f"{tags(own)}</way>" for i, (nodes, own) in enumerate(ways)), "</osm>"]))
    return path


@pytest.fixture
def units(costs):
    """Of the way past the short cut."""
    def run(roads, *options):
        cost, = costs((0.011, 0), [(-0.001, 0)], "-roads", roads, *options, srs="EPSG:4326")
        return round(cost / METRES)
    return run


@pytest.mark.parametrize("way, node, expected", [
    ({**STREET, "oneway": "-1", "oneway:bicycle": "no"}, None, [32, 12, 12]),
    (STREET, {"barrier": "bollard"}, [32, 12, 12]),
    (STREET, {"barrier": "gate", "access": "private", "foot": "yes"}, [32, 32, 12]),
    ({"route": "ferry", "motorcar": "yes"}, None, [12, 12, 12]),
    ({"highway": "motorway"}, None, [12, 32, 32])], ids=str)
def test_tags_on_ways_and_nodes_reach_the_profiles(units, tmp_path, way, node, expected):
    roads = extract(tmp_path / "town.osm", way, node)
    assert [units(roads, "-mode", mode) for mode in ("car", "bike", "walk")] == expected


def test_a_square_is_walked_along_its_edge(units, tmp_path):
    roads = extract(tmp_path / "town.osm", {"highway": "pedestrian", "area": "yes"}, closed=True)
    assert units(roads, "-mode", "walk") == 12


def test_ways_can_be_filtered_packed_and_exported(units, tmp_path):
    roads = extract(tmp_path / "town.osm", {**STREET, "name": "Cut", "oneway": "-1"})
    assert units(roads, "-mode", "walk", "-roadswhere", "name IS NULL") == 32
    (tmp_path / "town.osm.gz").write_bytes(gzip.compress(roads.read_bytes()))
    gdal.VectorTranslate(str(tmp_path / "lines.gpkg"), gdal.OpenEx(
        str(roads), open_options=["USE_CUSTOM_INDEXING=NO"]), options="-unsetFid lines")
    for copy in ("town.osm.gz", "lines.gpkg"):
        assert [units(copy, "-mode", mode) for mode in ("car", "walk")] == [32, 12]


@pytest.mark.parametrize("share", [0.001, 0.3, 0.6, 0.999])
def test_a_truncated_extract_is_an_error(avd, samples, tmp_path, share):
    whole = (samples / "helsinki.osm.pbf").read_bytes()
    (tmp_path / "cut.osm.pbf").write_bytes(whole[:int(share * len(whole))])
    assert "truncated" in avd("voronoi", "out.gpkg", samples / "helsinki_shops.gpkg", "-roads",
                              "cut.osm.pbf", "-skipfailures", status=1).stderr


def test_walking_times_in_a_real_town_are_a_coverage_that_agrees_with_assign(
        avd, regions, samples, tmp_path):
    shops, homes = samples / "helsinki_shops.gpkg", samples / "helsinki_demand.gpkg"
    walk = ("-roads", samples / "helsinki.osm.pbf", "-mode", "walk", "-minutes")
    rows = regions(shops, *walk, "-bands", "2,4", "-map", "map.svg")
    check_coverage(rows)
    avd("assign", "trips.gpkg", shops, *walk, "-demand", homes)
    drawn = [(trip, row) for trip in read(tmp_path / "trips.gpkg") for row in rows
             if row["shape"].Contains(trip["shape"])]
    wrong = [trip for trip, row in drawn if (row["site_fid"], row["band"]) != (
        trip["site_fid"], next((band for band in (2, 4) if trip["cost"] <= band), None))]
    assert len(drawn) > 400 and len(wrong) <= 2  # within the tolerance of a border
    assert "OpenStreetMap contributors" in (tmp_path / "map.svg").read_text()


@pytest.mark.parametrize("words, cause", [
    ("-minutes", "-speed"), ("-metric manhattan", "-metric"), ("-mode walk", "highway"),
    ("-mode walk -gap 3", "-gap")])
def test_options_that_do_not_go_with_these_roads_are_refused(avd, tmp_path, words, cause):
    shop, roads = write(tmp_path / "shop.gpkg", [(0, 0)]), write(tmp_path / "roads.gpkg", RIVER)
    assert cause in avd("voronoi", "out.gpkg", shop, "-roads", roads, *words.split(),
                        status=2).stderr
