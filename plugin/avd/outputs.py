"""Bringing the result to its destination.

The command writes a file itself, all or nothing. For a memory layer or a database it writes a
temporary GeoPackage, whose rows then go to QGIS's sink. Further layers stay beside the main one.
"""
import os
import re
from typing import Dict, Iterable, Optional

from qgis.core import (QgsDataSourceUri, QgsFeatureSink, QgsProcessing, QgsProcessingAlgorithm,
                       QgsProcessingContext, QgsProcessingException, QgsProcessingFeedback,
                       QgsProcessingOutputLayerDefinition, QgsProcessingUtils, QgsProperty,
                       QgsVectorLayer)

from .inputs import Input, Place, fid_column, layer_name_at, without_column
from .styles import Styler

OUTPUT = "OUTPUT"
EXTENSIONS = ("gpkg", "shp", "geojson", "fgb", "sqlite", "csv", "xlsx")
MULTILAYER = (".gpkg", ".sqlite", ".xlsx")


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


class Destination:
    def __init__(self, algorithm: QgsProcessingAlgorithm, parameters: dict,
                 context: QgsProcessingContext) -> None:
        self.algorithm, self.parameters, self.context = algorithm, parameters, context
        value = parameters.get(OUTPUT)
        self.definition = (value if isinstance(value, QgsProcessingOutputLayerDefinition)
                           else QgsProcessingOutputLayerDefinition(value or ""))
        sink: QgsProperty = self.definition.sink
        text = sink.valueAsString(context.expressionContext())[0]
        file = None if self.definition.useRemapping() else file_named_by(text)
        self.is_sink = file is None
        place = file or Place(QgsProcessingUtils.generateTempFilename("result.gpkg"), None)
        self.path, self.layer = place.path, place.layer or algorithm.name()

    @property
    def is_multilayer(self) -> bool:
        return self.path.lower().endswith(MULTILAYER)

    @property
    def is_loaded(self) -> bool:
        return self.definition.destinationProject is not None

    def protect(self, inputs: Iterable[Input]) -> None:
        """The command guards its sources, but does not know where a copy came from."""
        for origin in (each.origin for each in inputs if each.origin):
            if (os.path.realpath(origin.path) == os.path.realpath(self.path)
                    and (not self.is_multilayer
                         or (origin.layer or self.layer).lower() == self.layer.lower())):
                raise QgsProcessingException(
                    f"{self.path} holds an input of this run, which is never replaced. "
                    "Choose another file or layer name.")

    def uri(self, suffix: str) -> str:
        if not self.is_multilayer:
            return suffix.join(os.path.splitext(self.path))
        name = self.layer + suffix
        is_first = layer_name_at(self.path, 0) == name
        return self.path if is_first else f"{self.path}|layername={name}"

    def fill_sink(self, feedback: QgsProcessingFeedback) -> str:
        feedback.setProgressText("Copying the result")
        layer = QgsVectorLayer(self.uri(""), "", "ogr", QgsVectorLayer.LayerOptions(False))
        kept, fields = without_column(layer.fields(), fid_column(layer))
        sink, uri = self.algorithm.parameterAsSink(self.parameters, OUTPUT, self.context, fields,
                                                   layer.wkbType(), layer.crs())
        if sink is None:
            raise QgsProcessingException(self.algorithm.invalidSinkError(self.parameters, OUTPUT))
        for feature in layer.getFeatures():
            if feedback.isCanceled():
                break
            attributes = kept(feature)
            feature.setFields(fields)
            feature.setAttributes(attributes)
            if not sink.addFeature(feature, QgsFeatureSink.Flag.FastInsert):
                raise QgsProcessingException(f"Cannot write the result: {sink.lastError()}")
        return uri

    def load(self, uri: str, output: str, style: str) -> None:
        """Has QGIS load a layer when the run is over, in the style of this file."""
        if not self.context.willLoadLayerOnCompletion(uri):
            title = self.algorithm.outputDefinition(output).description()
            if output == OUTPUT:
                title = self.definition.destinationName or title
            details = QgsProcessingContext.LayerDetails(title, self.definition.destinationProject,
                                                        output)
            self.context.addLayerToLoadOnCompletion(uri, details)
        is_stored = uri.startswith(self.path) and self.path.lower().endswith(".gpkg")
        if os.path.exists(style) and not self.definition.useRemapping():
            styler = Styler(None if is_stored else style)
            self.context.layerToLoadOnCompletionDetails(uri).setPostProcessor(styler)

    def deliver(self, suffixes: Dict[str, str], styles: str,
                feedback: QgsProcessingFeedback) -> Dict[str, str]:
        """Gives each output's layer. `suffixes` has those of the further layers, by output."""
        results = {OUTPUT: self.fill_sink(feedback) if self.is_sink else self.uri("")}
        results.update((output, self.uri(suffix)) for output, suffix in suffixes.items())
        if self.is_loaded:
            for output, uri in results.items():
                name = os.path.basename(self.layer + suffixes.get(output, ""))
                self.load(uri, output, os.path.join(styles, f"{name}.qml"))
        return results
