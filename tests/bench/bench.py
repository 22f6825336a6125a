"""Times avd beside its peers on the same inputs, and prints medians and ratios."""
import argparse
import functools
import shutil
import tempfile

from osgeo import gdal, ogr

import features
import layer_files
import workloads
from tables import comparison, count, duration, heading, memory, row
from timing import Bench

MILLION, HUNDRED_K = 10**6, 10**5

# The work, its shape, size and words for bench_avd, and the peers.
RACES = [
    ("uniform points", "uniform", MILLION, "", ["cgal delaunay", "geos", "scipy", "shapely"]),
    ("power-weighted points", "uniform", MILLION, "power", ["cgal regular"]),
    ("additively weighted points", "uniform", HUNDRED_K, "offset", ["cgal apollonius"]),
    ("disjoint segments", "segments", HUNDRED_K, "", ["cgal segments", "boost"]),
    ("points, weights 1 to 2", "uniform", HUNDRED_K, "weight", ["geos"]),
    ("points, Manhattan", "uniform", HUNDRED_K, "manhattan", ["geos"]),
    ("points, order 3", "uniform", HUNDRED_K, "order3", ["geos"]),
    ("points, farthest", "uniform", HUNDRED_K, "farthest", ["geos"]),
]
PEERS = {"cgal delaunay": "CGAL Delaunay", "cgal regular": "CGAL regular",
         "cgal apollonius": "CGAL Apollonius", "cgal segments": "CGAL segment graph",
         "boost": "Boost", "geos": "GEOS", "scipy": "SciPy", "shapely": "Shapely"}
POINTS_PER_SITE = {"segments": 2, "streets": 2, "buildings": 4}


def peers(bench):
    heading("Beside the peers", "Work", "avd, 1 thread", "2 threads", "Memory", "Peer", "Time",
            "Memory", "Ratio, 2 threads")
    for work, shape, n, words, names in RACES:
        one, two, *others = bench.medians(
            bench.library(shape, n, words, 1), bench.library(shape, n, words),
            *(bench.peer(name, shape, n) for name in names))
        ours = [f"{count(n)} {work}", duration(one.seconds), duration(two.seconds), memory(two)]
        for name, other in zip(names, others):
            row(*ours, PEERS[name], duration(other.seconds), memory(other),
                f"{two.seconds / other.seconds:.2f}")
            ours = [""] * 4


def growth(bench):
    heading("Ten times the sites", "Work", "Sites", "Time", "Memory")
    for work, shape, _, words, _ in RACES:
        small, large = bench.medians(bench.library(shape, HUNDRED_K, words),
                                     bench.library(shape, MILLION, words), runs=3)
        row(work, "100k to 1M", f"{large.seconds / small.seconds:.1f} times",
            f"{large.megabytes / small.megabytes:.1f} times")


def cost_per_point(figures, shape):
    return figures.seconds / (HUNDRED_K * POINTS_PER_SITE.get(shape, 1) + figures.size)


def shapes(bench):
    heading("Awkward shapes of 100k sites", "Work", "Time", "Points out",
            "Per point in and out, against the first row of its kind")
    awkward = ["uniform", "grid", "clusters", "line", "diagonal", "circle"]
    for words, family in [("", awkward), ("weight", awkward), ("manhattan", awkward),
                          ("", ["segments", "streets", "buildings"])]:
        results = bench.medians(*(bench.library(shape, HUNDRED_K, words) for shape in family),
                                runs=3)
        for shape, figures in zip(family, results):
            ratio = cost_per_point(figures, shape) / cost_per_point(results[0], family[0])
            row(f"{shape} {words}".strip(), duration(figures.seconds), f"{figures.size:,.0f}",
                f"{ratio:.1f}")


def norms(bench):
    heading("Manhattan against Euclidean in the envelope engine", "Work", "Euclidean",
            "Manhattan", "Ratio")
    for shape, words in [("uniform", ""), ("uniform", "weight"), ("segments", "")]:
        plain, polygonal = bench.medians(*(
            bench.library(shape, HUNDRED_K, f"envelope {words} {metric}")
            for metric in ("", "manhattan")))
        row(f"100k {shape} {words}".strip(), duration(plain.seconds),
            duration(polygonal.seconds), f"{polygonal.seconds / plain.seconds:.1f}")


def strips(bench):
    comparison("Long thin regions of 10k sites")
    for shape, like, words in [("diagonal", "uniform", "manhattan order3"),
                               ("dashes", "segments", "manhattan"),
                               ("line", "uniform", "karlsruhe")]:
        bench.compare(f"{shape} {words}", bench.library(shape, 10000, words), like,
                      bench.library(like, 10000, words), runs=3)


def edits(bench):
    heading("One edit among a million points", "Work", "Remove", "Insert")
    for words in ("", "weight"):
        removal, insertion = bench.medians(*(
            bench.library("uniform", MILLION, f"{words} {edit}") for edit in ("remove", "insert")),
            runs=1)
        row(words or "plain", duration(removal.seconds), duration(insertion.seconds))


def command(bench):
    comparison("The whole command, GeoPackage to GeoPackage")
    compare = functools.partial(bench.compare, whole=True)
    out, result = bench.folder / "out.gpkg", bench.folder / "result.gpkg"
    sites, many = bench.layer(HUNDRED_K), bench.layer(MILLION)
    plain = bench.command("voronoi", sites)
    bench.once(plain)
    shutil.move(out, result)
    compare("100k points", plain, "ogr2ogr copying the result", ["ogr2ogr", out, result])

    bench.compare("1M points, the build alone", bench.command("voronoi", many),
                  PEERS["cgal delaunay"], bench.peer("cgal delaunay", "uniform", MILLION))
    x, y = workloads.layer_middle(MILLION)
    compare("A window of 100 regions on 1M points",
            bench.command("voronoi", many, "-weight", "w", "-clipdst", x, y, x + 100, y + 100),
            "ogr2ogr reading the points", ["ogr2ogr", "-f", "Memory", "-gt", "unlimited", "", many])
    demand = bench.folder / "demand.gpkg"
    points, weights = workloads.make("uniform", MILLION, "weight", 2)
    layer_files.write_layer(demand, points / 10**0.5, weights)
    compare("100k points with 1M demand points", [*plain, "-demand", demand, "-sum", "w"],
            "the same without demand", plain)
    compare("whatif, closing one of 100k points", bench.command("whatif", sites, "-close", "fid=5"),
            "voronoi", plain)


def huge(bench):
    heading("Ten million points from a GeoPackage", "To", "Read", "Build", "Whole run", "Memory")
    for driver in ("GPKG", "FlatGeobuf"):
        figures = bench.once(bench.command("voronoi", bench.layer(10 * MILLION), "-f", driver))
        row(driver, duration(figures.read), duration(figures.seconds), duration(figures.wall),
            memory(figures))


def points_in(geometry):
    parts = geometry.GetGeometryCount()
    return sum(map(points_in, geometry)) if parts else geometry.GetPointCount()


def layer_size(path):
    source = ogr.Open(str(path))
    return sum(points_in(feature.geometry()) for feature in source[0] if feature.geometry())


def layers(bench, paths):
    heading("Given layers", "Layer", "Time", "Points in", "Points out", "Compared with",
            "Per point in and out")
    for path in paths:
        source = ogr.Open(path)
        shape = "uniform" if ogr.GT_Flatten(source[0].GetGeomType()) == ogr.wkbPoint else "segments"
        base, figures = bench.medians(bench.library(shape, HUNDRED_K),
                                      bench.command("voronoi", path))
        sizes = layer_size(path), layer_size(bench.folder / "out.gpkg")
        row(source[0].GetName(), duration(figures.seconds), *(f"{size:,}" for size in sizes), shape,
            f"{figures.seconds / sum(sizes) / cost_per_point(base, shape):.1f}")


def main():
    tables = {table.__name__: table
              for table in (peers, growth, shapes, norms, strips, edits, command, *features.TABLES,
                            huge, features.cluster)}
    parser = argparse.ArgumentParser(prog="./run bench", description=__doc__)
    parser.add_argument("--programs", required=True, help=argparse.SUPPRESS)
    parser.add_argument("--python", required=True, help=argparse.SUPPRESS)
    parser.add_argument("--data", metavar="FOLDER", help="add rows for the real layers in it that "
                        "docs/performance.md names")
    parser.add_argument("--runs", type=int, default=5, help="runs for each median (default: 5)")
    parser.add_argument("--layer", action="append", default=[], metavar="FILE",
                        help="time a layer of your own; may be repeated")
    parser.add_argument("tables", nargs="*", metavar="TABLE",
                        help=f"any of {', '.join(tables)} (default: all but the last two)")
    arguments = parser.parse_args()
    gdal.UseExceptions()
    unknown = set(arguments.tables) - set(tables)
    if unknown:
        parser.error(f"no table is called {', '.join(sorted(unknown))}")
    names = arguments.tables or ([] if arguments.layer else list(tables)[:-2])
    with tempfile.TemporaryDirectory(dir=arguments.programs) as folder:
        bench = Bench(arguments.programs, folder, arguments.runs, arguments.python, arguments.data)
        for name in names:
            tables[name](bench)
        if arguments.layer:
            layers(bench, arguments.layer)


if __name__ == "__main__":
    main()
