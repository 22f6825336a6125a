"""A QGIS layer as an input of a job. Its features go in as QGIS shows them, under their ids."""
import array
import itertools
import math
import os
from typing import Any, Dict, Iterable, Iterator, List, NamedTuple, Optional

from osgeo import ogr
from qgis.core import (QgsCoordinateReferenceSystem, QgsExpression, QgsExpressionContext,
                       QgsFeature, QgsFeatureRequest, QgsFields, QgsGeometry,
                       QgsProcessingAlgorithm, QgsProcessingContext, QgsProcessingFeatureSource,
                       QgsProcessingFeatureSourceDefinition, QgsProcessingUtils,
                       QgsProviderRegistry, QgsVectorLayer, QgsWkbTypes)

from . import sheets, tables
from .binding import Batch, Error, Input, Use
from .values import as_number, as_text

BATCH_ROWS = 2048
ARC_STEP = math.radians(4)


class Place(NamedTuple):
    path: str
    layer: Optional[str]


def layer_name_at(path: str, index: int) -> Optional[str]:
    dataset = ogr.Open(path)
    return dataset.GetLayer(index).GetName() if dataset and dataset.GetLayerCount() else None


def place_of(layer: QgsVectorLayer) -> Optional[Place]:
    """The file behind a layer, if it has one."""
    if layer.providerType() not in ("ogr", "delimitedtext"):
        return None
    parts = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
    if not os.path.exists(parts.get("path") or ""):
        return None
    path = os.path.abspath(parts["path"])
    path = (parts.get("vsiPrefix") or "") + path + (parts.get("vsiSuffix") or "")
    name = parts.get("layerName") or None
    if name is None and layer.dataProvider().storageType() == "GPKG":
        name = layer_name_at(path, parts.get("layerId") or 0)
    return Place(path, name)


def stand_in(value: Any, context: QgsProcessingContext) -> Optional[QgsVectorLayer]:
    """An empty layer for a table that QGIS cannot open, such as UTF-16 text."""
    if (isinstance(value, str) and value.lower().endswith(tables.EXTENSIONS)
            and os.path.isfile(value)
            and QgsProcessingUtils.mapLayerFromString(value, context) is None):
        return QgsVectorLayer("None", os.path.basename(value), "memory")
    return None


def is_whole_file(value: Any, layer: QgsVectorLayer) -> bool:
    is_narrowed = isinstance(value, QgsProcessingFeatureSourceDefinition) and bool(
        value.selectedFeaturesOnly or value.featureLimit >= 0
        or getattr(value, "filterExpression", ""))
    return not (is_narrowed or layer.providerType() != "ogr" or layer.isModified()
                or layer.subsetString() or layer.fields() != layer.dataProvider().fields())


def wkb_of(geometry: QgsGeometry) -> bytes:
    if not geometry.isNull() and QgsWkbTypes.isCurvedType(geometry.wkbType()):
        geometry = QgsGeometry(geometry.constGet().segmentize(ARC_STEP))
    return bytes(geometry.asWkb())


class Source:
    """What a parameter names. Make it on the main thread, which alone may look at layers."""

    def __init__(self, algorithm: QgsProcessingAlgorithm, parameters: dict, name: str,
                 context: QgsProcessingContext) -> None:
        value = parameters.get(name)
        whole = value.source if isinstance(value, QgsProcessingFeatureSourceDefinition) else value
        layer = algorithm.parameterAsVectorLayer({name: whole}, name, context)
        self.features = algorithm.parameterAsSource(parameters, name, context)
        self.origin = None if layer is None else place_of(layer)
        self.is_whole_file = bool(self.origin) and is_whole_file(value, layer)
        # QGIS shows the FID of a GeoPackage as a field.
        is_ogr = layer is not None and layer.providerType() == "ogr"
        self.hidden: List[int] = layer.primaryKeyAttributes()[:1] if is_ogr else []
        table = stand_in(value, context) if self.features is None else None
        if table is not None:
            self.features, self.is_whole_file = table, True
            self.origin = Place(os.path.abspath(whole), None)

    def read(self) -> Iterable[QgsFeature]:
        """The job repairs invalid geometry."""
        return self.features.getFeatures(
            QgsFeatureRequest(), QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks)


class LayerInput(Input):
    """`crs` is for the caller to set, from `native_crs`."""

    def __init__(self, source: Source, crs: QgsCoordinateReferenceSystem,
                 scope: QgsExpressionContext) -> None:
        """A valid `crs` replaces the source's own."""
        self.source, self.scope = source, scope
        self.name = source.features.sourceName()
        self.native_crs = crs if crs.isValid() else source.features.sourceCrs()
        self.schema: QgsFields = source.features.fields()
        self.hidden = list(source.hidden)  # fields that results do not carry
        self.expected_rows = max(source.features.featureCount(), 0)
        self.parsed: Optional[List[QgsFeature]] = None
        self.coordinates: Optional[tables.Coordinates] = None
        self.kept: List[QgsFeature] = []
        self.note = ""  # for the log
        if source.features.wkbType() == QgsWkbTypes.Type.NoGeometry:
            self.take_table()
        self.fields = self.schema.names()

    def take_table(self) -> None:
        try:
            self.take_plain_table()
        except Error:
            origin, command = self.source.origin, sheets.find_command()
            if not (self.source.is_whole_file and origin and command):
                raise
            sheet = sheets.read_sheet(command, origin.path, origin.layer)
            if sheet.crs.isValid() and self.native_crs.isValid() and sheet.crs != self.native_crs:
                raise
            self.schema, self.parsed, self.hidden = sheet.fields, sheet.features, []
            self.native_crs = sheet.crs if sheet.crs.isValid() else self.native_crs
            self.note = f"{self.name}: read by {command}\n{sheet.warnings}".strip()

    def take_plain_table(self) -> None:
        origin = self.source.origin
        if self.source.is_whole_file and origin and origin.path.lower().endswith(tables.EXTENSIONS):
            self.schema, self.parsed = tables.read_text(origin.path)
        self.coordinates = tables.Coordinates(self.name, self.schema, self.native_crs)
        self.native_crs = self.coordinates.crs
        self.note = (f"{self.name}: coordinates from {' and '.join(self.coordinates.names)}, in "
                     + (self.native_crs.description() or "no CRS"))
        self.hidden += self.coordinates.columns if self.coordinates.is_wkt else []

    def batches(self, uses: Dict[int, Use], keep: bool) -> Iterator[Batch]:
        # In a text file, numbers that are beyond doubt have been read already.
        marks = "." if self.parsed is None else ""
        features = iter(self.source.read() if self.parsed is None else self.parsed)
        for rows in iter(lambda: list(itertools.islice(features, BATCH_ROWS)), []):
            complaints = self.coordinates and list(map(self.coordinates.place, rows))
            batch = Batch.from_wkb((wkb_of(row.geometry()) for row in rows),
                                   fids=[row.id() for row in rows], complaints=complaints)
            for field, use in uses.items():
                if use == Use.NUMBERS:
                    numbers, batch.texts[field] = zip(*(as_number(row[field], marks)
                                                        for row in rows))
                    batch.numbers[field] = array.array("d", numbers)
                else:
                    batch.texts[field] = [as_text(row[field]) for row in rows]
            self.kept += rows if keep else []
            yield batch

    def match(self, option: str, condition: str) -> bytes:
        expression, scope = QgsExpression(condition), QgsExpressionContext(self.scope)
        if expression.hasParserError():
            raise Error(f"{option}: {expression.parserErrorString()}")
        scope.setFields(self.schema)
        found = bytearray()
        for feature in self.kept:
            scope.setFeature(feature)
            found.append(bool(expression.evaluate(scope)))
            if expression.hasEvalError():
                raise Error(f"{option}: {expression.evalErrorString()}")
        return bytes(found)

    def name_of(self, row: int) -> Optional[str]:
        field = self.schema.lookupField("name")
        values = [self.kept[row][field]] if field >= 0 else self.kept[row].attributes()
        return next((value for value in values if value and isinstance(value, str)), None)
