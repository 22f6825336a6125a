"""peers.py LIBRARY NAME ARGUMENT...: times one peer from pip, or avd's Python package, and prints
a line of JSON. Reading the input is not timed."""
import contextlib
import json
import os
import pathlib
import sys
import time
import warnings

import numpy as np

REPORT = {}


@contextlib.contextmanager
def timed():
    start = time.perf_counter()
    yield
    REPORT["seconds"] = time.perf_counter() - start


def read_binary(path):
    values = np.fromfile(path)
    return values[2:].reshape(int(values[1]), -1)[:, :-1].reshape(int(values[1]), -1, 2)


def read_table(path):
    return np.loadtxt(path, delimiter=",", skiprows=1)


def frame_of(path):
    import geopandas
    import shapely
    points = read_binary(path)
    shapes = shapely.points(points[:, 0]) if points.shape[1] == 1 else shapely.polygons(points)
    return geopandas.GeoDataFrame(geometry=shapes, crs=32631)


def scipy_voronoi(path):
    from scipy.spatial import Voronoi
    points = read_binary(path)[:, 0]
    with timed():
        Voronoi(points)


def shapely_voronoi(path):
    import shapely
    points = shapely.multipoints(read_binary(path)[:, 0])
    with timed():
        shapely.voronoi_polygons(points)


def geopandas_voronoi(path):
    frame = frame_of(path)
    with timed():
        frame.geometry.voronoi_polygons()


def momepy_tessellation(path):
    import momepy
    frame = frame_of(path)
    with timed():
        momepy.morphological_tessellation(frame)


def avd_voronoi(path):
    import avd
    frame = frame_of(path)
    with timed():
        avd.voronoi(frame)


def network(roads, sites):
    """The nodes, the ends and lengths of the segments, and the node nearest to each site."""
    from scipy.spatial import KDTree
    lines = read_binary(roads)
    nodes, numbers = np.unique(lines.reshape(-1, 2), axis=0, return_inverse=True)
    numbers = numbers.reshape(len(lines), -1)
    tails, heads = numbers[:, :-1].ravel(), numbers[:, 1:].ravel()
    return (nodes, tails, heads, np.hypot(*(nodes[tails] - nodes[heads]).T),
            KDTree(nodes).query(read_binary(sites)[:, 0])[1])


def scipy_dijkstra(roads, sites):
    from scipy.sparse import csgraph, csr_matrix
    nodes, tails, heads, lengths, sources = network(roads, sites)
    graph = csr_matrix((np.r_[lengths, lengths], (np.r_[tails, heads], np.r_[heads, tails])))
    with timed():
        csgraph.dijkstra(graph, indices=sources, min_only=True, return_predecessors=True)


def pandana_nearest(roads, sites):
    import pandana
    import pandas as pd
    nodes, tails, heads, lengths, sources = network(roads, sites)
    reach = np.ptp(nodes, axis=0).max()
    with timed():
        net = pandana.Network(*map(pd.Series, (*nodes.T, tails, heads)),
                              pd.DataFrame({"d": lengths}))
        net.set_pois("sites", reach, 1, *map(pd.Series, nodes[sources].T))
        net.nearest_pois(reach, "sites", 1, include_poi_ids=True)


def fast_marching(barriers, sites, exact, cells):
    """The distance to the nearest site on a raster. Its objective is its median error against the
    exact costs in a result of `assign`."""
    import geopandas
    import shapely
    import skfmm
    land = geopandas.read_file(barriers).union_all()
    places, known = read_table(sites)[:, :2], geopandas.read_file(exact, layer="assign").dropna()
    low, cells = places.min(0) - 10000, int(cells)
    size = (np.ptp(places, axis=0).max() + 20000) / cells
    x, y = low[:, None, None] + size * (np.indices((cells, cells)) + 0.5)
    shapely.prepare(land)
    field = np.ma.array(np.ones_like(x), mask=shapely.contains_xy(land, x, y))
    field[tuple(((places - low) // size).astype(int).T)] = -1
    with timed():
        found = skfmm.distance(field, dx=[float(size)] * 2)
    at = ((shapely.get_coordinates(known.geometry) - low) // size).astype(int).clip(0, cells - 1)
    REPORT["objective"] = float(np.ma.median(abs(found[tuple(at.T)] / known.cost.to_numpy() - 1)))


def faster_pam(path, count, seconds):
    """The best of as many starts as fit in the time, and at least one. The matrix is not timed."""
    import kmedoids
    from scipy.spatial.distance import cdist
    points = read_table(path)[:, :2]
    matrix, losses, end = cdist(points, points), [], time.perf_counter() + float(seconds)
    with timed():
        while not losses or time.perf_counter() < end:
            found = kmedoids.fasterpam(matrix, int(count), random_state=len(losses), n_cpu=2)
            losses.append(found.loss)
    REPORT["objective"] = min(losses)


def highs_cover(path, count, radius):
    from scipy import optimize, sparse, spatial
    table = read_table(path)
    tree, n = spatial.KDTree(table[:, :2]), len(table)
    near = tree.sparse_distance_matrix(tree, float(radius), output_type="ndarray")
    covers = sparse.csr_matrix((np.ones(len(near)), (near["i"], near["j"])))
    rules = [optimize.LinearConstraint(sparse.hstack([covers, -sparse.eye(n)]), 0),
             optimize.LinearConstraint(np.r_[np.ones(n), np.zeros(n)], 0, int(count))]
    with timed():
        found = optimize.milp(np.r_[np.zeros(n), -table[:, 2]], constraints=rules, bounds=(0, 1),
                              integrality=np.r_[np.ones(n), np.zeros(n)],
                              options={"time_limit": 120})
    REPORT["objective"] = -found.fun


if __name__ == "__main__":
    os.environ["AVD_LIBRARY"] = os.path.abspath(sys.argv[1])
    sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[2] / "python"))
    warnings.simplefilter("ignore")
    # Some peers print from C.
    report, _ = os.fdopen(os.dup(1), "w"), os.dup2(2, 1)
    globals()[sys.argv[2]](*sys.argv[3:])
    print(json.dumps(REPORT), file=report, flush=True)
