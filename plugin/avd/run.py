"""One run of an algorithm: its parameters become a job, and the job's results its outputs."""
from typing import Any, Callable, Dict, List, Tuple

from qgis.core import QgsCoordinateReferenceSystem, QgsProcessingFeedback

from . import catalog
from .binding import SITES, Cancelled, Command, Error, Job, osm
from .extracts import ExtractInput
from .host import QgisHost
from .inputs import LayerInput, Source
from .layers import Layer, read_layer
from .outputs import OUTPUT, Destination
from .parameters import INPUT, Parameter, Values
from .projections import Projections


class Run:
    def __init__(self, values: Values, feedback: QgsProcessingFeedback,
                 reword: Callable[[str], str]) -> None:
        self.values, self.feedback = values, feedback
        self.projections = Projections(values.context.transformContext())
        self.host = QgisHost(self.projections, feedback, reword)
        self.destination = Destination(values.algorithm, values.given, values.context)
        self.inputs: Dict[str, LayerInput] = {}

    def add_extract(self, job: Job, path: str) -> None:
        """The parameters are set later, and may choose another mode."""
        extract = ExtractInput(path)
        extract.crs = self.projections.crs(extract.native_crs)
        job.add_input("roads", extract)
        job.set("mode", "car")

    def add_inputs(self, job: Job, sources: Dict[str, Source]) -> None:
        values = self.values
        for name, source in sources.items():
            if source.features is None:
                raise Error(values.algorithm.invalidSourceError(values.given, name))
            if name == "ROADS" and source.origin and osm.is_extract(source.origin.path):
                self.add_extract(job, source.origin.path)
                continue
            crs = values.crs("S_SRS") if name == INPUT else QgsCoordinateReferenceSystem()
            key = SITES if name == INPUT else name.lower()
            layer = self.inputs[key] = LayerInput(source, crs, values.context.expressionContext())
            layer.crs = self.projections.crs(layer.native_crs)
            job.add_input(key, layer)
        values.sites_crs = self.inputs[SITES].native_crs

    def set_options(self, job: Job, parameters: List[Parameter]) -> None:
        for parameter in parameters:
            words = parameter.words(self.values)
            if words is not None:
                job.set_words(parameter.key, words)
        output_crs = self.projections.crs(self.values.crs("T_SRS"))
        if output_crs:
            job.set_output_crs(output_crs)

    def read_layers(self, job: Job) -> Dict[Tuple[str, str], Layer]:
        """By their output and suffix."""
        layers = {}
        for result in job.results():
            output = catalog.further(result.suffix).name if result.suffix else OUTPUT
            carried = [self.inputs[key] for key in result.carried]
            layers[output, result.suffix] = read_layer(
                job, result, carried, self.values.output_crs, self.destination.reserved,
                self.host.warn)
        return layers

    def complete(self, command: Command, parameters: List[Parameter],
                 sources: Dict[str, Source]) -> Dict[str, Any]:
        with Job(command.name, self.host) as job:
            self.add_inputs(job, sources)
            self.set_options(job, parameters)
            job.check()
            self.destination.protect([each.origin for each in sources.values() if each.origin],
                                     job.planned_suffixes())
            job.run()
            layers = self.read_layers(job)
            notes = [each.note for each in self.inputs.values()] + [job.summary_text().strip("\n")]
        if self.feedback.isCanceled():
            raise Cancelled()
        for note in filter(None, notes):
            self.feedback.pushConsoleInfo(note)
        results = self.destination.deliver(layers)
        self.feedback.setProgress(100)
        return results
