"""Demand, competitors, assign and whatif, against brute force and GEOS."""
import json
import math

import numpy as np
import pytest
from osgeo import ogr, osr

from layers import box, crs, label, read, shape, write

AREA = ("-clipdst", 0, 0, 100, 100)


@pytest.fixture
def market(tmp_path):
    """Writes 15 shops and 400 customers, and gives the cost of each shop for each customer."""
    rng = np.random.default_rng(3)
    shops, homes = rng.uniform(0, 100, (15, 2)), rng.uniform(-10, 110, (400, 2))
    weights, people = rng.uniform(1, 2, 15), rng.integers(1, 50, 400)
    write(tmp_path / "shops.gpkg", shops, w=weights)
    write(tmp_path / "homes.gpkg", homes, people=people.tolist())
    distances = np.linalg.norm(homes[:, None] - shops, axis=2)
    return distances, weights, people * np.all((homes >= 0) & (homes <= 100), axis=1), people


def moved(path, source, code):
    """A copy of a layer's geometries in another CRS."""
    change = osr.CoordinateTransformation(crs("EPSG:28992"), crs(code))
    rows = read(source)
    for row in rows:
        row["shape"].Transform(change)
    return write(path, [row["shape"].ExportToIsoWkt() for row in rows], code,
                 population=[row["population"] for row in rows])


@pytest.mark.parametrize("options, order", [((), 1), (("-farthest",), 1), (("-maxdist", 12), 1),
                                            (("-order", 2), 2), (("-order", 2, "-ranked"), 2)])
def test_points_go_to_their_cheapest_sites(avd, tmp_path, market, options, order):
    distances, weights, inside, people = market
    done = avd("voronoi", "out.gpkg", "shops.gpkg", "-weight", "w", *AREA, *options, "-json",
               "-demand", "homes.gpkg", "-sum", "people")
    costs = distances / weights * (-1 if "-farthest" in options else 1)
    if "-maxdist" in options:
        costs[distances > 12] = np.inf
    choices = np.argsort(costs, axis=1)[:, :order] + 1
    choices = choices if "-ranked" in options else np.sort(choices, axis=1)
    served = inside * np.isfinite(costs.min(axis=1))
    for row in read(tmp_path / "out.gpkg"):
        assert row["demand"] == served[np.all(choices == label(row), axis=1)].sum()
    assert json.loads(done.stdout)["demand_outside"] == people.sum() - served.sum()


@pytest.mark.parametrize("srs", ["EPSG:28992", "EPSG:4326"])
def test_lines_and_polygons_are_shared_by_length_and_area(avd, tmp_path, srs):
    unit = 1 if srs == "EPSG:28992" else 1e-5
    shops = np.random.default_rng(1).uniform(0, 100, (12, 2)) * unit
    corners = np.array([(-20, 10), (90, 30), (40, 120), (-20, 10)]) * unit
    ring = ",".join(f"{x} {y}" for x, y in corners)
    zones = [f"POLYGON (({ring}))", f"LINESTRING ({ring})", box(*shops[0], *(shops[0] + unit / 9))]
    write(tmp_path / "shops.gpkg", shops, srs)
    write(tmp_path / "zones.gpkg", zones, srs, n=[1000, 100, 7])
    done = avd("voronoi", "out.gpkg", "shops.gpkg", "-demand", "zones.gpkg", "-sum", "n", "-json")
    rows = read(tmp_path / "out.gpkg")
    for row in rows:
        expected = 0
        for zone, n, size in zip(map(shape, zones), (1000, 100, 7), ("Area", "Length", "Area")):
            common = zone.Intersection(row["shape"])
            if not common.IsEmpty():
                expected += n * getattr(common, size)() / getattr(zone, size)()
        assert row["demand"] == pytest.approx(expected, rel=1e-6 if unit == 1 else 1e-2)
    outside = json.loads(done.stdout)["demand_outside"]
    assert outside + sum(row["demand"] for row in rows) == pytest.approx(1107)


def test_demand_on_a_border_or_the_rim_counts_once(regions, tmp_path):
    write(tmp_path / "shops.gpkg", [(25, 50), (75, 50)])
    write(tmp_path / "d.gpkg", [(50, 10), (100, 100), "LINESTRING (50 0,50 100)",
                                "MULTIPOINT (1 1,99 1)"], n=[1, 10, 100, 1000])
    rows = regions("shops.gpkg", *AREA, "-demand", "d.gpkg", "-sum", "n")
    assert [row["demand"] for row in rows] == [601, 510]


def test_demand_crosses_the_antimeridian(regions, tmp_path):
    write(tmp_path / "shops.gpkg", [(179, 0), (-179, 0)], "EPSG:4326")
    write(tmp_path / "d.gpkg", [(180.5, 0.1), box(179.9, -0.1, 180.3, 0.1),
                                "LINESTRING (-180.3 0,-179.9 0)"], "EPSG:4326", n=[1, 40, 400])
    rows = regions("shops.gpkg", "-demand", "d.gpkg", "-sum", "n")
    assert [row["demand"] for row in rows] == pytest.approx([310, 131])


def test_demand_may_have_another_crs(regions, tmp_path, samples):
    towns = moved(tmp_path / "towns.gpkg", samples / "nl_towns.gpkg", "EPSG:4326")
    results = [[row["demand"] for row in regions(samples / "nl_capitals.shp", "-demand", source,
                                                 "-sum", "population", *options)]
               for source, options in ((samples / "nl_towns.gpkg", ()),
                                       (towns, ("-t_srs", "EPSG:3035")))]
    assert results[0] == results[1]


@pytest.mark.parametrize("options", [(), ("-t_srs", "EPSG:4326")])
def test_links_of_points_are_delaunay_edges(avd, tmp_path, options):
    places = np.random.default_rng(2).uniform(0, 100, (30, 2)) + (150000, 450000)
    write(tmp_path / "shops.gpkg", places)
    avd("voronoi", "out.gpkg", "shops.gpkg", "-with", "edges,vertices,links", *options)
    links, edges = (read(tmp_path / "out.gpkg", f"voronoi_{name}") for name in ("links", "edges"))
    cloud = shape("MULTIPOINT (" + ",".join(f"{x!r} {y!r}" for x, y in places.tolist()) + ")")
    delaunay = {tuple(sorted(np.linalg.norm(places - end, axis=1).argmin() + 1
                             for end in line.GetPoints()))
                for line in cloud.DelaunayTriangulation(0, True)}
    assert len(links) > 60 and {(k["from_fid"], k["to_fid"]) for k in links} <= delaunay
    assert sum(k["border"] for k in links) == pytest.approx(sum(e["length"] for e in edges))
    cells = {row["site_fid"]: row["shape"] for row in read(tmp_path / "out.gpkg", "voronoi")}
    for edge in edges:
        assert cells[edge["left_fid"]].Intersection(cells[edge["right_fid"]]).Equals(edge["shape"])
    for vertex in read(tmp_path / "out.gpkg", "voronoi_vertices"):
        a, b, c = places[np.array(label(vertex)) - 1]
        twice_area = abs((b - a)[0] * (c - a)[1] - (b - a)[1] * (c - a)[0])
        radius = math.dist(a, b) * math.dist(b, c) * math.dist(a, c) / (2 * twice_area)
        assert vertex["cost"] == pytest.approx(radius, abs=0.01 if options else 1e-6)


def test_links_of_a_higher_order_join_the_sites_that_swap(avd, tmp_path):
    write(tmp_path / "shops.gpkg", [(10, 50), (50, 50), (90, 50)])
    avd("voronoi", "out.shp", "shops.gpkg", "-order", 2, *AREA, "-with", "links,edges")
    (link,), (edge,) = read(tmp_path / "out_links.shp"), read(tmp_path / "out_edges.shp")
    assert (link["from_fid"], link["to_fid"], link["border"]) == (1, 3, 100)
    assert (edge["left_fids"], edge["right_fids"]) == ("1,2", "2,3")


def test_assign_ranks_the_sites_within_reach(avd, tmp_path, market):
    distances, weights, _, people = market
    avd("assign", "out.gpkg", "shops.gpkg", "-weight", "w", "-demand", "homes.gpkg", "-order", 3,
        "-ranked", "-maxdist", 25)
    rows = read(tmp_path / "out.gpkg")
    assert [row["people"] for row in rows] == people.tolist()
    for row, costs in zip(rows, np.where(distances <= 25, distances / weights, np.inf)):
        best = [i + 1 for i in np.argsort(costs)[:3] if costs[i] < np.inf]
        assert row["site_fids"] == (",".join(map(str, best)) or None)
        assert row["site_fid"] == (best[0] if best else None)
        assert row["cost"] == (pytest.approx(costs.min()) if best else None)


def test_assign_keeps_lines_and_polygons(avd, tmp_path):
    shapes = ["LINESTRING (0 0,80 0)", box(50, -10, 70, 10)]
    write(tmp_path / "shops.gpkg", [(0, 0), (100, 0)])
    write(tmp_path / "d.gpkg", shapes)
    avd("assign", "out.gpkg", "shops.gpkg", "-demand", "d.gpkg")
    rows = read(tmp_path / "out.gpkg")
    assert [(row["site_fid"], row["cost"]) for row in rows] == [(1, 40), (2, 40)]
    assert all(row["shape"].Equals(shape(wkt)) for row, wkt in zip(rows, shapes))


@pytest.mark.parametrize("reach", [(), ("-maxdist", 15)])
def test_whatif_agrees_with_two_diagrams(avd, regions, tmp_path, market, reach):
    options = ("-weight", "w", *AREA, *reach, "-demand", "homes.gpkg", "-sum", "people",
               "-tolerance", 1e-4)
    shops = read(tmp_path / "shops.gpkg")
    new = ["LINESTRING (30 30,40 60)", "POINT (80 20)"]
    write(tmp_path / "new.gpkg", new, w=[1.0, 1.5])
    write(tmp_path / "all.gpkg", [s["shape"].ExportToIsoWkt() for s in shops] + new,
          w=[s["w"] for s in shops] + [1.0, 1.5])
    before = {row["site_fid"]: row for row in regions("shops.gpkg", *options)}
    after = {row["site_fid"]: row for row in regions("all.gpkg", *options, "-where", "fid > 2")}
    done = avd("whatif", "moves.gpkg", "shops.gpkg", *options, "-close", "fid <= 2", "-open",
               "new.gpkg", "-json", "-map", "moves.svg")
    changes = {c["fid"] + 15 * (c["change"] == "opens"): c
               for c in json.loads(done.stdout)["changes"]}
    nothing = {"cell_area": 0, "area": 0, "demand": 0}
    for fid in range(1, 18):
        old, now, change = (rows.get(fid, nothing) for rows in (before, after, changes))
        assert change["area"] == pytest.approx(now["cell_area"] - old["cell_area"], abs=0.05)
        assert change["demand"] == now["demand"] - old["demand"]
    for row in read(tmp_path / "moves.gpkg"):
        if row["from_fid"] and row["to_fid"]:
            taker = after[row["to_fid"] + 15 * row["to_new"]]
            common = before[row["from_fid"]]["shape"].Intersection(taker["shape"])
            assert row["shape"].SymDifference(common).Area() < 0.05


def test_whatif_shares_polygons_on_the_ground(avd, tmp_path):
    write(tmp_path / "shops.gpkg", [(4, 52), (5, 52), (6, 52)], "EPSG:4326", name=["a", 'b"', "c"])
    write(tmp_path / "d.gpkg", [box(4.4, 51.9, 5.2, 52.1)], "EPSG:4326", n=[800])
    done = avd("whatif", "out.gpkg", "shops.gpkg", "-close", "name LIKE 'b%'", "-demand", "d.gpkg",
               "-sum", "n", "-t_srs", "EPSG:28992", "-json")
    assert [r["demand"] for r in read(tmp_path / "out.gpkg")] == pytest.approx([500, 200], abs=0.01)
    assert [c["name"] for c in json.loads(done.stdout)["changes"]] == ["a", 'b"', "c"]


def test_whatif_without_effect_writes_an_empty_layer(avd, tmp_path):
    write(tmp_path / "shops.gpkg", [(0, 0), (10, 0)])
    done = avd("whatif", "out.gpkg", "shops.gpkg", "-open", "shops.gpkg", "-demand", "shops.gpkg")
    assert "changes hands" in done.stderr and read(tmp_path / "out.gpkg") == []


@pytest.mark.parametrize("arguments, message", [
    (("voronoi", "-demand", "d.gpkg", "-demandwhere", "fid < 0"), "is empty"),
    (("assign", "-demand", "d.gpkg", "-demandwhere", "fid < 0"), "is empty"),
    (("voronoi", "-demand", "d.gpkg", "-sum", "street"), "street"),
    (("voronoi", "-demand", "d.gpkg", "-sum", "street", "-skipfailures"), "has a number"),
    (("voronoi", "-demand", "d.gpkg", "-sum", "people"), "-sum"),
    (("assign", "-demand", "d.gpkg", "-order", 3), "needs that many sites"),
    (("whatif", "-close", "fid = 9"), "matches no site"),
    (("whatif", "-close", "fid > 0"), "matches every site"),
    (("whatif", "-close", "colour = 1"), "colour"),
    (("along", "-route", "d.gpkg"), "needs lines")])
def test_mistakes_are_named(avd, tmp_path, arguments, message):
    write(tmp_path / "shops.gpkg", [(0, 0), (10, 0)])
    write(tmp_path / "d.gpkg", [(1, 1)], street=["High Street"])
    assert message in avd(*arguments, "out.gpkg", "shops.gpkg", status=1).stderr
    assert not (tmp_path / "out.gpkg").exists()


def test_the_demand_is_never_overwritten(avd, tmp_path):
    write(tmp_path / "shops.gpkg", [(0, 0), (10, 0)])
    write(tmp_path / "d.gpkg", [(1, 1)], layer="assign")
    avd("assign", "-overwrite", "d.gpkg", "shops.gpkg", "-demand", "d.gpkg", status=1)
    assert ogr.Open(str(tmp_path / "d.gpkg")).GetLayerCount() == 1
