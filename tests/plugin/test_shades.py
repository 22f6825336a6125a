"""How QGIS paints a layer of bands."""
from maps import opened
from qgis.core import QgsMapRendererSequentialJob, QgsMapSettings, QgsRectangle
from qgis.PyQt.QtCore import QSize


def test_the_stored_style_shades_the_bands_from_dark_to_light(command, tmp_path):
    (tmp_path / "store.csv").write_text("x,y\n1000,1000\n")
    path = command("voronoi", str(tmp_path / "store.csv"), "-bands", "10,20.5",
                   "-clipdst", 950, 950, 1050, 1050)
    settings = QgsMapSettings()
    layer = opened(path)
    settings.setLayers([layer])
    settings.setOutputSize(QSize(100, 100))
    settings.setExtent(QgsRectangle(950, 950, 1050, 1050))
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    inner, outer, beyond = (job.renderedImage().pixelColor(x, 50).lightness() for x in (55, 65, 85))
    assert inner < outer < beyond < 255
