"""The provider `avd`, with an algorithm for each command of the library."""
import os
from typing import List

from qgis.core import QgsMessageLog, QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from .algorithm import Algorithm
from .binding import LibraryError, commands
from .outputs import EXTENSIONS


class Provider(QgsProcessingProvider):
    fault = ""

    def id(self) -> str:
        return "avd"

    def name(self) -> str:
        return "avd"

    def longName(self) -> str:
        return "avd: Voronoi diagrams"

    def svgIconPath(self) -> str:
        return os.path.join(os.path.dirname(__file__), "icon.svg")

    def icon(self) -> QIcon:
        return QIcon(self.svgIconPath())

    def warningMessage(self) -> str:
        return self.fault

    def loadAlgorithms(self) -> None:
        try:
            for command in commands().values():
                self.addAlgorithm(Algorithm(command))
        except LibraryError as error:
            self.fault = str(error)
            QgsMessageLog.logMessage(self.fault, self.name())

    def supportedOutputVectorLayerExtensions(self) -> List[str]:
        return list(EXTENSIONS)

    def supportedOutputTableExtensions(self) -> List[str]:
        return list(EXTENSIONS)
