"""The avd plugin for QGIS: a Processing provider that calls avd's library on QGIS's features."""
from typing import Optional

from qgis.core import QgsApplication

from .provider import Provider


class Plugin:
    """The methods are those that QGIS calls. qgis_process calls only initProcessing."""

    def __init__(self) -> None:
        self.provider: Optional[Provider] = None

    def initProcessing(self) -> None:
        if self.provider is None:
            self.provider = Provider()
            QgsApplication.processingRegistry().addProvider(self.provider)

    def initGui(self) -> None:
        self.initProcessing()

    def unload(self) -> None:
        QgsApplication.processingRegistry().removeProvider("avd")
        self.provider = None


def classFactory(_interface: object) -> Plugin:
    return Plugin()
