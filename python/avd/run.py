"""Runs a command on GeoDataFrames: keywords to options and inputs, and results back."""
import contextlib
import os
from typing import Any, Dict, Iterator, List, Mapping, Optional, Tuple

import geopandas
import numpy as np
import pyproj
import shapely

from . import binding, conditions
from .binding import SITES, Option, OptionType, UsageError, osm
from .extracts import read_extract
from .frames import FrameInput, Loose, frame_of
from .keywords import name_of
from .labels import Labels
from .results import Collector, Result
from .words import is_box, words_of
from .worker import Worker

Frames = Dict[str, geopandas.GeoDataFrame]

COMMANDS = binding.commands()
# The inputs whose FIDs meet in the fields of a result.
KEYS_OF_SITES = (SITES, "open")


def chosen_sites(frame: geopandas.GeoDataFrame, given: Mapping[str, Any]) -> geopandas.GeoDataFrame:
    if "s_srs" in given:
        frame = frame.set_crs(given["s_srs"], allow_override=True)
    if "where" in given:
        attributes = frame.drop(columns=frame.active_geometry_name)
        frame = frame[conditions.match(attributes, given["where"], "where")]
    if "spat" in given:
        if not is_box(given["spat"]):
            raise UsageError("`spat` takes 4 values: (xmin, ymin, xmax, ymax)")
        frame = frame[frame.intersects(shapely.box(*given["spat"])).to_numpy()]
    return frame


def site_frames(sites: Any, given: Mapping[str, Any]) -> Frames:
    layers = sites if isinstance(sites, Mapping) else {SITES: sites}
    if not layers:
        raise UsageError("`sites` holds no layer")
    if len(layers) > 1 and not isinstance(given.get("where", ""), str):
        raise UsageError("`where` applies to several layers, so it must be SQL")
    return {str(name): chosen_sites(frame_of(layer, str(name)), given)
            for name, layer in layers.items()}


def is_source(option: Option, value: Any) -> bool:
    if option.type == OptionType.AREA:
        return not isinstance(value, str) and not is_box(value)
    return option.type == OptionType.SOURCE


def side_frame(key: str, source: Any, sites_crs: Optional[pyproj.CRS]) -> geopandas.GeoDataFrame:
    """Shapely geometries cannot say their CRS, and are in that of the sites."""
    frame = frame_of(source, key)
    return frame if hasattr(source, "crs") or sites_crs is None else frame.set_crs(sites_crs)


def set_options(job: binding.Job, options: Mapping[Option, Any]) -> Loose:
    loose = Loose()
    for option, value in options.items():
        if option.type != OptionType.FLAG:
            words = words_of(option, value, loose)
            if words != [""] or isinstance(value, str):
                job.set_words(option.key, words)
        elif not isinstance(value, (bool, np.bool_)):
            raise TypeError(f"`{name_of(option.key)}` is True or False, not {value!r:.60}")
        elif value:
            job.set_words(option.key)
    return loose


def inputs_of(frames: Mapping[str, Frames], worker: Worker,
              loose: Loose) -> Dict[str, List[binding.Input]]:
    of_sites = Labels({(key, name): frame.index for key in KEYS_OF_SITES
                       for name, frame in frames.get(key, {}).items()})
    inputs: Dict[str, List[binding.Input]] = {}
    for key, layers in frames.items():
        for name, frame in layers.items():
            labels = of_sites if key in KEYS_OF_SITES else Labels({(key, name): frame.index})
            inputs.setdefault(key, []).append(FrameInput(key, name, frame, worker, labels, loose))
    return inputs


def output_crs(worker: Worker, given: Mapping[str, Any], sites_crs: Optional[pyproj.CRS]) -> Any:
    if "t_srs" not in given:
        return pyproj.CRS.from_user_input(given["a_srs"]) if "a_srs" in given else sites_crs
    if "a_srs" in given:
        raise UsageError("give `t_srs` to reproject or `a_srs` to label, not both")
    if sites_crs is None:
        raise UsageError("`t_srs` needs the sites' CRS; give it with `s_srs`")
    native = pyproj.CRS.from_user_input(given["t_srs"])
    worker.job.set_output_crs(worker.systems.crs_of(native))
    return native


@contextlib.contextmanager
def opened_job(command: str, sites: Any, keywords: Mapping[str, Any],
               quiet: bool = False) -> Iterator[Tuple[Worker, Collector]]:
    """A job that is ready to run. A keyword that is None is not given."""
    given = {name: value for name, value in keywords.items() if value is not None}
    roads = given.get("roads")
    if isinstance(roads, (str, os.PathLike)) and osm.is_extract(os.fspath(roads)):
        given = {"mode": "car", **given, "roads": read_extract(os.fspath(roads))}
    options = {option: given[name_of(key)] for key, option in COMMANDS[command].options.items()
               if name_of(key) in given}
    frames = {SITES: site_frames(sites, given)}
    sites_crs = next((frame.crs for frame in frames[SITES].values() if frame.crs), None)
    for option in [option for option, value in options.items() if is_source(option, value)]:
        frames[option.key] = {option.key: side_frame(option.key, options.pop(option), sites_crs)}
    select = given.get("select")
    if isinstance(select, str):
        select = [name.strip() for name in select.split(",") if name.strip()]

    with Worker(command, given.get("progress", False), quiet) as worker:
        worker.sites_crs = worker.crs_of(sites_crs)
        inputs = inputs_of(frames, worker, set_options(worker.job, options))
        for key, layers in inputs.items():
            for layer in layers:
                worker.job.add_input(key, layer)
        crs = output_crs(worker, given, sites_crs)
        yield worker, Collector(worker, inputs, crs, select)


def run_job(command: str, sites: Any, keywords: Mapping[str, Any]) -> Result:
    with opened_job(command, sites, keywords) as (worker, collector):
        worker.call(worker.job.run)
        return collector.collect()
