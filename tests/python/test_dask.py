"""Frames of dask-geopandas give what one machine gives, as one coverage."""
import os
import time
import warnings

import dask
import dask_geopandas
import distributed
import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely

import avd
from avd.cluster import plan

COUNT = 400
LAND = shapely.Point(500, 500).buffer(560) - shapely.box(300, 450, 800, 520)


@pytest.fixture(autouse=True)
def in_this_thread():
    with dask.config.set(scheduler="synchronous"), warnings.catch_warnings():
        warnings.simplefilter("ignore", avd.JobWarning)
        yield


def layer(kind="points", seed=0, count=COUNT, crs=32631):
    """In no spatial order."""
    random = np.random.default_rng(seed)
    places = random.uniform(0, 1000, (count, 2))
    if kind == "desert":
        places = places / 12 + random.choice([0, 900], (count, 1))
    shapes = shapely.points(places)
    if kind == "lines":
        shapes = shapely.linestrings(places[:, None] + random.normal(0, 30, (count, 3, 2)))
    elif kind == "polygons":
        shapes = shapely.buffer(shapes, random.uniform(2, 30, count), quad_segs=1)
    frame = geopandas.GeoDataFrame({
        "size": random.uniform(1, 2, count), "lead": random.uniform(0, 40, count),
        "heavy": np.r_[40, np.ones(count - 1)], "name": [f"n{i}" for i in range(count)]},
        geometry=shapes, crs=32631)
    return frame if crs == 32631 else frame.set_geometry(frame.translate(7e5, 57e5)).to_crs(crs)


def lazy(frame, partitions=5):
    return dask_geopandas.from_geopandas(frame, npartitions=partitions, sort=False)


def assert_same_regions(found, expected):
    keys = [name for name in ("site_fid", "site_fids", "band") if name in expected]
    tolerance = expected.summary["tolerance"]
    assert list(found.columns) == list(expected.columns) and found.crs == expected.crs
    found, expected = (
        pd.DataFrame(each).reset_index(drop=True).sort_values(keys, ignore_index=True)
        for each in (found, expected))
    same = expected.columns.drop(["geometry", "cell_area"])
    pd.testing.assert_frame_equal(found[same], expected[same], check_dtype=False, atol=0.02)
    ours, theirs = (np.asarray(each.geometry.array) for each in (found, expected))
    assert shapely.is_valid(ours).all() and shapely.coverage_is_valid(ours)
    scale = np.sqrt(expected.cell_area.sum() / shapely.area(theirs).sum())
    slack = 2 * tolerance * shapely.length(theirs) * scale
    assert (shapely.area(shapely.symmetric_difference(ours, theirs)) * scale**2 <= slack).all()
    assert (abs(found.cell_area - expected.cell_area) <= slack).all()
    rims = [shapely.coverage_union_all(each).length for each in (ours, theirs)]
    assert rims[0] == pytest.approx(rims[1], rel=1e-3)


@pytest.mark.parametrize("kind, crs, keywords", [
    ("points", 32631, {}), ("points", 32631, dict(weight="heavy")),
    ("desert", 32631, dict(order=2)), ("points", 32631, dict(order=3, ranked=True, weight="size")),
    ("desert", 32631, dict(maxdist=30, bands=[5, 10], select="name")),
    ("points", 32631, dict(power="lead", clipdst=LAND)),
    ("points", 32631, dict(metric="karlsruhe", center=(400, 400), where="size > 1.8")),
    ("lines", 32631, dict(offset="lead", metric="manhattan", rotate=20)),
    ("polygons", 32631, dict(clipdst=LAND, demand=layer("lines", 1), sum="size")),
    ("points", 4326, dict(weight="size", demand=layer("points", 1, crs=3857))),
    ("polygons", 4326, dict(ellipse=("size", "heavy", "lead")))],
    ids=lambda each: ",".join(each) if isinstance(each, dict) else str(each))
def test_regions_are_those_of_one_machine(kind, crs, keywords):
    sites = layer(kind, crs=crs)
    assert_same_regions(avd.voronoi(lazy(sites), **keywords).compute(),
                        avd.voronoi(sites, **keywords))


def test_a_world_that_is_cut_at_the_antimeridian():
    sites = layer()
    sites = geopandas.GeoDataFrame(geometry=shapely.points(
        (sites.geometry.x / 5 + 280) % 360 - 180, sites.geometry.y / 8 - 60), crs=4326)
    assert_same_regions(avd.voronoi(lazy(sites, 4)).compute(), avd.voronoi(sites))


def test_duplicates_on_a_seam_and_empty_partitions(monkeypatch):
    monkeypatch.setattr(plan, "ASKEW", 0)
    places = np.tile(list(np.ndindex(9, 9)), (2, 1))
    sites = geopandas.GeoDataFrame({"row": range(162)}, geometry=shapely.points(places),
                                   index=[f"s{number}" for number in range(162)])
    frame = lazy(sites, 6)
    with pytest.warns(avd.JobWarning, match="27 of 108 sites have no region"):
        found = avd.voronoi(frame[frame.row < 108]).compute()
    assert_same_regions(found, avd.voronoi(sites[:108]))
    assert (shapely.get_num_coordinates(found.geometry) <= 7).all()


@pytest.mark.parametrize("lazy_sites", [True, False])
@pytest.mark.parametrize("kind, keywords", [
    ("points", dict(weight="heavy", order=2)), ("polygons", dict(maxdist=20)),
    ("lines", dict(metric="chebyshev"))], ids=str)
def test_assign_is_that_of_one_machine(kind, keywords, lazy_sites):
    sites, demand = layer("desert" if kind == "lines" else "points"), layer(kind, 1)
    found = avd.assign(lazy(sites) if lazy_sites else sites, demand=lazy(demand, 3), **keywords)
    pd.testing.assert_frame_equal(pd.DataFrame(found.compute().sort_index()), pd.DataFrame(
        avd.assign(sites, demand=demand, **keywords)), check_dtype=False)


def test_nothing_is_computed_until_asked():
    def refuse(part):
        raise RuntimeError("computed")

    result = avd.voronoi(lazy(layer()).map_partitions(refuse, meta=layer().iloc[:0]))
    assert isinstance(result, dask_geopandas.GeoDataFrame) and result.crs == 32631
    with pytest.raises(RuntimeError, match="computed"):
        result.compute()


@pytest.mark.parametrize("keywords", [dict(roads=layer("lines")), dict(barrier=layer("lines")),
                                      dict(farthest=True), dict(weight=np.ones(COUNT))], ids=list)
def test_what_cannot_be_partitioned_is_refused_by_name(keywords):
    with pytest.raises(avd.UsageError, match=f"`{list(keywords)[0]}`"):
        avd.voronoi(lazy(layer()), **keywords)


def test_a_bad_row_is_named_by_its_label():
    sites = layer().set_index("name")
    sites.loc["n333", "size"] = -1
    with pytest.raises(avd.Error, match="'n333'"):
        avd.voronoi(lazy(sites), weight="size").compute()


def test_a_cluster_that_loses_a_worker_gives_the_same(root, tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(root / "python"))
    sites = layer(count=20000)
    lazy(sites, 8).to_parquet(tmp_path / "sites")
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1",
                                  dashboard_address=None,
                                  local_directory=str(tmp_path)) as cluster, \
            distributed.Client(cluster) as client:
        result = avd.voronoi(dask_geopandas.read_parquet(tmp_path / "sites"), weight="size")
        running = client.compute(result)
        while not (holders := [workers for key, workers in client.who_has().items()
                               if str(key).startswith("sifted") and workers]):
            assert not running.done()
            time.sleep(0.01)
        os.kill(client.run(os.getpid)[holders[0][0]], 9)
        assert not running.done()
        found = running.result(300)
    assert_same_regions(found, avd.voronoi(sites, weight="size"))
