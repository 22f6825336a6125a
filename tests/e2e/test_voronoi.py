"""The diagrams of `avd voronoi`, against brute force."""
import json
import pathlib

import numpy as np
import pytest

from layers import bounds, box, check_coverage, check_owners, label, read, shape, union, write

RANDOM = np.random.default_rng(1)
POINTS = RANDOM.uniform(0, 1000, (25, 2)) + (150000, 450000)
COLUMNS = {name: RANDOM.uniform(low, high, 25).tolist() for name, (low, high) in {
    "w": (1, 3), "a": (-40, 80), "r": (0, 150), "major": (1, 3), "minor": (0.5, 1),
    "angle": (0, 180)}.items()}
W, A, R, MAJOR, MINOR, ANGLE = map(np.array, COLUMNS.values())
CENTER = np.array((150400, 450550))
REPORTS = sorted((pathlib.Path(__file__).parents[1] / "data/reports").glob("*.csv"))


def turned(away, degrees):
    z = (away[:, 0] + 1j * away[:, 1]) * np.exp(-1j * np.radians(degrees))
    return z.real, z.imag


def length(away):
    return np.hypot(*away.T)


def karlsruhe(away):
    sites, places = ((p - CENTER) @ (1, 1j) for p in (POINTS, POINTS + away))
    angle = abs(np.angle(places / sites))
    inner, outer = np.sort([abs(sites), abs(places)], axis=0)
    return np.minimum(inner * angle + outer - inner, inner + outer)


COSTS = {
    "": length,
    "-weight w": lambda away: length(away) / W,
    "-weight w -decay 2": lambda away: length(away) / W ** 0.5,
    "-offset a": lambda away: length(away) - A,
    "-weight w -offset a": lambda away: length(away) / W - A,
    "-price r": lambda away: length(away) + R,
    "-price r -rate 0.5 -offset a": lambda away: length(away) + 2 * R - A,
    "-power r": lambda away: (length(away) ** 2 - R ** 2) / 2000,
    "-metric l2 -engine envelope": length,
    "-metric l1": lambda away: abs(away).sum(1),
    "-metric manhattan -rotate 30": lambda away: np.abs(turned(away, 30)).sum(0),
    "-metric linf -weight w": lambda away: abs(away).max(1) / W,
    "-metric lp -p 3": lambda away: (abs(away) ** 3).sum(1) ** (1 / 3),
    "-ellipse major minor angle":
        lambda away: np.hypot(*np.divide(turned(away, ANGLE), (MAJOR, MINOR))),
    "-metric karlsruhe -center 150400 450550": karlsruhe,
}


@pytest.fixture(scope="module")
def shops(tmp_path_factory):
    return write(tmp_path_factory.mktemp("shops") / "shops.gpkg", POINTS, **COLUMNS)


@pytest.mark.parametrize("options", COSTS)
def test_each_place_goes_to_the_cheapest_site(regions, shops, options):
    rows = regions(shops, "-tolerance", 0.01, *options.split())
    margin = np.ptp(POINTS, axis=0).max() / 10
    check_coverage(rows, box(*POINTS.min(0) - margin, *POINTS.max(0) + margin))
    check_owners(rows, lambda *place: COSTS[options](place - POINTS), slack=0.1)


def test_a_convex_shape_grows_from_the_site(regions, shops):
    rows = regions(shops, "-metric", "convex", "-shape", box(-1, -1, 3, 2))
    check_owners(rows, lambda *place: np.maximum((place - POINTS) / (3, 2), POINTS - place).max(1),
                 slack=1e-6)


def test_farthest_gives_each_place_to_the_dearest_site(regions, shops):
    rows = regions(shops, "-farthest", "-weight", "w", "-tolerance", 0.01)
    check_coverage(rows)
    check_owners(rows, lambda *place: -length(place - POINTS) / W, slack=0.1)


@pytest.mark.parametrize("ranked", [False, True])
def test_order_k_lists_the_cheapest_sites(regions, shops, ranked):
    rows = regions(shops, "-order", 3, *["-ranked"] * ranked)
    check_coverage(rows)
    check_owners(rows, lambda *place: length(place - POINTS), 3, ranked, slack=1e-6, probes=60)
    assert set(rows[0]) == {"site_fids", "cell_area", "FID", "shape"}
    assert all(list(label(row)) == sorted(label(row)) for row in rows) != ranked


def test_maxdist_leaves_far_places_empty(regions, tmp_path):
    rows = regions(write(tmp_path / "two.gpkg", [(0, 0), (100, 0)]), "-maxdist", 5)
    assert [row["cell_area"] for row in rows] == pytest.approx([25 * np.pi] * 2, rel=0.01)


@pytest.mark.parametrize("name", ["helsinki_buildings.gpkg", "snow_streets.shp"])
def test_real_lines_and_polygons_are_sites(regions, samples, name):
    sites = read(samples / name)
    rows = regions(samples / name, "-tolerance", 0.01)
    check_coverage(rows)
    check_owners(rows, lambda *place: [site["shape"].Distance(shape(place)) for site in sites],
                 slack=0.03, first_fid=sites[0]["FID"], probes=40)


@pytest.mark.parametrize("engine", ["auto", "envelope"])
@pytest.mark.parametrize("report", REPORTS, ids=lambda path: path.stem)
def test_sites_that_broke_other_programs(regions, report, engine):
    sites = read(report)
    rows = regions(report, "-engine", engine)
    xmin, ymin, xmax, ymax = bounds(sites)
    side = max(xmax - xmin, ymax - ymin)
    assert bounds(rows) == pytest.approx(
        (xmin - side / 10, ymin - side / 10, xmax + side / 10, ymax + side / 10), rel=1e-12)
    check_coverage(rows, box(*bounds(rows)))
    check_owners(rows, lambda *place: [site["shape"].Distance(shape(place)) for site in sites],
                 slack=side / 400, probes=40)


def test_regions_keep_the_order_and_attributes_of_the_source(regions, samples):
    sites = read(samples / "nl_capitals.shp")
    rows = regions(samples / "nl_capitals.shp", "-clipdst", samples / "nl_outline.shp")
    check_coverage(rows, union(read(samples / "nl_outline.shp")))
    assert list(rows[0])[:-2] == ["site_fid", "name", "province", "population", "geonameid",
                                  "cell_area"]
    for site, row in zip(sites, rows, strict=True):
        assert (row["site_fid"], row["name"]) == (site["FID"], site["name"])
        assert row["shape"].Contains(site["shape"])
        assert row["cell_area"] == pytest.approx(row["shape"].Area(), rel=1e-9)


def test_a_tie_goes_to_the_lower_fid_wherever_its_row_stands(regions, tmp_path):
    source = write(tmp_path / "in.gpkg", [(0, 0), (9, 0), (0, 0), (0, 9)], name=list("abcd"))
    rows = regions(source, "-sql", "SELECT * FROM sites ORDER BY name DESC")
    assert [(row["site_fid"], row["name"]) for row in rows] == [(4, "d"), (2, "b"), (1, "a")]


def test_layers_compete_in_one_diagram_whatever_their_crs(regions, tmp_path):
    source = write(tmp_path / "in.gpkg", [(150000, 463000), (170000, 463000)], layer="shops",
                   name=["a", "b"])
    write(source, [(5.38721, 52.15517)], "EPSG:4326", "markets, small", stalls=[7])
    rows = regions(source, "shops", "markets, small")
    assert [(row["site_layer"], row["site_fid"], row["name"], row["stalls"]) for row in rows] == [
        ("shops", 1, "a", None), ("shops", 2, "b", None), ("markets, small", 1, None, 7)]
    assert bounds(rows[2:])[::2] == pytest.approx((152500, 162500), abs=2)
    pairs = regions(source, "shops", "markets, small", "-order", 2)
    assert [(row["site_fids"], row["site_layer"]) for row in pairs] == [
        ("1,1", 'shops,"markets, small"'), ("1,2", '"markets, small",shops')]


def test_one_warning_counts_the_sites_without_a_region_by_reason(avd, tmp_path):
    source = write(tmp_path / "in.gpkg",
                   [(10, 10), (10, 10), (50, 50), (12, 10), (900, 0), (80, 80)],
                   w=[1, 1, 0, 1, 1, 1], a=[0, 0, 0, -5, 0, 0])
    done = avd("voronoi", "-weight", "w", "-offset", "a", "-clipdst", 0, 0, 100, 100, "-json",
               "out.gpkg", source)
    assert done.stderr == (
        "avd: warning: 4 of 6 sites have no region: 1 with weight 0 (FID 3); 1 duplicate (FID 2); "
        "1 outside the study area (FID 5); 1 beaten everywhere by other sites (FID 4)\n")
    summary = json.loads(done.stdout)
    counts = {"sites": 5, "skipped": 1, "regions": 2, "without_region": 3}
    assert counts.items() <= summary.items()


def test_the_thread_count_does_not_change_a_byte(regions, samples):
    one, three = ([row["shape"].ExportToWkb() for row in
                   regions(samples / "nl_towns.gpkg", "-weight", "population", "-decay", 3,
                           "-threads", threads)] for threads in (1, 3))
    assert one == three


def test_filters_choose_the_sites_and_select_the_fields(regions, samples):
    rows = regions(samples / "nl_capitals.shp", "-where", "population > 150000", "-select", "name",
                   "-spat", 0, 400000, 300000, 500000)
    assert [row["name"] for row in rows] == [
        site["name"] for site in read(samples / "nl_capitals.shp")
        if site["population"] > 150000 and 400000 < site["shape"].GetY() < 500000]
    assert list(rows[0])[:-2] == ["site_fid", "name", "cell_area"]


def test_a_query_may_come_from_a_file(regions, samples, tmp_path):
    (tmp_path / "q.sql").write_text("SELECT * FROM nl_towns\nWHERE name = 'Delft'\n", "utf-8-sig")
    rows = regions(samples / "nl_towns.gpkg", "-sql", "@q.sql")
    assert [row["name"] for row in rows] == ["Delft"]


class TestStudyArea:
    def test_wkt_may_be_concave_and_holed(self, regions, tmp_path):
        area = "POLYGON ((0 0,99 0,99 99,60 99,50 40,40 99,0 99,0 0),(45 10,55 10,50 20,45 10))"
        check_coverage(regions(write(tmp_path / "in.gpkg", [(20, 50), (70, 60)]), "-clipdst", area),
                       area)

    def test_the_polygons_of_a_source_are_repaired_and_united(self, regions, tmp_path):
        source = write(tmp_path / "in.gpkg", [(1, 5), (15, 5)])
        write(source, ["POLYGON ((0 0,10 10,10 0,0 10,0 0))", box(10, 0, 20, 10),
                       box(15, 0, 30, 10), box(50, 50, 60, 60)], layer="zones", keep=[1, 1, 1, 0])
        rows = regions(source, "sites", "-clipdst", source, "-clipdstlayer", "zones",
                       "-clipdstwhere", "keep = 1")
        assert check_coverage(rows).Area() == pytest.approx(250)

    def test_spat_extent_means_the_box_of_spat(self, regions, shops):
        window = (150100, 450100, 150900, 450800)
        check_coverage(regions(shops, "-spat", *window, "-clipdst", "spat_extent"), box(*window))
