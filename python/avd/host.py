"""Shapely and pyproj as the host of a job. Repair follows the command's, step for step."""
import functools
from typing import Any, Callable, Optional

import numpy as np
import pyproj
import shapely
from shapely import GeometryType
from shapely.errors import GEOSException

from . import binding
from .binding import Crs
from .crs import Systems
from .geometry import Array, members_of


def on_wkb(operation: Callable[..., Any]) -> Callable[..., Optional[bytes]]:
    """Gives an operation on geometries the form that the binding wants."""
    @functools.wraps(operation)
    def method(self: Any, *arguments: Any) -> Optional[bytes]:
        try:
            with np.errstate(all="ignore"):
                given = [shapely.from_wkb(each) if isinstance(each, bytes) else each
                         for each in arguments]
                answer = operation(self, *given)
        except (GEOSException, NotImplementedError):
            return None
        return arguments[0] if answer is given[0] else shapely.to_wkb(answer, output_dimension=2)
    return method


class ShapelyHost(binding.Host):
    def __init__(self) -> None:
        self.systems = Systems()
        self.sites_crs: Optional[Crs] = None

    def crs_of(self, native: Optional[pyproj.CRS]) -> Optional[Crs]:
        return None if native is None else self.systems.crs_of(native)

    def reproject(self, source: Crs, target: Crs, xy: Any) -> None:
        self.systems.reproject(source, target, np.frombuffer(xy).reshape(-1, 2))

    def are_valid(self, geometries: Array, crs: Optional[Crs]) -> Array:
        """Whether each needs no repair, once it is in the sites' CRS."""
        def move(points: Array) -> Array:
            if crs and self.sites_crs and crs is not self.sites_crs:
                self.reproject(crs, self.sites_crs, points)
            return np.nan_to_num(points, posinf=0, neginf=0)

        valid = shapely.get_dimensions(geometries) < 2
        # The polygons of a valid collection may overlap.
        asked = ~valid & (shapely.get_type_id(geometries) != GeometryType.GEOMETRYCOLLECTION)
        with np.errstate(all="ignore"):
            valid[asked] = shapely.is_valid(shapely.transform(geometries[asked], move))
        return valid

    @on_wkb
    def repair(self, polygons: shapely.MultiPolygon) -> shapely.Geometry:
        """Mending each polygon keeps every line, spikes too, and fills what a map shows as filled.
        Mending them together in that way would make a hole where two overlap."""
        if polygons.is_valid:
            return polygons
        members, _ = members_of(shapely.make_valid(shapely.get_parts(polygons)))
        has_area = shapely.get_dimensions(members) == 2
        mended = shapely.MultiPolygon(list(members[has_area]))
        if not mended.is_valid:
            mended = shapely.make_valid(mended, method="structure", keep_collapsed=True)
        return shapely.GeometryCollection([*members[~has_area], mended])

    @on_wkb
    def unite(self, polygons: shapely.MultiPolygon) -> shapely.Geometry:
        return shapely.union_all(shapely.get_parts(polygons))

    @on_wkb
    def intersect(self, a: shapely.Geometry, b: shapely.Geometry) -> shapely.Geometry:
        return a.intersection(b)

    @on_wkb
    def subtract(self, a: shapely.Geometry, b: shapely.Geometry) -> shapely.Geometry:
        return a.difference(b)

    @on_wkb
    def grow(self, polygons: shapely.Geometry, distance: float) -> shapely.Geometry:
        return polygons.buffer(distance, quad_segs=1)

    @on_wkb
    def point_inside(self, polygons: shapely.Geometry) -> shapely.Geometry:
        return polygons.point_on_surface()

    @on_wkb
    def read_wkt(self, text: str) -> shapely.Geometry:
        return shapely.from_wkt(text)
