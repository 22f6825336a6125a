"""What Python users count on beyond the command's results."""
import inspect
import os
import signal
import threading
import time

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely

import avd
from avd.binding import commands
from avd.keywords import name_of


def points(count, seed=0, **settings):
    places = np.random.default_rng(seed).uniform(0, 1000, (count, 2))
    return geopandas.GeoDataFrame(geometry=shapely.points(places), **settings)


@pytest.mark.parametrize("name", commands())
def test_each_option_is_a_typed_keyword_with_help(name):
    function = getattr(avd, name)
    parameters = inspect.signature(function).parameters
    for key in commands()[name].options:
        assert parameters[name_of(key)].annotation is not inspect.Parameter.empty
        assert f"\n{name_of(key)} : " in function.__doc__


@pytest.mark.parametrize("index", [
    list("dcba"), [7, 7, 3, 1], [-1, 0, 1, 2], pd.date_range("2020", periods=4)], ids=str)
def test_site_fid_holds_the_index_label(index):
    sites, homes = points(4, index=index), points(50, 1)
    nearest = np.argmin([homes.distance(site) for site in sites.geometry], axis=0)
    assert list(avd.assign(sites, demand=homes).site_fid) == list(sites.index[nearest])
    assert sorted(avd.voronoi(sites).site_fid) == sorted(sites.index)


def test_plain_geometries_give_the_cells_of_geos():
    sites, frame = list(points(30).geometry), shapely.box(0, 0, 1000, 1000)
    theirs = shapely.voronoi_polygons(shapely.multipoints(sites), extend_to=frame, ordered=True)
    assert avd.voronoi(sites, clipdst=frame).area.to_numpy() == pytest.approx(
        shapely.area(shapely.intersection(shapely.get_parts(theirs), frame)))


def test_an_error_names_the_index_label():
    sites = points(3, index=["a", "b", "c"]).assign(size=[1, -2, 3])
    with pytest.raises(avd.Error, match="index 'b'.*size.*negative"):
        avd.voronoi(sites, weight="size")
    with pytest.warns(avd.JobWarning, match="'b'"):
        assert len(avd.voronoi(sites, weight="size", skipfailures=True)) == 2


def test_wrong_keywords_are_named():
    with pytest.raises(TypeError, match="did you mean 'weight'"):
        avd.voronoi(points(3), wieght="size")
    with pytest.raises(avd.UsageError, match="`decay` needs `weight`"):
        avd.voronoi(points(3), decay=2)


def test_demand_in_another_crs_crosses_in_a_few_calls(capitals, towns, monkeypatch):
    calls, real = [], avd.crs.Systems.reproject
    monkeypatch.setattr(avd.crs.Systems, "reproject", lambda *a: calls.append(0) or real(*a))
    found = avd.voronoi(capitals, demand=towns.to_crs(4289))
    assert len(calls) < 20
    assert list(found.demand) == list(avd.voronoi(capitals, demand=towns).demand)


def test_opened_sites_keep_their_labels_and_columns():
    old = geopandas.GeoDataFrame({"size": [1]}, geometry=[shapely.Point(0, 0)], index=["old"])
    new = geopandas.GeoDataFrame({"size": [3]}, geometry=[shapely.Point(2, 0)], index=["new"])
    shares = avd.huff(old, open=new, weight="size", demand=shapely.Point(1, 0))
    assert shares[["site_fid", "size"]].values.tolist() == [["old", 1], ["new", 3]]
    assert list(shares.share) == pytest.approx([0.25, 0.75])


def test_a_truncated_extract_is_refused(samples, tmp_path):
    half = tmp_path / "half.osm.pbf"
    half.write_bytes((samples / "helsinki.osm.pbf").read_bytes()[:400000])
    with pytest.raises(avd.Error, match="truncated"):
        avd.voronoi(geopandas.read_file(samples / "helsinki_shops.gpkg"), roads=half)


def test_progress_rises_to_one():
    seen = []
    avd.voronoi(points(2000), progress=seen.append)
    assert seen == sorted(seen) and seen[-1] == 1


def test_ctrl_c_stops_a_job_while_other_threads_run():
    started, seen = threading.Event(), []

    def interrupt():
        started.wait()
        time.sleep(0.2)
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=interrupt).start()
    with pytest.raises(KeyboardInterrupt):
        avd.voronoi(points(100000), order=8, metric="lp", p=3,
                    progress=lambda fraction: seen.append(fraction) or started.set())
    assert seen[-1] < 0.9
    assert not [each for each in threading.enumerate() if each.name.startswith("avd")]
