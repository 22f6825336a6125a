"""The tables of a job as GeoDataFrames."""
import ctypes
from typing import Any, Dict, Iterator, List, Mapping, NamedTuple, Optional, Sequence, Tuple

import geopandas
import numpy as np
import pandas as pd

from . import binding
from .binding import FieldType, UsageError
from .frames import FrameInput
from .geometry import Array, Shapes, copy_of
from .labels import Labels, whole_numbers
from .worker import Worker

# Few enough that a batch stays in the processor's cache.
ROWS_AT_ONCE = 2**13
VALUE = np.dtype([("is_set", np.bool_), ("content", np.int64)], align=True)
GEOMETRY = "geometry"


class Result(geopandas.GeoDataFrame):
    """The main result of a job.

    summary : dict
        What the job found, as the command gives it with -json.
    layers : dict of GeoDataFrame
        The further results by name, such as "edges".

    Both stay as the job made them when the frame is filtered or reprojected."""
    _metadata = [*geopandas.GeoDataFrame._metadata, "summary", "layers"]
    summary: Dict[str, Any]
    layers: Dict[str, geopandas.GeoDataFrame]


class Rows(NamedTuple):
    is_set: Array  # by row and field
    columns: List[Array]
    origins: Array  # a layer and a row for each


def texts_at(addresses: Array, is_set: Array) -> Array:
    texts = np.full(len(is_set), None)
    pointers = addresses[is_set].astype(np.uintp)
    if len(pointers):
        first: Any = pointers.ctypes.data_as(ctypes.POINTER(ctypes.c_char_p))
        joined = b"\0".join(first[:len(pointers)])
        texts[is_set] = joined.decode("utf-8", "replace").split("\0")
    return texts


def copy_rows(job: binding.Job, result: binding.Result, first: int) -> Tuple[Shapes, Rows]:
    batch = job.read(result, first, ROWS_AT_ONCE)
    count, width = batch.row_count, len(result.fields)
    values = copy_of(batch.values, VALUE, count * width).reshape(count, width)
    columns = [texts_at(column["content"], column["is_set"])
               if field.type in (FieldType.TEXT, FieldType.FIDS) else column["content"]
               for field, column in zip(result.fields, values.T)]
    origins = copy_of(batch.origins, np.uint32, 2 * count).reshape(count, 2)
    return Shapes.copy(batch), Rows(values["is_set"], columns, origins)


def read_all(worker: Worker, result: binding.Result) -> Tuple[Array, Rows]:
    """The job reads the next batch while this thread makes the geometries of the last."""
    geometries, done = np.full(result.row_count, None), 0
    width = len(result.fields)
    batches = [Rows(np.empty((0, width), bool), [np.empty(0, np.int64)] * width,
                    np.empty((0, 2), np.uint32))]
    ahead = worker.start(copy_rows, worker.job, result, 0) if result.row_count else None
    while ahead:
        shapes, rows = worker.wait(ahead)
        first, done = done, done + len(rows.origins)
        ahead = (worker.start(copy_rows, worker.job, result, done) if done < result.row_count
                 else None)
        geometries[first:done] = shapes.geometries(result.geometry)
        batches.append(rows)
    is_set, columns, origins = zip(*batches)
    return geometries, Rows(np.concatenate(is_set), list(map(np.concatenate, zip(*columns))),
                            np.concatenate(origins))


def column_of(field: binding.Field, values: Array, is_set: Array, labels: Labels) -> Any:
    if field.type == FieldType.REAL:
        return np.where(is_set, values.view(np.float64), np.nan)
    if field.type == FieldType.INTEGER:
        return whole_numbers(values, is_set)
    if field.type == FieldType.FID:
        return labels.labels_of(values, is_set)
    texts = pd.Series(values.astype(object))
    return labels.lists_of(texts) if field.type == FieldType.FIDS else texts


def selected(layers: Sequence[FrameInput], select: Optional[Sequence[str]]) -> List[pd.DataFrame]:
    if select is None:
        return [layer.attributes for layer in layers]
    for name in select:
        if not any(name in layer.attributes for layer in layers):
            raise UsageError(f"`select`: {layers[0].name} has no column {name!r}")
    return [layer.attributes[[name for name in select if name in layer.attributes]]
            for layer in layers]


def carried_rows(tables: Sequence[pd.DataFrame], origins: Array) -> pd.DataFrame:
    """They keep their index labels, if they are all of one layer."""
    has_origin = origins[:, 0] != binding.NONE
    if len(tables) == 1 and has_origin.all():
        return tables[0].take(origins[:, 1].astype(np.intp))
    starts = np.cumsum([0, *map(len, tables)])
    rows = np.where(has_origin, starts[origins[:, 0] * has_origin] + origins[:, 1], -1)
    return pd.concat(tables, ignore_index=True).reindex(rows).reset_index(drop=True)


def free_names(wanted: Sequence[Any], taken: Sequence[str]) -> Iterator[Any]:
    """A column that clashes with one of the result's own gets the first free suffix."""
    used = {str(name).lower() for name in (*wanted, *taken)}
    for name in wanted:
        if str(name).lower() in taken:
            suffixed = (f"{name}_{number}" for number in range(1, len(used) + 1))
            name = next(each for each in suffixed if each.lower() not in used)
            used.add(name.lower())
        yield name


class Collector:
    """Gathers the results of a job that has run."""

    def __init__(self, worker: Worker, inputs: Mapping[str, Sequence[Any]], crs: Any,
                 select: Optional[Sequence[str]]) -> None:
        self.worker, self.inputs, self.crs, self.select = worker, inputs, crs, select

    def labels(self, key: str = "") -> Labels:
        return getattr(self.inputs[key or binding.SITES][0], "labels", None) or Labels(
            {key: pd.RangeIndex(0)})

    def carried(self, result: binding.Result, origins: Array) -> pd.DataFrame:
        layers = [each for key in result.carried for each in self.inputs[key]]
        if not layers:
            return pd.DataFrame(index=pd.RangeIndex(len(origins)))
        rows = carried_rows(selected(layers, None if result.suffix else self.select), origins)
        taken = [GEOMETRY, *(field.name for field in result.fields)]
        names = list(free_names(rows.columns, taken))
        changes = [f"{old} as {new}" for old, new in zip(rows.columns, names)
                   if str(old) != str(new)]
        if changes:
            self.worker.warn(f"{layers[0].name} has columns with the names of the result's own, "
                             f"and they are carried over with a suffix: {', '.join(changes)}")
        index = rows.index.set_names([None if name in taken else name for name in rows.index.names])
        return rows.set_axis(names, axis=1).set_axis(index)

    def table(self, result: binding.Result) -> pd.DataFrame:
        geometries, rows = read_all(self.worker, result)
        carried = self.carried(result, rows.origins)
        leading: Dict[str, Any] = {}
        trailing: Dict[str, Any] = {}
        for field, values, is_set in zip(result.fields, rows.columns, rows.is_set.T):
            column = column_of(field, values, is_set, self.labels(field.input))
            (leading if field.leading else trailing)[field.name] = column
        trailing[GEOMETRY] = geopandas.array.GeometryArray(geometries, self.crs)
        numbers = pd.RangeIndex(len(carried))
        parts = [pd.DataFrame(leading, numbers), carried.set_axis(numbers),
                 pd.DataFrame(trailing, numbers)]
        return pd.concat(parts, axis=1).set_axis(carried.index)

    def with_labels(self, value: Any, key: str = "") -> Any:
        """A summary, with index labels in place of the sites' FIDs."""
        if isinstance(value, dict):
            return {key: self.with_labels(each, key) for key, each in value.items()}
        if isinstance(value, list):
            return [self.with_labels(each, key) for each in value]
        is_fid = key.rpartition("_")[2] in ("fid", "fids") and isinstance(value, int)
        return self.labels().label_of(value) if is_fid else value

    def collect(self) -> Result:
        main, *others = self.worker.job.results()
        result = Result(self.table(main), geometry=GEOMETRY)
        result.layers = {each.suffix.lstrip("_"): geopandas.GeoDataFrame(self.table(each))
                         for each in others}
        result.summary = self.with_labels(self.worker.call(self.worker.job.summary))
        return result
