"""Making layers, running algorithms and reading what QGIS would draw."""
import itertools

import processing
from qgis.core import (QgsExpressionContextUtils, QgsFeature, QgsFeatureRequest, QgsGeometry,
                       QgsProcessingFeedback, QgsProject, QgsRenderContext, QgsVectorLayer)


class Log(QgsProcessingFeedback):
    def __init__(self):
        super().__init__()
        self.warnings, self.printed, self.steps = [], [], []
        self.progressChanged.connect(self.steps.append)

    def pushWarning(self, text):
        self.warnings.append(text)

    def pushConsoleInfo(self, text):
        self.printed.append(text)


def memory(rows, kind="Point", crs="EPSG:28992", fields="field=size:double"):
    """A layer in the project, from rows of WKT and attributes."""
    layer = QgsVectorLayer(f"{kind}?crs={crs}&{fields}", "Stores", "memory")
    for wkt, *attributes in rows:
        feature = QgsFeature(layer.fields())
        feature.setGeometry(QgsGeometry.fromWkt(wkt))
        feature.setAttributes(attributes)
        assert layer.dataProvider().addFeature(feature)
    return QgsProject.instance().addMapLayer(layer)


def run(name, feedback=None, **parameters):
    return processing.run(f"avd:{name}", {"OUTPUT": "memory:", **parameters}, feedback=feedback)


def opened(layer):
    if isinstance(layer, str):
        layer = QgsProject.instance().mapLayer(layer) or QgsVectorLayer(layer)
    assert layer.isValid()
    return layer


def rows(layer):
    """Attributes and exact geometry, without the FID that a GeoPackage shows as a field."""
    layer = opened(layer)
    names = [name for name in layer.fields().names() if name != "fid"]
    return [dict({name: feature[name] for name in names}, shape=bytes(feature.geometry().asWkb()))
            for feature in layer.getFeatures()]


def column(layer, name):
    return [row[name] for row in rows(layer)]


def check_neighbours_differ(layer):
    """No two polygons with a common border are drawn in one colour."""
    layer = opened(layer)
    context = QgsRenderContext()
    context.expressionContext().appendScope(QgsExpressionContextUtils.layerScope(layer))
    renderer = layer.renderer().clone()
    renderer.startRender(context, layer.fields())
    drawn = []
    request = QgsFeatureRequest().setFlags(QgsFeatureRequest.EmbeddedSymbols)
    for feature in layer.getFeatures(request):
        context.expressionContext().setFeature(feature)
        symbol = renderer.symbolForFeature(feature, context)
        drawn.append((feature.geometry(), symbol.color().name()))
    renderer.stopRender(context)
    borders = [(first, second) for (a, first), (b, second) in itertools.combinations(drawn, 2)
               if a.boundingBoxIntersects(b) and a.intersection(b).length() > 0]
    assert len(borders) >= len(drawn)
    assert all(first != second for first, second in borders)
    assert "#b0b0b0" not in {color for _, color in drawn}, "the grey of features without a colour"
