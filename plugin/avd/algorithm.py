"""One Processing algorithm for each command of the library."""
import contextlib
import re
from typing import Any, Dict, Iterator, List, Tuple

from qgis.core import (QgsProcessing, QgsProcessingAlgorithm, QgsProcessingContext,
                       QgsProcessingException, QgsProcessingFeedback,
                       QgsProcessingOutputVectorLayer, QgsProcessingParameterFeatureSink)
from qgis.PyQt.QtGui import QIcon

from . import catalog
from .binding import Cancelled, Command, Error
from .inputs import Source, stand_in
from .outputs import OUTPUT
from .parameters import INPUT, Layer, Values, parameters_of
from .run import Run


class Algorithm(QgsProcessingAlgorithm):
    def __init__(self, command: Command) -> None:
        super().__init__()
        self.command = command
        self.dialog = catalog.DIALOGS.get(command.name) or catalog.Dialog(
            command.summary, "Result", QgsProcessing.SourceType.TypeVectorAnyGeometry,
            command.description)
        self.parameters = parameters_of(command)
        self.sources: Dict[str, Source] = {}

    def createInstance(self) -> "Algorithm":
        return Algorithm(self.command)

    def name(self) -> str:
        return self.command.name

    def displayName(self) -> str:
        return self.dialog.title

    def shortHelpString(self) -> str:
        return self.dialog.help

    def tags(self) -> List[str]:
        return ["voronoi", "thiessen", "trading area", "catchment", "nearest", self.command.name]

    def icon(self) -> QIcon:
        return self.provider().icon() if self.provider() else super().icon()

    def initAlgorithm(self, _configuration: object = None) -> None:
        for parameter in self.parameters:
            self.addParameter(parameter.definition(self.reword))
        self.addParameter(
            QgsProcessingParameterFeatureSink(OUTPUT, self.dialog.result, self.dialog.geometry))
        further = self.command.options.get("with")
        suffixes = [f"_{names[0]}" for names in further.choices] if further else []
        for suffix in (*suffixes, *self.dialog.suffixes):
            self.addOutput(QgsProcessingOutputVectorLayer(*catalog.further(suffix)))

    def layer_names(self) -> List[str]:
        return [each.name for each in self.parameters if isinstance(each, Layer)]

    def checkParameterValues(self, parameters: dict,
                             context: QgsProcessingContext) -> Tuple[bool, str]:
        tables = {name: stand_in(parameters.get(name), context) for name in self.layer_names()}
        given = {name: table for name, table in tables.items() if table is not None}
        return super().checkParameterValues({**parameters, **given}, context)

    def prepareAlgorithm(self, parameters: dict, context: QgsProcessingContext,
                         _feedback: QgsProcessingFeedback) -> bool:
        values = Values(self, parameters, context)
        self.sources = {name: Source(self, parameters, name, context)
                        for name in self.layer_names() if name == INPUT or values.has(name)}
        return True

    def processAlgorithm(self, parameters: dict, context: QgsProcessingContext,
                         feedback: QgsProcessingFeedback) -> Dict[str, Any]:
        sources, self.sources = self.sources, {}
        with self.in_own_words():
            return Run(Values(self, parameters, context), feedback, self.reword).complete(
                self.command, self.parameters, sources)
        return {}

    @contextlib.contextmanager
    def in_own_words(self) -> Iterator[None]:
        """QGIS knows itself that a run was cancelled."""
        try:
            yield
        except Cancelled:
            pass
        except Error as error:
            raise QgsProcessingException(self.reword(str(error))) from None

    def reword(self, message: str) -> str:
        """Names options by their labels, and leaves out the names of their arguments."""
        for each in self.parameters:
            arguments = re.escape(" ".join(each.option.arguments)) if each.option else ""
            message = re.sub(rf"(?<![^\s(])-{each.key}(?: {arguments})?(?![\w-])(?<! )",
                             f"“{each.label}”", message)
        return message
