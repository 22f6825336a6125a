"""Giving a result the style that the job made for it, and storing that in a GeoPackage."""
from typing import List, Optional

from osgeo import ogr
from qgis.core import (QgsCategorizedSymbolRenderer, QgsFeatureRequest, QgsProcessingContext,
                       QgsProcessingFeedback, QgsProcessingLayerPostProcessorInterface,
                       QgsVectorLayer)
from qgis.PyQt.QtXml import QDomDocument

from .inputs import Place

# The table in which QGIS looks for styles, and the name of ours.
STYLES, NAME = "layer_styles", "avd"
COLUMNS = {"f_table_catalog": ogr.OFTString, "f_table_schema": ogr.OFTString,
           "f_table_name": ogr.OFTString, "f_geometry_column": ogr.OFTString,
           "styleName": ogr.OFTString, "styleQML": ogr.OFTString, "styleSLD": ogr.OFTString,
           "useAsDefault": ogr.OFTInteger, "description": ogr.OFTString, "owner": ogr.OFTString,
           "ui": ogr.OFTString, "update_time": ogr.OFTDateTime}


def styles_of(dataset: ogr.DataSource) -> ogr.Layer:
    table = dataset.GetLayerByName(STYLES)
    if table is None:
        table = dataset.CreateLayer(STYLES, None, ogr.wkbNone, ["FID=id"])
        for name, kind in COLUMNS.items():
            field = ogr.FieldDefn(name, kind)
            field.SetSubType(ogr.OFSTBoolean if kind == ogr.OFTInteger else ogr.OFSTNone)
            table.CreateField(field)
    return table


def store(style: str, place: Place) -> None:
    """A default that the user has saved under another name stays the default. QGIS's own call for
    this may open a dialog, which a background task must not."""
    dataset = ogr.Open(place.path, 1) if style else None
    table = None if dataset is None else styles_of(dataset)
    if dataset is None or table is None or any(table.FindFieldIndex(name, 1) < 0
                                               for name in COLUMNS):
        return
    rows = [row for row in table if row["f_table_name"] == place.layer]
    own = next((row for row in rows if row["styleName"] == NAME), ogr.Feature(table.GetLayerDefn()))
    for name, value in dict(
            f_table_catalog="", f_table_schema="", f_table_name=place.layer, styleName=NAME,
            f_geometry_column=dataset.GetLayerByName(place.layer).GetGeometryColumn(),
            useAsDefault=int(not any(row["useAsDefault"] for row in rows if row is not own)),
            description="Written by avd, and replaced when the layer is", styleQML=style).items():
        own.SetField(name, value)
    (table.CreateFeature if own.GetFID() == ogr.NullFID else table.SetFeature)(own)


def row_number(layer: QgsVectorLayer) -> str:
    """An expression for a feature's place in the layer, from 1."""
    request = QgsFeatureRequest().setFlags(QgsFeatureRequest.Flag.NoGeometry).setNoAttributes()
    ids = [feature.id() for feature in layer.getFeatures(request)]
    first = min(ids, default=1)
    if ids == list(range(first, first + len(ids))):
        return f"$id + {1 - first}"
    pairs = ", ".join(f"'{fid}', {row}" for row, fid in enumerate(ids, 1))
    return f"map_get(map({pairs}), to_string($id))"


def apply(style: str, layer: QgsVectorLayer) -> None:
    document = QDomDocument()
    document.setContent(style)
    layer.importNamedStyle(document)
    renderer = layer.renderer()
    if isinstance(renderer, QgsCategorizedSymbolRenderer):
        # The style takes the ids to count from 1, which not all formats do.
        renderer.setClassAttribute(renderer.classAttribute().replace("$id", row_number(layer)))


class Styler(QgsProcessingLayerPostProcessorInterface):
    # QGIS keeps only the C++ half of a post-processor alive.
    waiting: List["Styler"] = []

    def __init__(self, text: Optional[str]) -> None:
        """With no text, the layer's own default is taken, which Processing leaves out."""
        super().__init__()
        self.text = text
        Styler.waiting.append(self)

    def postProcessLayer(self, layer: QgsVectorLayer, _context: QgsProcessingContext,
                         _feedback: QgsProcessingFeedback) -> None:
        Styler.waiting = [other for other in Styler.waiting if other is not self]
        if self.text is None:
            layer.loadDefaultStyle()
        elif layer.isSpatial():
            apply(self.text, layer)
        layer.triggerRepaint()
