"""CRSs as a job wants them, and reprojection by QGIS.

Between two CRSs a job gets one operation, since a change from point to point would tear its
regions: the one that the project names, or else the one that QGIS uses in the middle of the job.
"""
import array
import math
import struct
import sys
from typing import Any, Dict, Iterator, List, Optional, Tuple

from osgeo import osr
from qgis.core import (QgsCoordinateReferenceSystem, QgsCoordinateTransform,
                       QgsCoordinateTransformContext, QgsCsException, QgsDatumTransform,
                       QgsGeometry)

from .binding import Crs, Error, GeometryType

POINT_SIZE = 16  # bytes
NOWHERE = array.array("d", [math.nan, math.nan])

# Two operations are the same if they agree to this share of a coordinate: under a millimetre.
SAME_SHARE = 1e-11
# Definitions round the size of a degree, by less than this share.
DEGREE_ROUNDING = 1e-6


def definition(crs: QgsCoordinateReferenceSystem) -> osr.SpatialReference:
    """QGIS knows few units, and takes the others for metres or for its one kind of foot."""
    return osr.SpatialReference(crs.toWkt(QgsCoordinateReferenceSystem.WktVariant.WKT_PREFERRED))


def images(transform: QgsCoordinateTransform, points: bytes) -> array.array:
    """One point that fails spoils its whole line, so such a line is halved."""
    count = len(points) // POINT_SIZE
    line = QgsGeometry()
    line.fromWkb(struct.pack("=BII", sys.byteorder == "little", GeometryType.LINE, count) + points)
    try:
        line.transform(transform)
        found = array.array("d", bytes(line.asWkb())[-len(points):])
        if math.isfinite(sum(found)):
            return found
    except QgsCsException:
        pass
    half = count // 2 * POINT_SIZE
    return images(transform, points[:half]) + images(transform, points[half:]) if half else NOWHERE


def count_lost(points: array.array) -> int:
    return sum(map(math.isnan, points))


class Projections:
    def __init__(self, context: QgsCoordinateTransformContext) -> None:
        self.context = context
        self.known: List[Crs] = []
        self.transforms: Dict[Tuple[Crs, Crs], QgsCoordinateTransform] = {}

    def crs(self, native: QgsCoordinateReferenceSystem) -> Optional[Crs]:
        if not native.isValid():
            return None
        for crs in self.known:
            if crs.native == native:
                return crs
        self.known.append(self.describe(native))
        return self.known[-1]

    def describe(self, native: QgsCoordinateReferenceSystem) -> Crs:
        reference = definition(native)
        crs = Crs(native.description() or reference.GetName(), native)
        if reference.IsGeocentric():
            raise Error(f"{crs.name} is geocentric; reproject the layer first")
        if reference.IsGeographic() or reference.IsProjected():
            inverse = reference.GetInvFlattening()
            crs.semi_major, crs.flattening = reference.GetSemiMajor(), inverse and 1 / inverse
        if reference.IsGeographic():
            degrees = math.degrees(reference.GetAngularUnits())
            crs.degrees = 1 if abs(degrees - 1) < DEGREE_ROUNDING else degrees
        elif reference.IsProjected():
            crs.geographic = self.crs(QgsCoordinateReferenceSystem.fromWkt(
                reference.CloneGeogCS().ExportToWkt(["FORMAT=WKT2_2018"])))
            crs.metres = reference.GetLinearUnits()
            crs.central_meridian = reference.GetNormProjParm(
                "central_meridian", reference.GetNormProjParm("longitude_of_center", 0))
        return crs

    def contexts(self, source: Crs, target: Crs) -> Iterator[QgsCoordinateTransformContext]:
        """One for each operation that is at hand, the best first."""
        for operation in QgsDatumTransform.operations(source.native, target.native):
            if operation.isAvailable:
                context = QgsCoordinateTransformContext()
                context.addCoordinateOperation(source.native, target.native, operation.proj, False)
                yield context

    def choose(self, source: Crs, target: Crs, sample: bytes) -> QgsCoordinateTransformContext:
        """The sample starts with the middle of the job."""
        if (self.context.hasTransform(source.native, target.native)
                or (source.geographic or source) is (target.geographic or target)):
            return self.context
        usual = images(QgsCoordinateTransform(source.native, target.native, self.context), sample)
        fitting = []
        for context in self.contexts(source, target):
            found = images(QgsCoordinateTransform(source.native, target.native, context), sample)
            if count_lost(found) <= count_lost(usual):
                if all(math.isclose(found[i], usual[i], rel_tol=SAME_SHARE) for i in (0, 1)):
                    return context
                fitting.append(context)
        return fitting[0] if fitting else self.context

    def reproject(self, source: Crs, target: Crs, xy: Any) -> None:
        points = bytes(xy)
        if not points:
            if not QgsCoordinateTransform(source.native, target.native, self.context).isValid():
                raise Error(f"QGIS cannot reproject from {source.name} to {target.name}")
            return
        if (source, target) not in self.transforms:
            context = self.choose(source, target, points)
            for pair in (source, target), (target, source):
                self.transforms[pair] = QgsCoordinateTransform(pair[0].native, pair[1].native,
                                                               context)
        memoryview(xy).cast("B")[:] = images(self.transforms[source, target], points).tobytes()
