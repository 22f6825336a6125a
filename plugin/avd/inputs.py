"""Handing a QGIS layer to the command.

A file that QGIS shows just as it is on disk is read by the command itself. Any other layer is
copied to a GeoPackage, with QGIS's feature ids as FIDs, so that site_fid means the same in both.
"""
import os
from typing import Any, Callable, Iterable, Iterator, NamedTuple, Optional, Tuple

from osgeo import ogr
from qgis.core import (QgsExpression, QgsExpressionContext, QgsFeature, QgsFeatureRequest, QgsField,
                       QgsFields, QgsProcessingAlgorithm, QgsProcessingContext,
                       QgsProcessingException, QgsProcessingFeatureSource,
                       QgsProcessingFeatureSourceDefinition, QgsProcessingFeedback,
                       QgsProcessingUtils, QgsProviderRegistry, QgsVectorFileWriter, QgsVectorLayer,
                       QgsWkbTypes)
from qgis.PyQt.QtCore import QVariant

# Formats in which QGIS and the command see the same rows under the same FIDs.
PLAIN_FORMATS = {"GPKG", "ESRI Shapefile", "FlatGeobuf", "GeoJSON"}

# Columns of a copy. MARK is 1 in the rows that an expression chose.
KEY, SHAPE, MARK = "avd_key", "avd_shape", "avd_mark"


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
    """An empty table for a file that QGIS cannot open and the command may, such as UTF-16 text."""
    if (not isinstance(value, str) or not os.path.isfile(value)
            or QgsProcessingUtils.mapLayerFromString(value, context) is not None):
        return None
    return QgsVectorLayer("None", os.path.basename(value), "memory")


def is_narrowed(value: Any) -> bool:
    return isinstance(value, QgsProcessingFeatureSourceDefinition) and bool(
        value.selectedFeaturesOnly or value.featureLimit >= 0
        or getattr(value, "filterExpression", ""))


def is_as_on_disk(layer: QgsVectorLayer) -> bool:
    provider = layer.dataProvider()
    if layer.isModified() or layer.subsetString() or layer.fields() != provider.fields():
        return False
    return not layer.isSpatial() or (
        provider.storageType() in PLAIN_FORMATS and layer.crs() == provider.crs()
        and provider.encoding() in ("UTF-8", "System")
        and not any(part in layer.source() for part in ("|geometrytype=", "|option:")))


def fid_column(layer: Optional[QgsVectorLayer]) -> int:
    """QGIS shows the FID of a GeoPackage as a field. Its index, or -1."""
    if layer is None or layer.providerType() != "ogr":
        return -1
    keys = layer.primaryKeyAttributes()
    return keys[0] if keys else -1


class Input:
    """A parameter's layer. Make it on the main thread, which alone may look at layers."""

    def __init__(self, algorithm: QgsProcessingAlgorithm, parameters: dict, name: str,
                 context: QgsProcessingContext) -> None:
        value = parameters[name]
        self.name = name
        self.source = algorithm.parameterAsSource(parameters, name, context)
        whole = value.source if isinstance(value, QgsProcessingFeatureSourceDefinition) else value
        layer = algorithm.parameterAsVectorLayer({name: whole}, name, context)
        self.origin = None if layer is None else place_of(layer)
        self.is_readable = bool(self.origin) and not is_narrowed(value) and is_as_on_disk(layer)
        self.fid_column = fid_column(layer)
        self.marking: Optional[QgsExpression] = None
        self.stand_in = stand_in(value, context) if layer is None else None
        if self.stand_in is not None:
            self.source, self.is_readable = self.stand_in, True
            self.origin = Place(os.path.abspath(value), None)

    @property
    def is_table(self) -> bool:
        return self.source.wkbType() == QgsWkbTypes.Type.NoGeometry

    def hand_over(self, folder: str, context: QgsProcessingContext,
                  feedback: QgsProcessingFeedback) -> Place:
        if self.origin and self.is_readable and self.marking is None:
            return self.origin
        if self.is_table:
            raise QgsProcessingException(
                f"{self.source.sourceName()} has no geometry. A table is read only as a whole, "
                "saved file: save it, or run 'Create points layer from table' first.")
        feedback.setProgressText(f"Reading {self.source.sourceName()}")
        path = os.path.join(folder, f"{self.name}.gpkg")
        self.write(path, self.name, context, feedback)
        return Place(path, self.name)

    def write(self, path: str, layer: str, context: QgsProcessingContext,
              feedback: QgsProcessingFeedback) -> None:
        kept, fields = without_column(self.source.fields(), self.fid_column)
        for name in (KEY, SHAPE, MARK):
            if fields.lookupField(name) >= 0:
                raise QgsProcessingException(
                    f"{self.source.sourceName()}: avd needs the field name {name}; rename it.")
        fields.append(QgsField(KEY, QVariant.LongLong))
        if self.marking is not None:
            fields.append(QgsField(MARK, QVariant.Int))
        options = QgsVectorFileWriter.SaveVectorOptions()
        options.driverName, options.layerName = "GPKG", layer
        options.layerOptions = [f"FID={KEY}", f"GEOMETRY_NAME={SHAPE}", "SPATIAL_INDEX=NO"]
        writer = QgsVectorFileWriter.create(path, fields, self.source.wkbType(),
                                            self.source.sourceCrs(), context.transformContext(),
                                            options)
        try:
            for feature, marks in self.rows(context):
                if feedback.isCanceled() or writer.hasError():
                    break
                feature.setAttributes([*kept(feature), feature.id(), *marks])
                writer.addFeature(feature)
            if writer.hasError():
                raise QgsProcessingException(
                    f"Cannot copy {self.source.sourceName()}: {writer.errorMessage()}")
        finally:
            del writer  # which closes the file

    def rows(self, context: QgsProcessingContext) -> Iterator[Tuple[QgsFeature, Iterable[int]]]:
        """Each feature and its mark, if there is one. The command repairs invalid geometry."""
        scope = QgsExpressionContext(context.expressionContext())
        scope.setFields(self.source.fields())
        for feature in self.source.getFeatures(
                QgsFeatureRequest(),
                QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks):
            if self.marking is None:
                yield feature, ()
                continue
            scope.setFeature(feature)
            mark = int(bool(self.marking.evaluate(scope)))
            if self.marking.hasEvalError():
                raise QgsProcessingException(
                    f"{self.marking.expression()}: {self.marking.evalErrorString()}")
            yield feature, (mark,)


def without_column(fields: QgsFields,
                   column: int) -> Tuple[Callable[[QgsFeature], list], QgsFields]:
    """A function that gives a feature's other attributes, and their fields."""
    others = QgsFields()
    for index, field in enumerate(fields):
        if index != column:
            others.append(field)
    return (lambda feature: [value for index, value in enumerate(feature.attributes())
                             if index != column]), others
