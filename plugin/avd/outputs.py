"""Bringing the result to its destination.

Nothing is written before all layers are complete. Further layers lie beside a file, and in memory
if the main one goes to QGIS's sink: a memory layer or a database.
"""
import os
import re
from typing import Any, Dict, Iterable, Optional, Tuple

from qgis.core import (QgsDataSourceUri, QgsFeatureSink, QgsProcessing, QgsProcessingAlgorithm,
                       QgsProcessingContext, QgsProcessingOutputLayerDefinition,
                       QgsProcessingUtils, QgsVectorFileWriter)

from . import styles
from .binding import Error
from .inputs import Place, layer_name_at
from .layers import Layer

OUTPUT = "OUTPUT"
EXTENSIONS = ("gpkg", "shp", "geojson", "fgb", "sqlite", "csv", "xlsx")
MULTILAYER = (".gpkg", ".sqlite", ".xlsx")

# They keep the geometry exact, and the rows in their order.
LAYER_OPTIONS = {".geojson": ["SIGNIFICANT_FIGURES=17"], ".fgb": ["SPATIAL_INDEX=NO"],
                 ".csv": ["GEOMETRY=AS_WKT"]}
# The columns of the formats themselves. A layer in memory is most often saved as a GeoPackage.
RESERVED = {"": ("fid", "geom"), ".gpkg": ("fid", "geom"), ".sqlite": ("ogc_fid", "geometry"),
            ".csv": ("wkt",)}


def file_named_by(text: str) -> Optional[Place]:
    """The file and layer of a destination, or None if it is no file."""
    if text.startswith("ogr:dbname="):
        uri = QgsDataSourceUri(text[len("ogr:"):])
        return Place(os.path.abspath(uri.database()), uri.table())
    if text == QgsProcessing.TEMPORARY_OUTPUT or re.match(r"\w{2,}:|$", text):
        return None
    stem, extension = os.path.splitext(os.path.abspath(text))
    # GDAL refuses a layer name that starts with punctuation.
    return Place(stem + (extension or ".gpkg"), re.sub(r"^\W+", "", os.path.basename(stem)))


def disarm_formulas(layer: Layer) -> None:
    """A spreadsheet would run such text in a CSV file."""
    for feature in layer.features:
        for index, value in enumerate(feature.attributes()):
            if isinstance(value, str) and re.match(r"\s*(?:[=@]|[-+](?![\d.,\s]*$))", value):
                feature.setAttribute(index, f"'{value}")


def fill(sink: Any, layer: Layer, name: str) -> None:
    if not (sink.addFeatures(layer.features, QgsFeatureSink.Flag.FastInsert)
            and sink.flushBuffer()):
        raise Error(f"Cannot write {name}: {sink.lastError()}")


class Destination:
    def __init__(self, algorithm: QgsProcessingAlgorithm, parameters: dict,
                 context: QgsProcessingContext) -> None:
        self.algorithm, self.parameters, self.context = algorithm, parameters, context
        value = parameters.get(OUTPUT)
        self.definition = (value if isinstance(value, QgsProcessingOutputLayerDefinition)
                           else QgsProcessingOutputLayerDefinition(value or ""))
        text = self.definition.sink.valueAsString(context.expressionContext())[0]
        file = None if self.definition.useRemapping() else file_named_by(text)
        self.path = file.path if file else ""
        self.layer = (file and file.layer) or algorithm.name()
        self.extension = os.path.splitext(self.path)[1].lower()
        self.driver = QgsVectorFileWriter.driverForExtension(self.extension)
        if file and not self.driver:
            raise Error(f"QGIS knows no format for {self.path}; choose another extension.")

    @property
    def reserved(self) -> Tuple[str, ...]:
        return RESERVED.get(self.extension, ())

    def place(self, suffix: str) -> Place:
        beside = suffix.join(os.path.splitext(self.path))
        return Place(self.path if self.extension in MULTILAYER else beside, self.layer + suffix)

    def protect(self, origins: Iterable[Place], suffixes: Iterable[str]) -> None:
        for place in map(self.place, suffixes if self.path else ()):
            name = place.layer or ""
            if os.path.exists(place.path) and any(
                    os.path.exists(origin.path) and os.path.samefile(origin.path, place.path)
                    and (self.extension not in MULTILAYER
                         or (origin.layer or name).lower() == name.lower()) for origin in origins):
                raise Error(f"{place.path} holds an input of this run, which is never replaced. "
                            "Choose another file or layer name.")

    def write_file(self, layer: Layer, place: Place) -> None:
        options = QgsVectorFileWriter.SaveVectorOptions()
        options.driverName, options.layerName = self.driver, place.layer
        options.fileEncoding = "UTF-8"
        options.layerOptions = LAYER_OPTIONS.get(self.extension, [])
        if self.extension in MULTILAYER and os.path.exists(place.path):
            options.actionOnExistingFile = (
                QgsVectorFileWriter.ActionOnExistingFile.CreateOrOverwriteLayer)
        if self.extension == ".csv":
            disarm_formulas(layer)
        writer = QgsVectorFileWriter.create(place.path, layer.fields, layer.geometry, layer.crs,
                                            self.context.transformContext(), options)
        try:
            if writer.hasError():
                raise Error(f"Cannot write {place.path}: {writer.errorMessage()}")
            fill(writer, layer, place.path)
        finally:
            del writer  # which closes the file

    def to_file(self, layer: Layer, suffix: str) -> str:
        place = self.place(suffix)
        self.write_file(layer, place)
        if self.extension == ".gpkg":
            styles.store(layer.style, place)
        if self.extension not in MULTILAYER or layer_name_at(place.path, 0) == place.layer:
            return place.path
        return f"{place.path}|layername={place.layer}"

    def to_sink(self, layer: Layer, output: str) -> str:
        arguments = (self.context, layer.fields, layer.geometry, layer.crs)
        sink, uri = (self.algorithm.parameterAsSink(self.parameters, OUTPUT, *arguments)
                     if output == OUTPUT else
                     QgsProcessingUtils.createFeatureSink("memory:", *arguments))
        if sink is None:
            raise Error(self.algorithm.invalidSinkError(self.parameters, OUTPUT))
        fill(sink, layer, "the result")
        # QGIS takes a new memory layer without a CRS to be in longitude and latitude.
        made = self.context.temporaryLayerStore().mapLayer(uri)
        if made is not None and not layer.crs.isValid():
            made.setCrs(layer.crs)
        return uri

    def load(self, uri: str, output: str, style: str) -> None:
        """Has QGIS load a layer in this style when the run is over."""
        if not self.context.willLoadLayerOnCompletion(uri):
            title = self.algorithm.outputDefinition(output).description()
            if output == OUTPUT:
                title = self.definition.destinationName or title
            details = QgsProcessingContext.LayerDetails(title, self.definition.destinationProject,
                                                        output)
            self.context.addLayerToLoadOnCompletion(uri, details)
        if style and not self.definition.useRemapping():
            styler = styles.Styler(None if self.extension == ".gpkg" else style)
            self.context.layerToLoadOnCompletionDetails(uri).setPostProcessor(styler)

    def deliver(self, layers: Dict[Tuple[str, str], Layer]) -> Dict[str, Any]:
        """Takes the layers by their output and suffix, and gives where each output is."""
        results = {}
        for (output, suffix), layer in layers.items():
            results[output] = (self.to_file(layer, suffix) if self.path
                               else self.to_sink(layer, output))
            if self.definition.destinationProject is not None:
                self.load(results[output], output, layer.style)
        return results
