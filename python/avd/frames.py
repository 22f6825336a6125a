"""A GeoDataFrame as the input of a job. Only the columns that the job asks for are converted."""
import os
from typing import Any, Dict, Iterator, List, Optional, Tuple

import geopandas
import numpy as np
import pandas as pd
import shapely

from . import binding, conditions
from .binding import Batch, UsageError, Use
from .geometry import Array, to_batch
from .host import ShapelyHost
from .keywords import name_of
from .labels import Labels

# Few enough that Ctrl-C is heeded between two batches.
ROWS_AT_ONCE = 2**16
NAME_COLUMNS = ("name", "Name", "NAME")


def frame_of(source: Any, name: str) -> geopandas.GeoDataFrame:
    if isinstance(source, geopandas.GeoDataFrame) and source.active_geometry_name in source:
        return source
    if isinstance(source, geopandas.GeoSeries):
        return geopandas.GeoDataFrame(geometry=source.array, index=source.index)
    if isinstance(source, (str, os.PathLike)):
        raise TypeError(f"`{name}` takes geometries, not a path; read it with geopandas.read_file")
    if isinstance(source, pd.DataFrame):
        raise TypeError(f"`{name}` has no active geometry; give it one with set_geometry")
    if isinstance(source, (list, tuple)) and any(isinstance(one, pd.DataFrame) for one in source):
        raise TypeError(f"`{name}` is a list of frames; several layers of sites go in a dict")
    try:
        geometries = geopandas.array.from_shapely([source] if isinstance(source, shapely.Geometry)
                                                  else source)
    except (TypeError, ValueError):
        raise TypeError(f"`{name}` takes a GeoDataFrame, a GeoSeries or Shapely geometries, not "
                        f"this {type(source).__name__}; shapely.points makes them from "
                        "coordinates") from None
    return geopandas.GeoDataFrame(geometry=geometries, crs=getattr(source, "crs", None),
                                  index=source.index if isinstance(source, pd.Series) else None)


def texts_of(column: pd.Series) -> List[str]:
    """A column of whole numbers with a null among them has become one of floats."""
    texts = column.astype(object).where(column.notna(), "").astype(str)
    is_float = pd.api.types.is_float_dtype(column)
    return (texts.str.removesuffix(".0") if is_float else texts).tolist()


def numbers_of(column: pd.Series) -> Tuple[Array, Optional[List[str]]]:
    """The numbers, and why some could not be read."""
    if column.dtype.kind in "biuf":
        return column.to_numpy(np.float64, na_value=np.nan), None
    texts = pd.Series(texts_of(column), dtype=object).str.strip()
    is_number = texts.str.fullmatch(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
    complaints = ("'" + texts.str[:40] + "' is not a number").mask(is_number | (texts == ""), "")
    return texts.where(is_number, "nan").to_numpy().astype(np.float64), complaints.tolist()


class Loose:
    """What keywords hold in place of the name of a column, or of SQL. The job learns only a name,
    and the input that it then asks gets the values."""

    def __init__(self) -> None:
        self.values: Dict[str, Any] = {}
        self.takers: Dict[str, str] = {}

    def add(self, keyword: str, values: Any) -> str:
        self.values[f"<{keyword}>"] = values
        return f"<{keyword}>"

    def take(self, name: str, taker: str) -> Any:
        if self.takers.setdefault(name, taker) != taker:
            raise UsageError(f"`{name.strip('<>')}` applies to both {self.takers[name]} and "
                             f"{taker}, so it must name columns that both have")
        return self.values[name]


class FrameInput(binding.Input):
    fid_word = "index"

    def __init__(self, key: str, name: str, frame: geopandas.GeoDataFrame, host: ShapelyHost,
                 labels: Labels, loose: Loose) -> None:
        self.name, self.frame, self.host, self.labels, self.loose = name, frame, host, labels, loose
        self.crs = host.crs_of(frame.crs)
        self.attributes = pd.DataFrame(frame).drop(columns=frame.active_geometry_name)
        self.fields = [*map(str, self.attributes.columns), *loose.values]
        self.expected_rows = len(frame)
        self.fids = labels.fids[key, name]
        self.names: Any = None

    def column(self, field: int) -> pd.Series:
        name = self.fields[field]
        if field >= self.attributes.shape[1]:
            return conditions.aligned(self.loose.take(name, self.name), self.frame.index,
                                      name.strip("<>"))
        if self.fields.count(name) > 1:
            raise UsageError(f"{self.name} has several columns called {name!r}")
        return self.attributes.iloc[:, field]

    def batches(self, uses: Dict[int, Use], keep: bool) -> Iterator[Batch]:
        geometries = np.asarray(self.frame.geometry.array)
        columns = {field: self.column(field) for field in uses}
        for first in range(0, len(geometries), ROWS_AT_ONCE):
            rows = slice(first, first + ROWS_AT_ONCE)
            batch = to_batch(geometries[rows])
            batch.fids = self.fids[rows]
            if batch.parts is not None:
                batch.valid = self.host.are_valid(geometries[rows], self.crs)
            for field, column in columns.items():
                if uses[field] == Use.TEXTS:
                    batch.texts[field] = texts_of(column.iloc[rows])
                    continue
                batch.numbers[field], complaints = numbers_of(column.iloc[rows])
                if complaints:
                    batch.texts[field] = complaints
            yield batch

    def match(self, option: str, condition: str) -> bytes:
        if condition in self.loose.values:
            condition = self.loose.take(condition, self.name)
        return conditions.match(self.attributes, condition, name_of(option.lstrip("-"))).tobytes()

    def name_of(self, row: int) -> Optional[str]:
        """From the column `name`, or else the first that holds text."""
        if self.names is None:
            columns = sorted(self.attributes.items(), key=lambda item: item[0] not in NAME_COLUMNS)
            self.names = next((column.to_numpy(object) for _, column in columns
                               if pd.api.types.infer_dtype(column) == "string"), np.empty(0))
        name = self.names[row] if len(self.names) else None
        return name if isinstance(name, str) and name else None

    def fid_text(self, fid: int) -> str:
        return repr(self.labels.label_of(fid))
