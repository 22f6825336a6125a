"""One Processing algorithm for each command of avd, made from its entry in the catalog."""
import os
import re
import shlex
import tempfile
from typing import Dict, List, Tuple

from qgis.core import (QgsProcessingAlgorithm, QgsProcessingContext, QgsProcessingException,
                       QgsProcessingFeedback, QgsProcessingOutputVectorLayer,
                       QgsProcessingParameterFeatureSink)
from qgis.PyQt.QtGui import QIcon

from . import program
from .catalog import WITH, Command
from .inputs import Input, Place, stand_in
from .outputs import OUTPUT, Destination
from .parameters import INPUT, Layer, Values


class Algorithm(QgsProcessingAlgorithm):
    def __init__(self, command: Command) -> None:
        super().__init__()
        self.command = command
        self.inputs: Dict[str, Input] = {}

    def createInstance(self) -> "Algorithm":
        return Algorithm(self.command)

    def name(self) -> str:
        return self.command.name

    def displayName(self) -> str:
        return self.command.title

    def shortHelpString(self) -> str:
        return self.command.help

    def tags(self) -> List[str]:
        return ["voronoi", "thiessen", "trading area", "catchment", "nearest", self.command.name]

    def icon(self) -> QIcon:
        return self.provider().icon() if self.provider() else super().icon()

    def initAlgorithm(self, _configuration: object = None) -> None:
        for parameter in self.command.parameters:
            self.addParameter(parameter.definition())
        self.addParameter(
            QgsProcessingParameterFeatureSink(OUTPUT, self.command.result, self.command.geometry))
        for extra in self.command.extras:
            self.addOutput(QgsProcessingOutputVectorLayer(extra.output, extra.label))

    def checkParameterValues(self, parameters: dict,
                             context: QgsProcessingContext) -> Tuple[bool, str]:
        tables = {each.name: stand_in(parameters.get(each.name), context)
                  for each in self.command.parameters if isinstance(each, Layer)}
        given = {name: table for name, table in tables.items() if table is not None}
        return super().checkParameterValues({**parameters, **given}, context)

    def prepareAlgorithm(self, parameters: dict, context: QgsProcessingContext,
                         _feedback: QgsProcessingFeedback) -> bool:
        values = Values(self, parameters, context, {})
        self.inputs = {each.name: Input(self, parameters, each.name, context)
                       for each in self.command.parameters
                       if isinstance(each, Layer) and values.has(each.name)}
        return True

    def processAlgorithm(self, parameters: dict, context: QgsProcessingContext,
                         feedback: QgsProcessingFeedback) -> Dict[str, str]:
        path = program.find()
        for name in (INPUT, *self.inputs):
            if name not in self.inputs or self.inputs[name].source is None:
                raise QgsProcessingException(self.invalidSourceError(parameters, name))
        values = Values(self, parameters, context, self.inputs)
        options = [word for each in self.command.parameters for word in each.words(values)]
        destination = Destination(self, parameters, context)
        destination.protect(self.inputs.values())

        with tempfile.TemporaryDirectory(prefix="avd-") as folder:
            places = {name: each.hand_over(folder, context, feedback)
                      for name, each in self.inputs.items()}
            arguments = [self.name(), *options, *file_arguments(destination, places)]
            if destination.is_loaded:
                arguments = ["--config", "AVD_STYLE_DIR", folder, *arguments]
            feedback.pushCommandInfo(" ".join(map(shlex.quote, ["avd", *arguments])))
            if feedback.isCanceled() or not program.run(
                    path, arguments, lambda text: self.reword(text, places, folder), feedback):
                return {}
            return destination.deliver(self.extra_suffixes(values), folder, feedback)

    def extra_suffixes(self, values: Values) -> Dict[str, str]:
        """Of the further layers that this run writes, by output."""
        return {extra.output: extra.suffix for extra in self.command.extras
                if WITH not in self.command.parameters or extra.suffix[1:] in WITH.chosen(values)}

    def reword(self, message: str, places: Dict[str, Place], folder: str) -> str:
        """Names options by their labels, and copies by the layers that they were made from."""
        for name, place in places.items():
            if os.path.dirname(place.path) == folder:
                message = message.replace(place.path, self.inputs[name].source.sourceName())
        labels = {each.option: f"“{each.label}”" for each in reversed(self.command.parameters)}
        return re.sub(r"(?<!\S)(-[a-z_]+)(?: (?:FIELD|SRC|WHERE|WKT|X Y|[KPR])\b)?",
                      lambda found: labels.get(found[1], found[0]), message)


def file_arguments(destination: Destination, places: Dict[str, Place]) -> List[str]:
    words = ["-overwrite", "-nln", destination.layer]
    for name, place in places.items():
        if name != INPUT:
            words += [f"-{name.lower()}", place.path]
            words += [f"-{name.lower()}layer", place.layer] if place.layer else []
    sites = places[INPUT]
    return [*words, "--", destination.path, sites.path, *filter(None, [sites.layer])]
