"""Compares avd's travel times with OSRM's on OpenStreetMap extracts.

Homes and sites are drawn along the residential streets. Each home travels to its nearest site.
"""
import argparse
import contextlib
import csv
import json
import pathlib
import socket
import subprocess
import tempfile
import time
import urllib.request

import numpy as np
from osgeo import gdal, ogr

from tables import heading, row

PROFILES = {"car": "car", "bike": "bicycle", "walk": "foot"}
HOMES, SITES, DRAWS = 400, 10, 5
LOOPBACK = "127.0.0.1"
STARTUP_SECONDS = 120


def street_segments(extract):
    """The start and step of each segment of a residential street, and its share of the length."""
    source = ogr.Open(str(extract))
    streets = source.ExecuteSQL("SELECT * FROM lines WHERE highway = 'residential'")
    lines = [np.array(street.geometry().GetPoints()) for street in streets]
    source.ReleaseResultSet(streets)
    starts, ends = np.vstack([p[:-1] for p in lines]), np.vstack([p[1:] for p in lines])
    steps = ends - starts
    lengths = np.hypot(steps[:, 0] * np.cos(np.radians(starts[:, 1])), steps[:, 1])
    return starts, steps, lengths / lengths.sum()


def draws(extract):
    """Seeded sets of homes and sites."""
    starts, steps, shares = street_segments(extract)
    random = np.random.default_rng(1)
    for _ in range(DRAWS):
        chosen = random.choice(len(shares), HOMES + SITES, p=shares)
        places = starts[chosen] + steps[chosen] * random.uniform(size=(len(chosen), 1))
        yield places[:HOMES], places[HOMES:]


def wait_for(server, port):
    deadline = time.monotonic() + STARTUP_SECONDS
    while server.poll() is None and time.monotonic() < deadline:
        with socket.socket() as probe:
            if probe.connect_ex((LOOPBACK, port)) == 0:
                return
        time.sleep(0.1)
    raise SystemExit("osrm-routed did not start")


@contextlib.contextmanager
def osrm(package, extract, mode, folder):
    """Prepares an extract with OSRM's own profile, and serves it on this machine."""
    link, graph = folder / "town.osm.pbf", folder / "town.osrm"
    link.unlink(missing_ok=True)
    link.symlink_to(extract.resolve())
    profile = package / f"share/profiles/{PROFILES[mode]}.lua"
    for tool, *words in (("extract", "-p", profile, link), ("partition", graph),
                         ("customize", graph)):
        subprocess.run([package / f"bin/osrm-{tool}", *words], check=True, capture_output=True)
    with socket.socket() as spare:
        spare.bind((LOOPBACK, 0))
        port = spare.getsockname()[1]
    command = [package / "bin/osrm-routed", "-a", "MLD", "-i", LOOPBACK, "-p", str(port),
               "--max-table-size", str(HOMES + SITES), graph]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as server:
        try:
            wait_for(server, port)
            yield f"http://{LOOPBACK}:{port}"
        finally:
            server.terminate()


def osrm_minutes(address, homes, sites):
    """A row for each home, and infinity where there is no way."""
    places = ";".join(f"{x:.7f},{y:.7f}" for x, y in np.vstack([homes, sites]))
    sources, targets = (";".join(map(str, numbers))
                        for numbers in (range(HOMES), range(HOMES, HOMES + SITES)))
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with direct.open(f"{address}/table/v1/any/{places}?sources={sources}"
                     f"&destinations={targets}") as reply:
        seconds = np.array(json.load(reply)["durations"], float)
    return np.where(np.isnan(seconds), np.inf, seconds / 60)


def avd_choices(command, extract, mode, homes, sites, folder):
    """Each home's site, or -1, and its minutes."""
    for name, places in (("homes", homes), ("sites", sites)):
        lines = [f"{x:.7f},{y:.7f}\n" for x, y in places]
        (folder / f"{name}.csv").write_text("".join(["lon,lat\n", *lines]))
    subprocess.run([command, "assign", "-q", "-overwrite", "-roads", extract.resolve(), "-mode",
                    mode, "-minutes", "-demand", "homes.csv", "trips.csv", "sites.csv"],
                   cwd=folder, check=True, stderr=subprocess.DEVNULL)
    with open(folder / "trips.csv") as file:
        trips = list(csv.DictReader(file))
    return (np.array([int(trip["site_fid"] or 0) - 1 for trip in trips]),
            np.array([float(trip["cost"] or "inf") for trip in trips]))


def report(extract, mode, chosen, ours, table):
    """A home that only one of the two can route counts as wholly different."""
    theirs = table.min(1)
    both = np.isfinite(ours) & np.isfinite(theirs) & (theirs > 0)
    either = np.isfinite(ours) | np.isfinite(theirs)
    ratios = ours[both] / theirs[both]
    gaps = np.append(abs(ratios - 1), np.ones(either.sum() - both.sum()))
    same = (chosen == table.argmin(1))[both].sum() / either.sum()
    row(extract.name.split(".")[0], mode, f"{np.median(theirs[both]):.1f}",
        f"{np.median(ratios):.2f}", f"{np.median(gaps):.1%}", f"{same:.1%}")


def main():
    parser = argparse.ArgumentParser(prog="./run router", description=__doc__)
    parser.add_argument("--avd", required=True, type=pathlib.Path, help=argparse.SUPPRESS)
    parser.add_argument("--osrm", required=True, type=pathlib.Path, help=argparse.SUPPRESS)
    parser.add_argument("--mode", action="append", choices=PROFILES, help="default: all")
    parser.add_argument("extracts", nargs="+", type=pathlib.Path, metavar="FILE.osm.pbf")
    arguments = parser.parse_args()
    gdal.UseExceptions()
    heading("Beside OSRM", "Extract", "Mode", "Median minutes", "Median ratio",
            "Median difference", "Same site")
    with tempfile.TemporaryDirectory() as name:
        folder = pathlib.Path(name)
        for extract in arguments.extracts:
            places = list(draws(extract))
            for mode in arguments.mode or PROFILES:
                with osrm(arguments.osrm.resolve(), extract, mode, folder) as address:
                    tables = [osrm_minutes(address, *draw) for draw in places]
                ours = [avd_choices(arguments.avd.resolve(), extract, mode, *draw, folder)
                        for draw in places]
                report(extract, mode, *map(np.concatenate, zip(*ours)), np.vstack(tables))


if __name__ == "__main__":
    main()
