"""Rows as plain tables, which Dask can shuffle and spill cheaply, and back."""
from typing import Any, Sequence

import geopandas
import numpy as np
import pandas as pd
import pyarrow as pa
import shapely

from ..geometry import Array

# The columns of a packed table beside the user's own. A row's number is its FID in every job.
NUMBER, LABEL, SHAPE, X, Y, TILE = (f"<{name}>" for name in "number label shape x y tile".split())
BYTES = pd.ArrowDtype(pa.large_binary())


def attributes_of(frame: geopandas.GeoDataFrame) -> pd.DataFrame:
    return pd.DataFrame(frame).drop(columns=frame.active_geometry_name)


def encoded(shapes: Array) -> pd.arrays.ArrowExtensionArray:
    return pd.arrays.ArrowExtensionArray(pa.array(shapely.to_wkb(shapes), BYTES.pyarrow_dtype))


def pack(frame: geopandas.GeoDataFrame, anchors: Array) -> pd.DataFrame:
    """Drops the rows that have no anchor. A point is its anchor, and needs no shape."""
    usable = ~np.isnan(anchors[:, 0])
    frame, anchors = frame[usable], anchors[usable]
    shapes = np.asarray(frame.geometry.array).copy()
    shapes[shapely.get_type_id(shapes) == shapely.GeometryType.POINT] = None
    return attributes_of(frame).reset_index(drop=True).assign(**{
        NUMBER: np.flatnonzero(usable), LABEL: frame.index.array, X: anchors[:, 0],
        Y: anchors[:, 1], SHAPE: encoded(shapes)})


def shapes_of(table: pd.DataFrame) -> Array:
    is_point = table[SHAPE].isna().to_numpy()
    shapes = np.full(len(table), None)
    shapes[is_point] = shapely.points(table[[X, Y]].to_numpy()[is_point])
    shapes[~is_point] = shapely.from_wkb(table[SHAPE][~is_point].to_numpy(object))
    return shapes


def bounds_of(table: pd.DataFrame) -> Array:
    bounds, has_shape = table[[X, Y, X, Y]].to_numpy(copy=True), table[SHAPE].notna().to_numpy()
    bounds[has_shape] = shapely.bounds(shapes_of(table[has_shape]))
    return bounds


def own_columns(table: pd.DataFrame) -> pd.DataFrame:
    return table.drop(columns=[NUMBER, LABEL, SHAPE, X, Y, TILE], errors="ignore")


def unpack(table: pd.DataFrame, crs: Any, shapes: Any = None) -> geopandas.GeoDataFrame:
    """The index holds the rows' numbers."""
    shapes = shapes_of(table) if shapes is None else shapes
    return geopandas.GeoDataFrame(own_columns(table).set_axis(pd.Index(table[NUMBER].to_numpy())),
                                  geometry=geopandas.array.GeometryArray(shapes, crs))


def united(tables: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """In the order of their numbers, which is that of a job."""
    return pd.concat(tables, ignore_index=True).sort_values(NUMBER, ignore_index=True)
