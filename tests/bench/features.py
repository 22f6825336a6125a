"""The tables for lon/lat, roads, barriers, markets, Python and Dask."""
import pathlib
import shutil
import subprocess

import numpy as np
from osgeo import gdal, ogr

import layer_files
import workloads
from tables import comparison, count, duration, heading, row

USA, WORLD, ALBERS = (-124, 26, -68, 48), (-180, -55, 180, 70), "EPSG:5070"
REILLY = ("-weight", "population", "-decay", 2)


def seeded():
    return np.random.default_rng(1)


def copy_of(bench, source, name, options):
    path = bench.folder / f"{name}.fgb"
    gdal.VectorTranslate(str(path), str(source), options=f"-lco SPATIAL_INDEX=NO {options}")
    return path


def towns(bench, name, n, box):
    table = workloads.write_table(bench.folder / f"{name}.csv", "x,y,population",
                                  workloads.settlements(n, box, seeded()))
    source = gdal.OpenEx(str(table), gdal.OF_VECTOR, open_options=[
        "X_POSSIBLE_NAMES=x", "Y_POSSIBLE_NAMES=y", "AUTODETECT_TYPE=YES"])
    path = bench.folder / f"{name}.gpkg"
    gdal.VectorTranslate(str(path), source, options="-a_srs EPSG:4326")
    return path


def lonlat(bench):
    comparison("Lon/lat and long tails of weights")
    rails = layer_files.write_shapes(bench.folder / "rails.fgb", ogr.wkbLineString,
                                     workloads.railways(1000, USA, seeded()), 4326)
    parallels = layer_files.write_shapes(
        bench.folder / "parallels.fgb", ogr.wkbLineString,
        np.linspace([[-120, 26], [-70, 28]], [[-120, 46], [-70, 48]], 1000), 4326)
    cities, streets = bench.real("world_cities.gpkg"), bench.real("liechtenstein.osm.pbf")
    of_points = [REILLY, ("-order", 2), ("-maxdist", 20000)]
    layers = [("16k towns", towns(bench, "towns", 16000, USA), "", ALBERS, of_points),
              ("1,000 railways", rails, "", ALBERS, [()]),
              ("1,000 lines of 50 degrees", parallels, "", ALBERS, [()]),
              ("US towns", cities, f"-spat {' '.join(map(str, USA))}", ALBERS, of_points),
              ("American railways", bench.real("na_railroads.gpkg"), "", ALBERS, [()]),
              ("Liechtenstein's streets", streets, "-where 'highway IS NOT NULL' lines".replace(
                  "'", '"'), "EPSG:32632", [()])]
    for number, (name, path, choice, crs, variants) in enumerate(filter(lambda x: x[1], layers)):
        round_, flat = (copy_of(bench, path, f"{number}{kind}", f"-t_srs {own} {choice}")
                        for kind, own in (("round", "EPSG:4326"), ("flat", crs)))
        for words in variants:
            bench.compare(" ".join([name, *map(str, words)]),
                          bench.command("voronoi", round_, *words),
                          "The same, projected", bench.command("voronoi", flat, *words))
    for name, path in (("135k towns of a world", towns(bench, "world", 135000, WORLD)),
                       ("The world's cities", cities)):
        if path:
            bench.compare(f"{name}, weighted", bench.command("voronoi", path, *REILLY),
                          "135k uniform, weights 1 to 2",
                          bench.library("uniform", 135000, "weight"), runs=3)


def shops(bench, places, n):
    """At some of the places, with weights 1 to 2."""
    random = seeded()
    chosen = places[random.choice(len(places), n)] + random.uniform(-9, 9, (n, 2))
    return workloads.write_table(bench.folder / f"shops{n}.csv", "x,y,w",
                                 np.c_[chosen, random.uniform(1, 2, n)])


def in_town(bench, name, streets, places, crs, *words):
    def by_road(n, *more):
        return bench.command("voronoi", shops(bench, places, n), "-s_srs", crs, *words, *more)

    bench.compare(f"{name}, 20 sites", by_road(20), "Its streets as sites",
                  bench.command("voronoi", streets), True)
    bench.compare("2,000 sites", by_road(2000), "20 sites", by_road(20), True)
    bench.compare("2,000 sites with weights", by_road(2000, "-weight", "w"),
                  "20 sites", by_road(20), True)


def made_up_town(bench, segments):
    lines = workloads.town(segments, seeded())
    return lines, layer_files.write_shapes(bench.folder / f"town{segments}.fgb", ogr.wkbLineString,
                                           lines)


def roads(bench):
    comparison("Roads")
    lines, layer = made_up_town(bench, 187000)
    in_town(bench, "A town of 187k segments", layer, lines[:, 0], "EPSG:32631", "-roads", layer)
    extract = bench.real("heidelberg.osm.pbf")
    if extract:
        streets = copy_of(bench, extract, "streets",
                          '-t_srs EPSG:32632 -where "highway IS NOT NULL" lines')
        source = ogr.Open(str(streets))
        places = np.array([each.geometry().GetPoint_2D(0) for each in source[0]])
        in_town(bench, "Heidelberg on foot", streets, places, "EPSG:32632", "-roads", extract,
                "-mode", "walk")
    inputs = bench.folder / "town.bin", bench.folder / "shops.bin"
    for path, points in zip(inputs, (lines, seeded().choice(lines, 20)[:, :1])):
        workloads.write_binary(path, points, np.ones(len(points)))
    for name, peer in (("SciPy's Dijkstra", "scipy_dijkstra"), ("pandana", "pandana_nearest")):
        bench.compare("The search alone in that town", [bench.programs / "bench_roads", *inputs],
                      name, bench.script(peer, *inputs), runs=3)
    large, small = (bench.command("voronoi", shops(bench, own[:, 0], len(own) // 200), "-s_srs",
                                  "EPSG:32631", "-roads", path)
                    for own, path in (made_up_town(bench, n) for n in (5000000, 500000)))
    bench.compare("5M segments, 5,000 sites", large, "A tenth of both", small, True, 3)


def barriers(bench):
    comparison("Barriers")
    random = seeded()
    sites, probes = (workloads.write_table(
        bench.folder / f"{name}.csv", "x,y", random.uniform(0, 1e5, (n, 2)) + [400000, 5000000])
        for name, n in (("ports", 60), ("probes", 2000)))
    small, large = (layer_files.write_shapes(bench.folder / f"islands{n}.fgb", ogr.wkbPolygon,
                                             workloads.islands(n, seeded()))
                    for n in (60000, 600000))

    def around(coast, name="voronoi", *more):
        return bench.command(name, sites, "-s_srs", "EPSG:32631", "-barrier", coast, *more)

    bench.compare("Islands of 60k corners, 60 sites", around(small), "The coast as sites",
                  bench.command("voronoi", small))
    for name, layer in (("great_lakes", "water"), ("kodiak_coast", "land")):
        path = bench.real(f"{name}.gpkg")
        if path:
            source = ogr.Open(str(path))
            west, east, south, north = source.GetLayerByName(layer).GetExtent()
            frame = ("-clipdst", west, south, east, north)
            bench.compare(name, bench.command("voronoi", path, "sites", "-barrier", path,
                                              "-barrierlayer", layer, *frame),
                          "The coast as sites", bench.command("voronoi", path, layer, *frame))
    bench.compare("600k corners", around(large), "60k", around(small), runs=3)
    bench.once(around(small, "assign", "-demand", probes, "-snap", 1e-6))
    exact = shutil.move(bench.folder / "out.gpkg", bench.folder / "exact.gpkg")
    _, raster = bench.compare("60k corners", around(small), "scikit-fmm, 2,000 cells a side",
                              bench.script("fast_marching", small, sites, exact, 2000), runs=3)
    print(f"\nThe raster's distances are off by a median of {raster.value:.2%}.")


def scattered(bench, n, seed):
    random = np.random.default_rng(seed)
    return workloads.write_table(bench.folder / f"scattered{n}-{seed}.csv", "x,y,w",
                                 np.c_[random.uniform(1e3, 1e5, (n, 2)), random.uniform(1, 9, n)])


def instance(bench, name):
    """A published one, as x, y and the demand. Those in degrees become metres."""
    table = np.loadtxt(bench.real(f"{name}.csv"), delimiter=",", skiprows=1)[:, 1:]
    if table.shape[1] > 2:
        table[:, :2] *= 111319 * np.array([np.cos(np.radians(table[:, 1].mean())), 1])
    return workloads.write_table(bench.folder / f"{name}.csv", "x,y,w",
                                 np.c_[table, np.ones(len(table))][:, :3])


def markets(bench):
    comparison("Markets")
    market = scattered(bench, 1000, 1), "-weight", "w", "-demand", scattered(bench, 200000, 2)
    for decay in (2, 1.7):
        bench.compare(f"huff -decay {decay}, 200k customers, 1,000 sites",
                      bench.command("huff", *market, "-decay", decay), "assign",
                      bench.command("assign", *market, "-decay", decay), True)
    large, small = (bench.command("locate", scattered(bench, 10000, 1), "-count", 100, "-demand",
                                  scattered(bench, n, 2), "-sum", "w") for n in (10**6, 10**5))
    bench.compare("locate 100 of 10k, 1M customers", large, "100k customers", small, True, 1)
    frame = ("-clipdst", 1e3, 1e3, 1e5, 1e5)
    bench.compare("balance, 10k sites",
                  bench.command("balance", scattered(bench, 10000, 1), *frame),
                  "voronoi -offset", bench.command("voronoi", scattered(bench, 10000, 1), *frame,
                                                   "-offset", "w"), True, 3)

    heading("locate beside other solvers", "Instance", "Sites", "Time", "Peer", "Time",
            "Our objective over the peer's")

    def compare(name, chosen, ours, beside, theirs):
        row(name, chosen, duration(ours.seconds), beside, duration(theirs.seconds),
            f"{ours.value / theirs.value:.4f}")

    published = [name for name in ("pcb3038", "rl5934") if bench.real(f"{name}.csv")]
    for name in published or ["3,000 scattered"]:
        path = instance(bench, name) if published else scattered(bench, 3000, 1)
        for chosen in (100, 500):
            ours = bench.once(bench.command("locate", path, "-demand", path, "-count", chosen))
            compare(name, chosen, ours, "FasterPAM",
                    bench.once(bench.script("faster_pam", path, chosen, ours.seconds)))
    name, radius = ("manhattan2713", 400) if bench.real("manhattan2713.csv") else ("", 6000)
    path = instance(bench, name) if name else scattered(bench, 1000, 1)
    compare(f"{name or '1,000 scattered'}, cover", 50,
            bench.once(bench.command("locate", path, "-demand", path, "-sum", "w", "-count", 50,
                                     "-goal", "cover", "-maxdist", radius)),
            "HiGHS", bench.once(bench.script("highs_cover", path, 50, radius)))


def python(bench):
    comparison("Python, GeoDataFrame to GeoDataFrame")
    points = bench.input("uniform", 10**6)
    bench.compare(f"{count(10**6)} points", bench.script("avd_voronoi", points),
                  "GeoSeries.voronoi_polygons", bench.script("geopandas_voronoi", points), runs=3)
    # Houses of 7.5 by 20 m.
    houses = bench.folder / "houses.bin"
    workloads.write_binary(houses, workloads.buildings(20000, seeded()) * 0.03, np.ones(20000))
    bench.compare("20k adjoining buildings", bench.script("avd_voronoi", houses), "momepy",
                  bench.script("momepy_tessellation", houses), runs=1)


def cluster(bench):
    subprocess.run([bench.python, "-B", pathlib.Path(__file__).with_name("cluster.py"),
                    bench.programs.parent / "lib/libavd.so", bench.folder], check=True)


TABLES = (lonlat, roads, barriers, markets, python)
