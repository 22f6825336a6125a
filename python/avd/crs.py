"""pyproj's part in a job: describing CRSs, and reprojecting between them."""
import math
from typing import Any, Dict, List, Optional, Tuple

import numpy as np
import pyproj
from pyproj.exceptions import ProjError

from .binding import Crs, Error
from .geometry import Array

# EPSG's codes for the longitude of a natural origin, a centre, a false origin and an origin.
MERIDIAN_CODES = ("8802", "8812", "8822", "8833")


def degrees_in(radians: float) -> float:
    """Definitions round the size of a degree, and coordinates in degrees must pass unchanged."""
    degrees = math.degrees(radians)
    return 1 if abs(degrees - 1) < 1e-6 else degrees


def horizontal(crs: Any) -> Any:
    if crs.is_bound:
        return horizontal(crs.source_crs)
    return horizontal(crs.sub_crs_list[0]) if crs.is_compound else crs


class Systems:
    """The CRSs of one job."""

    def __init__(self) -> None:
        self.known: List[Crs] = []
        self.operations: Dict[Tuple[Crs, Crs], Tuple[pyproj.Transformer, str]] = {}

    def crs_of(self, native: pyproj.CRS) -> Crs:
        for crs in self.known:
            if crs.native.equals(native, ignore_axis_order=True):
                return crs
        crs, plain = Crs(native.name, native), horizontal(native)
        self.known.append(crs)
        if plain.is_geographic or plain.is_projected:
            inverse = plain.ellipsoid.inverse_flattening
            crs.semi_major = plain.ellipsoid.semi_major_metre
            crs.flattening = 1 / inverse if inverse > 0 else 0
        if plain.is_geographic:
            crs.degrees = degrees_in(plain.axis_info[0].unit_conversion_factor)
        elif plain.is_projected:
            crs.geographic = self.crs_of(plain.geodetic_crs)
            crs.metres = plain.axis_info[0].unit_conversion_factor
            crs.central_meridian = next(
                (each.value * degrees_in(each.unit_conversion_factor)
                 for each in plain.coordinate_operation.params if each.code in MERIDIAN_CODES), 0)
        return crs

    def reproject(self, source: Crs, target: Crs, points: Array) -> None:
        """In place. PROJ would choose an operation for each point, and tear the map where its
        choice changes. So the one that it chooses for the first serves all, and the way back."""
        if (source, target) not in self.operations:
            operation = choose_operation(source, target, points)
            if operation is None:
                points[:] = np.nan
                return
            self.operations[target, source] = operation, "INVERSE"
            self.operations[source, target] = operation, "FORWARD"
        operation, direction = self.operations[source, target]
        x, y = points.T
        x[:], y[:] = operation.transform(x, y, direction=direction)
        points[~np.isfinite(points).all(axis=1)] = np.nan


def choose_operation(source: Crs, target: Crs, points: Array) -> Optional[pyproj.Transformer]:
    """None if no point has an image."""
    try:
        choice = pyproj.Transformer.from_crs(source.native, target.native, always_xy=True)
    except ProjError as error:
        raise Error(f"cannot reproject from {source.name} to {target.name}: {error}") from None
    usable = points[np.isfinite(choice.transform(*points.T)).all(axis=0)]
    if not len(usable):
        return None
    choice.transform(*usable[0])
    return choice.get_last_used_operation() if choice.name == "unknown" else choice
