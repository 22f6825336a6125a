"""Running the timed programs."""
import collections
import json
import pathlib
import statistics
import subprocess
import time

import layer_files
import workloads
from tables import duration, memory, row

# `seconds` is what the program reports, `wall` runs from its start to its exit, and `size` counts
# the points of the rings. `value` is what it found, such as an objective.
Figures = collections.namedtuple("Figures", "seconds wall megabytes size read value")


class Bench:
    def __init__(self, programs, folder, runs, python, data):
        """`python` has the peers from pip, and `data` is a folder of real layers or None."""
        self.python, self.data = python, data
        self.programs, self.folder, self.runs = pathlib.Path(programs), pathlib.Path(folder), runs

    def input(self, shape, n, words=""):
        cost = "weight" if "weight" in words else "length"
        path = self.folder / f"{shape}-{n}-{cost}.bin"
        if not path.exists():
            workloads.write_binary(path, *workloads.make(shape, n, cost))
        return path

    def layer(self, n, seed=1):
        path = self.folder / f"points-{n}-{seed}.gpkg"
        if not path.exists():
            layer_files.write_layer(path, *workloads.make("uniform", n, "weight", seed))
        return path

    def library(self, shape, n, words="", threads=2):
        return [self.programs / "bench_avd", self.input(shape, n, words), threads, *words.split()]

    def peer(self, name, shape, n):
        program, *words = name.split()
        if program in ("scipy", "shapely"):
            return self.script(f"{program}_voronoi", self.input(shape, n))
        return [self.programs / f"bench_{program}", self.input(shape, n), *words]

    def script(self, name, *arguments):
        """A function of peers.py."""
        return [self.python, "-B", pathlib.Path(__file__).with_name("peers.py"),
                self.programs.parent / "lib/libavd.so", name, *arguments]

    def real(self, name):
        """The path of a real layer, or None."""
        return self.data and next(pathlib.Path(self.data).rglob(name), None)

    def command(self, name, *arguments):
        """Writes to `out.gpkg`, which is removed before each run."""
        return [self.programs / "avd", name, "-json", self.folder / "out.gpkg", *arguments]

    def once(self, command):
        (self.folder / "out.gpkg").unlink(missing_ok=True)
        peak = self.folder / "peak"
        start = time.perf_counter()
        done = subprocess.run(["/usr/bin/time", "-f", "%M", "-o", peak, *map(str, command)],
                              capture_output=True, text=True)
        wall = time.perf_counter() - start
        if done.returncode != 0:
            raise SystemExit(f"{' '.join(map(str, command))} failed: {done.stderr}")
        report = json.loads(done.stdout or '{"seconds": 0}')
        seconds = report["seconds"]
        phases = seconds if isinstance(seconds, dict) else {"build": seconds, "read": 0}
        return Figures(phases["build"], wall, int(peak.read_text()) * 1024 / 1e6,
                       report.get("size", 0), phases["read"], report.get("objective", 0))

    def medians(self, *commands, runs=None):
        """The commands take turns, so that a busy spell of the machine hits them all."""
        rounds = [[self.once(command) for command in commands] for _ in range(runs or self.runs)]
        return [Figures(*map(statistics.median, zip(*own))) for own in zip(*rounds)]

    def compare(self, work, ours, beside, theirs, whole=False, runs=None):
        """Prints a row under `comparison`: of whole runs, or else of the times that they report."""
        a, b = self.medians(ours, theirs, runs=runs)
        own, other = (a.wall, b.wall) if whole else (a.seconds, b.seconds)
        row(work, duration(own), memory(a), beside, duration(other), memory(b),
            f"{own / other:.2f}")
        return a, b
