"""The provider `avd`, and its one setting."""
import os
from typing import List

from processing.core.ProcessingConfig import ProcessingConfig, Setting
from qgis.core import QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from .algorithm import Algorithm
from .catalog import COMMANDS
from .outputs import EXTENSIONS
from .program import SETTING


class Provider(QgsProcessingProvider):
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

    def load(self) -> bool:
        ProcessingConfig.settingIcons[self.name()] = self.icon()
        setting = Setting(self.name(), SETTING, "The avd command, if it is not on PATH", "",
                          valuetype=Setting.FILE)
        ProcessingConfig.addSetting(setting)
        setting.read()
        self.refreshAlgorithms()
        return True

    def unload(self) -> None:
        ProcessingConfig.removeSetting(SETTING)

    def loadAlgorithms(self) -> None:
        for command in COMMANDS:
            self.addAlgorithm(Algorithm(command))

    def supportedOutputVectorLayerExtensions(self) -> List[str]:
        return list(EXTENSIONS)

    def supportedOutputTableExtensions(self) -> List[str]:
        return list(EXTENSIONS)
