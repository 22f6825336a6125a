"""Giving a loaded result the style that the command made for it."""
import pathlib
from typing import List, Optional

from qgis.core import (QgsCategorizedSymbolRenderer, QgsFeatureRequest, QgsProcessingContext,
                       QgsProcessingFeedback, QgsProcessingLayerPostProcessorInterface,
                       QgsVectorLayer)
from qgis.PyQt.QtXml import QDomDocument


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

    def __init__(self, path: Optional[str]) -> None:
        """With no style file, the layer's own default is taken, which Processing leaves out."""
        super().__init__()
        self.text = pathlib.Path(path).read_text(encoding="utf-8") if path else None
        Styler.waiting.append(self)

    def postProcessLayer(self, layer: QgsVectorLayer, _context: QgsProcessingContext,
                         _feedback: QgsProcessingFeedback) -> None:
        Styler.waiting = [other for other in Styler.waiting if other is not self]
        if self.text is None:
            layer.loadDefaultStyle()
        elif layer.isSpatial():
            apply(self.text, layer)
        layer.triggerRepaint()
