"""Lon/lat sources and reprojection, against PROJ's geodesics and transformations."""
import numpy as np
import pyproj
import pytest
from osgeo import osr

from layers import bounds, box, check_coverage, check_owners, crs, crs_code, shape, write

EARTH = pyproj.Geod(ellps="WGS84")
SCATTER = np.random.default_rng(2).uniform(-1, 1, (15, 2))
WEIGHTS = np.linspace(1, 2, 15)
FIJI = [(177.4, -17.6), (178.4, -18.1), (179.4, -16.4), (-179.9, -16.8), (-178.8, -18.2)]


def geodesics(sites, ellipsoid=EARTH, degrees=1):
    lon, lat = np.transpose(sites) * degrees
    return lambda x, y: ellipsoid.inv(lon, lat, np.full_like(lon, x * degrees),
                                      np.full_like(lat, y * degrees))[2]


def ground_area(geometry):
    fine = geometry.Clone()
    fine.Segmentize(0.01)
    return sum(abs(EARTH.polygon_area_perimeter(*np.transpose(ring.GetPoints()))[0])
               * (-1 if index else 1) for polygon in fine for index, ring in enumerate(polygon))


def reprojected(geometry, source, target, step):
    image = geometry.Clone()
    image.Segmentize(step)
    image.Transform(osr.CoordinateTransformation(crs(source), crs(target)))
    return image


def through(source, target, costs):
    """Costs at a place in `source`, from a function that wants it in `target`."""
    transformer = pyproj.Transformer.from_crs(source, target, always_xy=True)
    return lambda x, y: costs(*transformer.transform(x, y))


def test_lonlat_is_measured_on_the_ground(regions, tmp_path):
    sites = SCATTER * (4, 2) + (15, 65)
    rows = regions(write(tmp_path / "in.gpkg", sites, "EPSG:4326", w=WEIGHTS), "-weight", "w",
                   "-tolerance", 5)
    check_coverage(rows)
    check_owners(rows, lambda x, y: geodesics(sites)(x, y) / WEIGHTS, slack=100)
    for row in rows:
        assert row["cell_area"] == pytest.approx(ground_area(row["shape"]), rel=1e-4)


def test_maxdist_is_in_metres(regions, tmp_path):
    source = write(tmp_path / "in.gpkg", [(10, 60), (11, 61)], "EPSG:4326")
    rows = regions(source, "-maxdist", 2000, "-tolerance", 1)
    assert [row["cell_area"] for row in rows] == pytest.approx([np.pi * 4e6] * 2, rel=0.003)


@pytest.mark.parametrize("srs, degrees", [
    ("EPSG:4807", 0.9), ("EPSG:4267", 1), ("OGC:CRS84", 1), ("EPSG:4979", 1),
    ("+proj=longlat +a=3396190 +b=3376200", 1)],
    ids=["grads-from-paris", "nad27", "lon-first", "3d", "mars"])
def test_any_geographic_crs_works(regions, tmp_path, srs, degrees):
    sites = SCATTER + (3, 55)
    ellipsoid = pyproj.CRS(srs).get_geod()
    source = write(tmp_path / "in.gpkg", sites, srs)
    rows = regions(source, "-clipdst", 2, 54, 4, 56, "-tolerance", 1)
    check_coverage(rows, box(2, 54, 4, 56))
    check_owners(rows, geodesics(sites, ellipsoid, degrees), slack=20)
    corners = np.transpose([(2, 54), (4, 54), (4, 56), (2, 56)]) * degrees
    assert sum(row["cell_area"] for row in rows) == pytest.approx(
        ellipsoid.polygon_area_perimeter(*corners)[0], rel=1e-3)


def test_the_globe_is_covered_with_both_poles(regions, tmp_path):
    sites = SCATTER * (180, 85)
    source = write(tmp_path / "in.gpkg", sites, "EPSG:4326")
    rows = regions(source, "-clipdst", -180, -90, 180, 90)
    check_coverage(rows, box(-180, -90, 180, 90))
    check_owners(rows, geodesics(sites), slack=40000)
    assert sum(row["cell_area"] for row in rows) == pytest.approx(5.10065622e14, rel=1e-6)


@pytest.mark.parametrize("options", [
    (), ("-metric", "manhattan"), ("-clipdst", 177, -19, -178, -16)])
def test_an_area_across_the_antimeridian_is_split_there(regions, tmp_path, options):
    rows = regions(write(tmp_path / "in.gpkg", FIJI, "EPSG:4326"), *options)
    whole = check_coverage(rows)
    assert whole.GetGeometryCount() == 2 and whole.Area() < 20
    assert bounds(rows)[::2] == (-180, 180)
    assert all(row["shape"].Contains(shape(site)) for row, site in zip(rows, FIJI, strict=True))


@pytest.mark.parametrize("target, pieces", [("EPSG:3460", 1), ("EPSG:3857", 2)])
def test_the_antimeridian_splits_only_projections_that_end_there(regions, tmp_path, target, pieces):
    rows = regions(write(tmp_path / "in.gpkg", FIJI, "EPSG:4326"), "-t_srs", target)
    assert check_coverage(rows).GetGeometryCount() == pieces
    for row, site in zip(rows, FIJI, strict=True):
        assert row["shape"].Contains(reprojected(shape(site), "EPSG:4326", target, 1))


@pytest.mark.parametrize("middle", [180, 300, 0])
def test_longitudes_from_0_to_360_stay_so(regions, tmp_path, middle):
    sites = (SCATTER + (middle, 40)) % 360
    rows = regions(write(tmp_path / "in.gpkg", sites, "EPSG:4326"))
    assert check_coverage(rows).Area() < 7
    assert all(row["shape"].Contains(shape(site)) for row, site in zip(rows, sites, strict=True))


@pytest.mark.parametrize("target", ["EPSG:3857", "EPSG:3413"])
def test_a_default_area_around_the_pole_can_be_reprojected(regions, tmp_path, target):
    sites = SCATTER * (180, 5) + (0, 75)
    rows = regions(write(tmp_path / "in.gpkg", sites, "EPSG:4326"), "-t_srs", target)
    check_coverage(rows)
    check_owners(rows, through(target, "EPSG:4326", geodesics(sites)), slack=60000)


def test_a_study_area_around_the_pole_may_be_projected(regions, tmp_path):
    clip = write(tmp_path / "clip.gpkg", [box(-1e6, -1e6, 1e6, 1e6)], "EPSG:6932")
    source = write(tmp_path / "in.gpkg", SCATTER * (180, 4) + (0, -85), "EPSG:4326")
    rows = regions(source, "-clipdst", clip)
    check_coverage(rows)
    assert sum(row["cell_area"] for row in rows) == pytest.approx(4e12, rel=1e-5)


def test_other_distances_use_a_local_plane(regions, tmp_path):
    sites = SCATTER * (0.02, 0.01) + (10.7, 59.9)
    source = write(tmp_path / "in.gpkg", sites, "EPSG:4326")
    window = (10.67, 59.88, 10.73, 59.92)
    rows = regions(source, "-metric", "manhattan", "-clipdst", *window)
    check_coverage(rows, box(*window))
    metres = EARTH.inv(10.7, 59.9, 10.701, 59.9)[2], EARTH.inv(10.7, 59.9, 10.7, 59.901)[2]
    check_owners(rows, lambda *place: abs(sites - place) @ metres * 1000, slack=5)


def test_areas_from_a_local_plane_are_those_on_the_ground(regions, tmp_path):
    source = write(tmp_path / "in.gpkg", SCATTER * (8, 6) + (10, 50), "EPSG:4326")
    for row in regions(source, "-metric", "chebyshev", "-tolerance", 5):
        assert row["cell_area"] == pytest.approx(ground_area(row["shape"]), rel=2e-4)


def test_other_distances_are_refused_where_no_plane_is_true_enough(avd, tmp_path):
    source = write(tmp_path / "in.gpkg", SCATTER * 20, "EPSG:4326")
    done = avd("voronoi", "-metric", "manhattan", "out.gpkg", source, status=1)
    assert "distort" in done.stderr and "1%" in done.stderr


def test_a_latitude_beyond_90_suggests_swapped_axes(avd, tmp_path):
    source = write(tmp_path / "in.gpkg", [(35, 80), (35.7, 139.7)], "EPSG:4326")
    message = avd("voronoi", "out.gpkg", source, status=1).stderr
    assert "FID 2" in message and "139.7" in message and "swapped" in message


def test_web_mercator_gets_a_warning_only_when_lengths_matter(avd, samples):
    pumps = samples / "snow_pumps.shp"
    assert avd("voronoi", "a.gpkg", pumps).stderr == ""
    assert "1.61 times" in avd("voronoi", "-maxdist", 100, "b.gpkg", pumps).stderr
    assert avd("voronoi", "-maxdist", 100, "-ground", "c.gpkg", pumps).stderr == ""
    assert avd("voronoi", "-maxdist", 9000, "d.gpkg", samples / "nl_capitals.shp").stderr == ""


def test_ground_measures_a_projected_source_on_the_ground(avd, regions, tmp_path):
    sites = SCATTER * (10, 10) + (20, 60)
    mercator = np.transpose(pyproj.Proj("EPSG:3857")(*sites.T))
    source = write(tmp_path / "in.gpkg", mercator, "EPSG:3857")
    assert "moves borders" in avd("voronoi", "plain.gpkg", source).stderr
    rows = regions(source, "-ground", "-tolerance", 20)
    check_coverage(rows)
    check_owners(rows, through("EPSG:3857", "EPSG:4326", geodesics(sites)), slack=500)
    assert crs_code(tmp_path / "out.gpkg") == "3857"


def test_t_srs_keeps_the_coverage_and_the_areas(regions, samples, tmp_path):
    options = (samples / "nl_capitals.shp", "-weight", "population", "-decay", 2, "-tolerance", 5,
               "-clipdst", samples / "nl_outline.shp")
    before, after = regions(*options), regions(*options, "-t_srs", "EPSG:4326")
    check_coverage(after)
    assert crs_code(tmp_path / "out.gpkg") == "4326"
    for old, new in zip(before, after, strict=True):
        assert new["cell_area"] == old["cell_area"]
        image = reprojected(old["shape"], "EPSG:28992", "EPSG:4326", 200)
        assert image.SymDifference(new["shape"]).Area() < 5e-5 * image.Boundary().Length()


@pytest.mark.parametrize("source, size, target", [
    ("EPSG:3413", 1e6, "EPSG:4326"), ("EPSG:4326", 80, "+proj=ortho +lat_0=90")],
    ids=["around-the-pole", "behind-the-globe"])
def test_a_target_that_would_tear_the_result_is_refused(avd, tmp_path, source, size, target):
    done = avd("voronoi", "-t_srs", target, "out.gpkg",
               write(tmp_path / "in.gpkg", SCATTER * size, source), status=1)
    assert "in one piece" in done.stderr and "-clipdst" in done.stderr


def test_numbers_of_clipdst_are_in_the_outputs_crs(regions, samples):
    rows = regions(samples / "nl_capitals.shp", "-t_srs", "EPSG:4326", "-clipdst", 4, 51, 7, 53)
    check_coverage(rows, box(4, 51, 7, 53))
    assert bounds(rows) == (4, 51, 7, 53)


def test_a_study_area_in_another_crs_keeps_its_shape(regions, samples, tmp_path):
    clip = write(tmp_path / "clip.gpkg", [box(4, 51, 7, 53)], "EPSG:4326")
    whole = check_coverage(regions(samples / "nl_capitals.shp", "-clipdst", clip))
    expected = reprojected(shape(box(4, 51, 7, 53)), "EPSG:4326", "EPSG:28992", 0.002)
    slack = 0.25  # a millionth of the longer side
    assert whole.SymDifference(expected).Area() < slack * expected.Boundary().Length()


def test_degrees_given_for_a_projected_study_area_get_a_warning(avd, samples):
    done = avd("voronoi", "-clipdst", 4, 51, 7, 53, "out.gpkg", samples / "nl_capitals.shp")
    assert "far from every site" in done.stderr


@pytest.mark.parametrize("option", ["-s_srs", "-a_srs"])
def test_a_source_without_a_crs_can_be_given_one(regions, tmp_path, option):
    (tmp_path / "in.csv").write_text("x,y\n10,60\n11,60\n")
    assert regions("in.csv")[0]["cell_area"] == pytest.approx(0.6 * 0.2)
    row = regions("in.csv", option, "EPSG:4326")[0]
    assert row["cell_area"] == pytest.approx(ground_area(row["shape"]), rel=1e-4)
    assert crs_code(tmp_path / "out.gpkg") == "4326"
