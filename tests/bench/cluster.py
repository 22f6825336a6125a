"""cluster.py LIBRARY FOLDER: times avd.voronoi on Dask, from GeoParquet to GeoParquet, and prints
a table. The rows of the input are in no spatial order."""
import logging
import os
import pathlib
import shutil
import sys
import time
from unittest import mock

import dask_geopandas
import distributed
import geopandas
import numpy as np
import shapely

import workloads
from tables import count, duration, heading, row

ROWS_IN_A_FILE = {"uniform": 125000, "buildings": 50000}


def write_input(folder, shape, n):
    random = np.random.default_rng(1)
    points = random.permutation(getattr(workloads, shape)(n, random))
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    for first in range(0, n, ROWS_IN_A_FILE[shape]):
        own = points[first:first + ROWS_IN_A_FILE[shape]]
        shapes = shapely.points(own[:, 0]) if shape == "uniform" else shapely.polygons(own)
        geopandas.GeoDataFrame(geometry=shapes).to_parquet(
            folder / f"{first:010}.parquet", index=False)


def on_one_machine(source, target):
    import avd
    start = time.perf_counter()
    avd.voronoi(geopandas.read_parquet(source)).to_parquet(target)
    return time.perf_counter() - start


def peak_bytes():
    status = pathlib.Path("/proc/self/status").read_text()
    return int(status.split("VmHWM:")[1].split()[0]) * 1024


def on_a_cluster(source, target):
    """The time, the largest peak of a worker, and how many sites went to a second tile."""
    import avd
    from avd.cluster import graph, tiles

    def build_tile(sites, shared, *others):
        distributed.get_worker().log_event("imports", len(shared[1]) if shared else 0)
        return tiles.build_tile(sites, shared, *others)

    with distributed.LocalCluster(
            n_workers=2, threads_per_worker=1, memory_limit="2GB", host="127.0.0.1",
            dashboard_address=None, local_directory=str(target.parent), silence_logs=logging.ERROR
    ) as cluster, distributed.Client(cluster) as client, \
            mock.patch.object(graph, "build_tile", build_tile):
        start = time.perf_counter()
        sites = dask_geopandas.read_parquet(source, gather_spatial_partitions=False)
        avd.voronoi(sites).to_parquet(target)
        return (time.perf_counter() - start, max(client.run(peak_bytes).values()),
                sum(imports for _, imports in client.get_events("imports")))


def main(folder):
    heading("Dask, two workers of 2 GB", "Work", "Time", "Peak of a worker", "Sent twice",
            "Beside", "Time", "Ratio")
    source, whole, parts = (folder / name for name in ("sites", "regions.parquet", "regions"))
    for shape, name, small in (("uniform", "points", 2000000), ("buildings", "buildings", 200000)):
        beside = None
        for n in (small, 10 * small):
            write_input(source, shape, n)
            beside = beside or ("One machine", on_one_machine(source, whole))
            seconds, peak, imports = on_a_cluster(source, parts)
            shutil.rmtree(parts)
            row(f"{count(n)} {name}", duration(seconds), f"{peak / 1e6:.0f} MB",
                f"{imports / n:.1%}", beside[0], duration(beside[1]), f"{seconds / beside[1]:.2f}")
            beside = "A tenth", seconds


if __name__ == "__main__":
    package = str(pathlib.Path(__file__).resolve().parents[2] / "python")
    os.environ.update(AVD_LIBRARY=os.path.abspath(sys.argv[1]), PYTHONPATH=package)
    sys.path.insert(0, package)
    main(pathlib.Path(sys.argv[2]))
