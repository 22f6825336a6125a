"""huff, locate and balance, against their definitions worked out with NumPy."""
import itertools
import json

import numpy as np
import pytest
from osgeo import gdal

from layers import box, check_coverage, check_owners, read, shape, write

RANDOM = np.random.default_rng(5)
SITES, SIZES = RANDOM.uniform(0, 1000, (9, 2)), RANDOM.uniform(1, 9, 9)
HOMES, PEOPLE = RANDOM.uniform(0, 1000, (120, 2)), RANDOM.uniform(1, 50, 120)
DEMAND = ("-demand", "homes.gpkg", "-sum", "people")
FRAME = ("-clipdst", 0, 0, 1000, 1000)


@pytest.fixture(autouse=True)
def layers(tmp_path):
    write(tmp_path / "sites.gpkg", SITES, size=SIZES.tolist(), code=list("abcdefghi"))
    write(tmp_path / "homes.gpkg", HOMES, people=PEOPLE.tolist())


@pytest.fixture
def run(avd, tmp_path):
    """The rows and the summary."""
    def run(command, *options, source="sites.gpkg"):
        done = avd(command, "-json", "-overwrite", "out.gpkg", source, *options)
        return read(tmp_path / "out.gpkg", command), json.loads(done.stdout)
    return run


def distances(places, sites=SITES):
    return np.linalg.norm(places[:, None] - sites, axis=2)


def chances(far, sizes=SIZES, attraction=1, decay=2):
    pull = sizes ** attraction / far ** decay
    return pull / np.maximum(pull.sum(1, keepdims=True), 1e-300)


def column(rows, name):
    return [row[name] for row in rows]


FAR = distances(HOMES)


@pytest.mark.parametrize("options, expected", [
    ((), chances(FAR)),
    (("-attraction", 0.5), chances(FAR, attraction=0.5)),
    (("-mindist", 150), chances(np.maximum(FAR, 150))),
    (("-maxdist", 200), chances(np.where(FAR <= 200, FAR, np.inf))),
    (("-order", 2), chances(np.where(
        chances(FAR) >= np.sort(chances(FAR))[:, [-2]], FAR, np.inf)))], ids=lambda x: str(x)[:20])
def test_huff_is_its_formula(run, tmp_path, options, expected):
    rows, summary = run("huff", *DEMAND, "-weight", "size", "-decay", 2, "-with", "customers",
                        "-ours", "code < 'c'", *options)
    assert column(rows, "demand") == pytest.approx(PEOPLE @ expected)
    assert column(rows, "share") == pytest.approx(PEOPLE @ expected / PEOPLE.sum())
    assert summary["ours"] == pytest.approx((PEOPLE @ expected)[:2].sum())
    customers = read(tmp_path / "out.gpkg", "huff_customers")
    assert column(customers, "ours") == pytest.approx(expected[:, :2].sum(1))
    assert column(customers, "site_fid") == [
        own.argmax() + 1 if own.any() else None for own in expected]


def test_opened_sites_follow_the_others_and_closed_ones_get_nothing(run, tmp_path):
    write(tmp_path / "new.gpkg", [(500, 500)], size=[4.0], code=["new"])
    rows, _ = run("huff", *DEMAND, "-weight", "size", "-decay", 2, "-open", "new.gpkg",
                  "-close", "code = 'a'")
    after = chances(distances(HOMES, np.vstack([SITES, (500, 500)])), np.r_[0, SIZES[1:], 4])
    assert column(rows, "demand") == pytest.approx(PEOPLE @ after)
    assert column(rows, "before") == pytest.approx([*PEOPLE @ chances(FAR), 0])
    assert [rows[-1][name] for name in ("site_fid", "site_new", "code")] == [1, 1, "new"]


def test_the_surface_holds_our_chance_inside_the_study_area(run, tmp_path):
    run("huff", *DEMAND, "-weight", "size", "-decay", 2, "-ours", "code = 'b'", "-surface", "s.tif",
        "-cell", 100, "-clipdst", "POLYGON ((0 0,1010 0,0 1010,0 0))")
    raster = gdal.Open(str(tmp_path / "s.tif"))
    assert raster.GetGeoTransform() == (0, 100, 0, 1010, 0, -100)
    centres = np.array([(50 + 100 * x, 960 - 100 * y) for y, x in np.ndindex(11, 11)])
    inside = (centres.sum(1) <= 1010) & (centres[:, 1] > 0)
    expected = np.where(inside, chances(distances(centres))[:, 1], np.nan)
    assert raster.ReadAsArray().ravel() == pytest.approx(expected, abs=1e-6, nan_ok=True)


def test_a_fit_finds_the_exponents_that_made_the_visits(run, tmp_path):
    visits = chances(FAR, attraction=0.7, decay=1.6) * PEOPLE[:, None]
    write(tmp_path / "visits.gpkg", np.repeat(HOMES, 9, 0), visits=visits.ravel().tolist(),
          shop=list("abcdefghi") * len(HOMES))
    rows, summary = run("huff", "-weight", "size", "-demand", "visits.gpkg", "-sum", "visits",
                        "-fit", "shop", "-key", "code")
    assert (summary["attraction"], summary["decay"]) == pytest.approx((0.7, 1.6), abs=1e-5)
    assert column(rows, "demand") == pytest.approx(visits.sum(0), rel=1e-4)


@pytest.mark.parametrize("sizes, chosen, cause", [
    (np.ones(9), RANDOM.integers(9, size=120), "size"),
    (SIZES, FAR.argmin(1), "nearest"),
    (SIZES, np.full(120, 20), "no site has the FID '21'")], ids=["one size", "nearest", "unknown"])
def test_a_fit_that_the_data_cannot_determine_says_why(avd, tmp_path, sizes, chosen, cause):
    write(tmp_path / "shops.gpkg", SITES, size=sizes.tolist())
    write(tmp_path / "visits.gpkg", HOMES, shop=(chosen + 1).tolist())
    assert cause in avd("huff", "out.gpkg", "shops.gpkg", "-weight", "size", "-demand",
                        "visits.gpkg", "-fit", "shop", status=1).stderr


@pytest.mark.parametrize("goal, options, value", [
    ("median", (), lambda own: -FAR[:, own].min(1)),
    ("cover", ("-maxdist", 220), lambda own: FAR[:, own].min(1) <= 220),
    ("share", ("-decay", 2), lambda own: 1 - chances(FAR[:, [8, *own]], 1)[:, 0])],
    ids=["median", "cover", "share"])
def test_locate_finds_the_best_of_all_choices(run, goal, options, value):
    scores = {choice: value([0, *choice]) @ PEOPLE
              for choice in itertools.combinations(range(1, 8), 3)}
    rows, summary = run("locate", *DEMAND, "-count", 3, "-goal", goal, "-ours", "code = 'a'",
                        "-rivals", "code = 'i'", *options)
    best = max(scores.values())
    assert scores[tuple(row["site_fid"] - 1 for row in rows)] == pytest.approx(best)
    assert summary["objective"] == pytest.approx(abs(best))
    assert goal == "share" or np.sign(best) * summary["bound"] >= best - 1e-9 * abs(best)


def test_the_choice_does_not_depend_on_the_threads(run, samples):
    towns = samples / "nl_towns.gpkg"
    one, three = (run("locate", "-demand", towns, "-count", 25, "-threads", threads, "-where",
                      "population > 9000", source=towns) for threads in (1, 3))
    assert column(one[0], "site_fid") == column(three[0], "site_fid")
    assert one[1]["objective"] == three[1]["objective"] < 1.03 * one[1]["bound"]


def test_territories_have_their_areas_and_are_the_diagram_of_their_offsets(run):
    rows, _ = run("balance", *FRAME, "-capacity", "size")
    assert [row["shape"].Area() for row in rows] == pytest.approx(1e6 * SIZES / SIZES.sum(), 1e-3)
    check_coverage(rows, box(0, 0, 1000, 1000))
    check_owners(rows, lambda x, y: np.hypot(*(SITES - (x, y)).T) - column(rows, "offset"), slack=1)


def test_equal_points_are_shared_to_within_one(run):
    rows, _ = run("balance", *FRAME, "-demand", "homes.gpkg")
    costs = FAR - column(rows, "offset")
    assert column(rows, "demand") == list(np.bincount(costs.argmin(1)))
    assert set(column(rows, "demand")) == {13, 14}


def test_polygons_are_shared_by_area_however_thin_the_regions(run, samples):
    buildings = samples / "helsinki_buildings.gpkg"
    rows, _ = run("balance", "-demand", buildings, source=samples / "helsinki_shops.gpkg")
    shapes = column(read(buildings), "shape")
    held = [sum(row["shape"].Intersection(each).Area() / each.Area() for each in shapes)
            for row in rows]
    assert column(rows, "demand") == pytest.approx(held)
    assert held == pytest.approx([np.mean(held)] * len(held), rel=1e-3)


def test_a_small_polygon_beside_a_long_slanting_border_is_counted(run, tmp_path):
    write(tmp_path / "line.gpkg", [(400, 600), (500, 500), (990, 10), (999, 1)])
    write(tmp_path / "plot.gpkg", [box(900, 500, 901, 501)])
    rows, _ = run("voronoi", *FRAME, "-demand", "plot.gpkg", source="line.gpkg")
    assert column(rows, "demand") == [row["shape"].Contains(shape((900, 500))) for row in rows]


@pytest.mark.parametrize("words, status, cause", [
    ("huff -offset size -demand homes.gpkg", 2, "-offset"),
    ("huff -demand homes.gpkg -surface s.tif", 2, "-ours"),
    ("huff -demand homes.gpkg -ours size>0 -surface s.tif -cell 0.001", 1, "limit"),
    ("locate -count 10 -demand homes.gpkg", 1, "-count 10"),
    ("locate -count 1 -goal cover -demand homes.gpkg", 2, "-maxdist"),
    ("locate -count 1 -ours size>0 -rivals size>0 -demand homes.gpkg", 1, "both"),
    ("balance -roads homes.gpkg", 2, "-roads"),
    ("balance -maxdist 60 -demand homes.gpkg", 1, "reach")])
def test_what_cannot_be_answered_is_refused(avd, tmp_path, words, status, cause):
    assert cause in avd(*words.split(), "out.gpkg", "sites.gpkg", status=status).stderr
    assert sorted(path.name for path in tmp_path.iterdir()) == ["homes.gpkg", "sites.gpkg"]
