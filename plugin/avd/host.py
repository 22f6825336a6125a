"""QGIS as the host of a job: its operations on geometry, its reprojection and its feedback."""
from typing import Any, Callable, List, Optional

from qgis.core import QgsGeometry, QgsProcessingFeedback, QgsWkbTypes

from .binding import Crs, Host
from .projections import Projections

# The rest of the progress bar is for writing.
JOB_PERCENT = 95


def from_wkb(wkb: bytes) -> QgsGeometry:
    geometry = QgsGeometry()
    if wkb:
        geometry.fromWkb(wkb)
    return geometry


def to_wkb(geometry: QgsGeometry) -> Optional[bytes]:
    return None if geometry.isNull() else bytes(geometry.asWkb())


def members(geometry: QgsGeometry) -> List[QgsGeometry]:
    """Single geometries, also from collections within collections."""
    if not geometry.isMultipart():
        return [geometry]
    return [each for member in geometry.asGeometryCollection() for each in members(member)]


def is_polygon(geometry: QgsGeometry) -> bool:
    return geometry.type() == QgsWkbTypes.GeometryType.PolygonGeometry


class QgisHost(Host):
    def __init__(self, projections: Projections, feedback: QgsProcessingFeedback,
                 reword: Callable[[str], str]) -> None:
        self.projections, self.feedback, self.reword = projections, feedback, reword

    def warn(self, message: str) -> None:
        self.feedback.pushWarning(self.reword(message))

    def progress(self, fraction: float) -> None:
        self.feedback.setProgress(max(fraction * JOB_PERCENT, self.feedback.progress()))

    def cancelled(self) -> bool:
        return self.feedback.isCanceled()

    def reproject(self, source: Crs, target: Crs, xy: Any) -> None:
        self.projections.reproject(source, target, xy)

    def repair(self, polygons: bytes) -> Optional[bytes]:
        """Each polygon is mended alone, since together they would get a hole where they overlap."""
        geometry = from_wkb(polygons)
        if geometry.isGeosValid():
            return polygons
        pieces = [piece for each in members(geometry) for piece in members(each.makeValid())]
        if any(piece.isNull() for piece in pieces):
            return None
        areas = list(filter(is_polygon, pieces))
        whole = QgsGeometry.fromWkt("GeometryCollection EMPTY")
        for piece in [*([QgsGeometry.unaryUnion(areas)] if areas else []),
                      *(piece for piece in pieces if not is_polygon(piece))]:
            if piece.isNull():
                return None
            whole.get().addGeometry(piece.constGet().clone())
        return to_wkb(whole)

    def unite(self, polygons: bytes) -> Optional[bytes]:
        return to_wkb(QgsGeometry.unaryUnion(members(from_wkb(polygons))))

    def intersect(self, a: bytes, b: bytes) -> Optional[bytes]:
        return to_wkb(from_wkb(a).intersection(from_wkb(b)))

    def subtract(self, a: bytes, b: bytes) -> Optional[bytes]:
        return to_wkb(from_wkb(a).difference(from_wkb(b)))

    def grow(self, polygons: bytes, distance: float) -> Optional[bytes]:
        return to_wkb(from_wkb(polygons).buffer(distance, 1))

    def point_inside(self, polygons: bytes) -> Optional[bytes]:
        geometry = from_wkb(polygons)
        centroid = geometry.centroid()
        return to_wkb(centroid if geometry.intersects(centroid) else geometry.pointOnSurface())

    def read_wkt(self, text: str) -> Optional[bytes]:
        return to_wkb(QgsGeometry.fromWkt(text))
