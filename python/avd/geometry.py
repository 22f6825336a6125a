"""Arrays of Shapely geometries to and from the library's arrays of parts, with no loop over
rows."""
import ctypes
from typing import Any, NamedTuple, Tuple, Union

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import GeometryType as Type

from .binding import Batch, GeometryType, PartKind, abi, wkb

Array = NDArray[Any]

PART = np.dtype([("kind", np.intc), ("points", np.uintp), ("count", np.uintp)], align=True)
COLLECTION = wkb.COLLECTION
SHAPELY_TYPES = {GeometryType.POINT: Type.POINT, GeometryType.LINE: Type.LINESTRING,
                 GeometryType.POLYGON: Type.POLYGON, GeometryType.MULTIPOINT: Type.MULTIPOINT,
                 GeometryType.MULTILINE: Type.MULTILINESTRING,
                 GeometryType.MULTIPOLYGON: Type.MULTIPOLYGON}


def starts_of(counts: Array) -> Array:
    return np.concatenate([[0], np.cumsum(counts, dtype=np.int64)])


def members_of(geometries: Array) -> Tuple[Array, Array]:
    """The points, lines and polygons that are not empty, and the row of each."""
    rows = np.arange(len(geometries))
    while (shapely.get_type_id(geometries) >= Type.MULTIPOINT).any():
        geometries, parents = shapely.get_parts(geometries, return_index=True)
        rows = rows[parents]
    present = shapely.get_num_coordinates(geometries) > 0
    return geometries[present], rows[present]


def to_batch(geometries: Array) -> Batch:
    points = np.ascontiguousarray(shapely.get_coordinates(geometries))
    if len(points) == len(geometries) and (shapely.get_type_id(geometries) == Type.POINT).all():
        return Batch(len(geometries), points)
    members, rows = members_of(geometries)
    types, sizes = shapely.get_type_id(members), 1 + shapely.get_num_interior_rings(members)
    starts, holed = starts_of(sizes), sizes > 1

    parts = np.zeros(starts[-1], PART)
    parts["kind"] = PartKind.HOLE
    parts["kind"][starts[:-1]] = np.select([types == Type.POINT, types == Type.POLYGON],
                                           [PartKind.POINTS, PartKind.SHELL], PartKind.LINE)
    counts = np.repeat(shapely.get_num_coordinates(members), sizes)
    counts[np.repeat(holed, sizes)] = shapely.get_num_coordinates(shapely.get_rings(members[holed]))
    parts["count"] = counts
    parts["points"] = points.ctypes.data + starts_of(counts)[:-1] * wkb.POINT_SIZE
    part_starts = starts[np.searchsorted(rows, np.arange(len(geometries) + 1))]
    return Batch(len(geometries), points, parts, part_starts.astype(np.uintp))


def copy_of(pointer: Any, dtype: Any, count: int) -> Array:
    """Of one of the library's arrays."""
    array = np.empty(count, dtype)
    if array.nbytes:
        ctypes.memmove(array.ctypes.data, pointer, array.nbytes)
    return array


class Shapes(NamedTuple):
    """The geometry of some rows."""
    points: Array
    kinds: Array  # of the parts
    sizes: Array  # of the parts, in points
    part_counts: Array  # of the rows

    @classmethod
    def copy(cls, batch: Union[abi.ResultBatch, abi.Joined]) -> "Shapes":
        starts = copy_of(batch.part_starts, np.intp, batch.row_count + 1)
        parts = copy_of(batch.parts, PART, starts[-1])
        points = copy_of(batch.points, np.float64, 2 * batch.point_count).reshape(-1, 2)
        return cls(points, parts["kind"], parts["count"].astype(np.int64), np.diff(starts))

    def take(self, rows: Array) -> "Shapes":
        """The rows of a mask."""
        if rows.all():
            return self
        parts = np.repeat(rows, self.part_counts)
        return Shapes(self.points[np.repeat(parts, self.sizes)], self.kinds[parts],
                      self.sizes[parts], self.part_counts[rows])

    def types(self, wanted: GeometryType) -> Array:
        """Of each row, by the rule of wkb.write; 0 without geometry."""
        types, present = np.zeros(len(self.part_counts), int), self.part_counts > 0
        first = starts_of(self.part_counts)[:-1][present]
        singles = np.minimum(self.kinds, PartKind.SHELL) + GeometryType.POINT
        members = np.where(self.kinds == PartKind.POINTS, self.sizes, self.kinds != PartKind.HOLE)
        single = np.minimum.reduceat(singles, first)
        multiple = single + wkb.TO_MULTIPLE
        alone = (np.add.reduceat(members, first) == 1) & (multiple != wanted)
        types[present] = np.select([single != np.maximum.reduceat(singles, first), alone],
                                   [COLLECTION, single], multiple)
        return types

    def build(self, kind: int) -> Array:
        """All rows have this type."""
        points, rows = starts_of(self.sizes), starts_of(self.part_counts)
        if kind == COLLECTION:
            return self.collections(rows)
        offsets: Tuple[Array, ...] = (points, rows)
        if kind == GeometryType.POINT:
            return shapely.points(self.points)
        if kind in (GeometryType.MULTIPOINT, GeometryType.LINE):
            offsets = (points[rows],)
        elif kind == GeometryType.MULTIPOLYGON:
            shells = self.kinds == PartKind.SHELL
            offsets = (points, np.append(np.flatnonzero(shells), len(shells)),
                       starts_of(shells)[rows])
        return shapely.from_ragged_array(SHAPELY_TYPES[GeometryType(kind)], self.points, offsets)

    def collections(self, rows: Array) -> Array:
        """Each member is first built as a row of its own."""
        first = np.flatnonzero(self.kinds != PartKind.HOLE)
        members = self._replace(part_counts=np.diff(np.append(first, len(self.kinds))))
        singles, parents = shapely.get_parts(members.geometries(), return_index=True)
        owners = np.searchsorted(rows, first, side="right") - 1
        return shapely.geometrycollections(singles, indices=owners[parents])

    def geometries(self, wanted: GeometryType = GeometryType.ANY) -> Array:
        types, found = self.types(wanted), np.full(len(self.part_counts), None)
        for kind in np.flatnonzero(np.bincount(types)[1:]) + 1:
            found[types == kind] = self.take(types == kind).build(kind)
        return found
