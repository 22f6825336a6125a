"""What the parts of a layer need to know about each other, from jobs that build nothing."""
from typing import Any, Mapping, Optional, Tuple

import geopandas
import numpy as np
import shapely

from ..geometry import Array
from ..run import opened_job

Keywords = Mapping[str, Any]
Center = Optional[Tuple[float, float]]


def anchors_of(frame: geopandas.GeoDataFrame, keywords: Keywords) -> Array:
    """The place that stands for each row, or NaN if it is no site. Bad rows are judged here."""
    anchors = np.full((len(frame), 2), np.nan)
    if len(frame):
        with opened_job("voronoi", frame, keywords) as (worker, _):
            worker.call(worker.job.find_anchors, anchors)
    return anchors


def contenders_of(frame: geopandas.GeoDataFrame, area: shapely.Geometry, keywords: Keywords,
                  center: Center) -> Array:
    """Whether each site may have a part in a region within the area. A few more are marked if
    those are too few for the order."""
    least = (keywords.get("order") or 1) + 1
    marks = np.full(len(frame), len(frame) <= least, np.uint8)
    if len(frame) > least and not area.is_empty:
        with opened_job("voronoi", frame, {**keywords, "clipdst": area}, True) as (worker, _):
            worker.job.set_center(center)
            worker.call(worker.job.sift, marks)
    marks[np.flatnonzero(marks == 0)[:max(least - np.count_nonzero(marks), 0)]] = True
    return marks.astype(bool)
