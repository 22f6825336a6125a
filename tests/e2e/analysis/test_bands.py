"""Bands of distance, against the areas of discs and squares and against brute force."""
import re
import xml.etree.ElementTree as xml

import numpy as np
import pytest
from layers import box, check_coverage, write

AREA = ("-clipdst", -300, -300, 800, 300)


@pytest.mark.parametrize("words, unit_area", [((), np.pi), (("-metric", "manhattan"), 2),
                                              (("-weight", "size"), np.pi),
                                              (("-t_srs", "EPSG:4326", "-maxdist", 200), np.pi)])
def test_bands_are_rings_of_distance_whatever_the_weight(regions, tmp_path, words, unit_area):
    sites = write(tmp_path / "in.gpkg", [(0, 0), (500, 0)], size=[10, 11])
    area = ("-clipdst", write(tmp_path / "area.gpkg", [box(*AREA[1:])]))
    rows = regions(sites, "-bands", "200,100", *area, *words)
    bands = [100, 200] if "-maxdist" in words else [100, 200, None]
    assert [(row["site_fid"], row["band"]) for row in rows] == [
        (fid, band) for fid in (1, 2) for band in bands]
    assert [row["cell_area"] for row in rows if row["band"]] == pytest.approx(
        [unit_area * 1e4, unit_area * 3e4] * 2, rel=0.01)
    check_coverage(rows)


def test_points_of_demand_go_to_their_band_by_exact_distance(regions, tmp_path):
    places = np.array([(0, 0), (500, 0)])
    homes = np.vstack([np.random.default_rng(1).uniform(AREA[1:3], AREA[3:], (400, 2)),
                       [(100, 0), (0, 100.0001)]])
    rows = regions(write(tmp_path / "in.gpkg", places, size=[1, 3], lead=[0, 20]), *AREA,
                   "-bands", "100,200", "-weight", "size", "-offset", "lead", "-tolerance", 5,
                   "-demand", write(tmp_path / "homes.gpkg", homes))
    distances = np.linalg.norm(homes[:, None] - places, axis=2)
    owners = (distances / [1, 3] - [0, 20]).argmin(1)
    bands = np.searchsorted([100, 200], distances[np.arange(len(homes)), owners])
    for row in rows:
        band = [100, 200, None].index(row["band"])
        assert row["demand"] == np.sum((owners == row["site_fid"] - 1) & (bands == band))
    assert sum(row["demand"] for row in rows) == len(homes)


def test_polygons_of_demand_are_shared_among_the_bands(regions, tmp_path):
    demand = write(tmp_path / "block.gpkg", [box(0, 0, 150, 150)], people=[22500])
    rows = regions(write(tmp_path / "in.gpkg", [(0, 0)]), *AREA, "-metric", "chebyshev",
                   "-bands", "100,200", "-demand", demand, "-sum", "people")
    assert [row["demand"] for row in rows] == pytest.approx([10000, 12500, 0])


def test_rows_follow_the_source_and_then_the_bands(regions, tmp_path):
    feature = '{"type":"Feature","id":%d,"geometry":{"type":"Point","coordinates":[%g,50]}}'
    (tmp_path / "in.geojson").write_text('{"type":"FeatureCollection","features":[%s,%s]}' % (
        feature % (9, 5), feature % (4, 5.1)))
    assert [(row["site_fid"], row["band"]) for row in regions("in.geojson", "-bands", 300)] == [
        (9, 300), (9, None), (4, 300), (4, None)]


def test_the_map_shades_the_bands_from_dark_to_light(regions, tmp_path):
    regions(write(tmp_path / "in.gpkg", [(0, 0)]), *AREA, "-bands", "100,200", "-map", "map.svg")
    fills = [path.get("fill") for path in xml.parse(tmp_path / "map.svg").findall("{*}path")
             if len(path)]
    lightness = [sum(bytes.fromhex(fill[1:])) for fill in fills]
    assert len(fills) == 3 and lightness[0] < lightness[1] < lightness[2]
    assert re.findall(r"≤ (\d+)", (tmp_path / "map.svg").read_text()) == ["100", "200"]


@pytest.mark.parametrize("words, message", [
    (("5;10",), "between commas"), (("",), "between commas"), (("0,5",), "above 0"),
    (("5,5",), "differ"), ((",".join(map(str, range(1, 1002))),), "the limit is 1000"),
    (("5", "-farthest"), "-farthest"), (("5", "-order", 2), "-order")])
def test_bad_bands_are_refused(avd, samples, words, message):
    assert message in avd("voronoi", "out.gpkg", samples / "nl_capitals.shp", "-bands", *words,
                          status=2).stderr
