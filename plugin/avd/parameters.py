"""The kinds of parameter. Each makes its QGIS definition, and turns a value into words for the
command. A parameter is named as its option is, in capitals, unless it says otherwise."""
import html
from typing import Any, Dict, List, Optional, Sequence

from osgeo import osr
from qgis.core import (QgsCoordinateReferenceSystem, QgsExpression, QgsProcessingAlgorithm,
                       QgsProcessingContext, QgsProcessingException, QgsProcessingParameterBoolean,
                       QgsProcessingParameterCrs, QgsProcessingParameterDefinition,
                       QgsProcessingParameterDistance, QgsProcessingParameterEnum,
                       QgsProcessingParameterExpression, QgsProcessingParameterExtent,
                       QgsProcessingParameterFeatureSource, QgsProcessingParameterField,
                       QgsProcessingParameterNumber, QgsProcessingParameterPoint,
                       QgsProcessingParameterString, QgsProperty, QgsUnitTypes)
from qgis.PyQt.QtCore import QVariant

from .inputs import MARK, Input

INPUT = "INPUT"
METRES = QgsUnitTypes.DistanceUnit.DistanceMeters


class Values:
    """What the user chose for one run."""

    def __init__(self, algorithm: QgsProcessingAlgorithm, given: dict,
                 context: QgsProcessingContext, inputs: Dict[str, Input]) -> None:
        self.algorithm, self.given, self.context, self.inputs = algorithm, given, context, inputs

    def has(self, name: str) -> bool:
        value = self.given.get(name)
        if isinstance(value, QgsProperty):
            value = value.value(self.context.expressionContext())[0]
        is_empty = isinstance(value, (str, list, QVariant)) and not value
        return not (value is None or is_empty or self.algorithm.parameterDefinition(name) is None)

    def get(self, kind: str, name: str, *more: object) -> Any:
        """Calls the algorithm's parameterAsKIND."""
        return getattr(self.algorithm, f"parameterAs{kind}")(self.given, name, self.context, *more)

    def sites_crs(self) -> QgsCoordinateReferenceSystem:
        if self.has("S_SRS"):
            return self.get("Crs", "S_SRS")
        return self.inputs[INPUT].source.sourceCrs()


class Parameter:
    unit_help = ""

    def __init__(self, name: str, label: str, help: str, *, required: bool = False,
                 advanced: bool = False, option: Optional[str] = None) -> None:
        self.name, self.label, self.help = name, label, help
        self.required, self.advanced = required, advanced
        self.option = option or f"-{name.lower()}"

    def make(self) -> QgsProcessingParameterDefinition:
        raise NotImplementedError

    def arguments(self, values: Values) -> List[str]:
        """The words after the option."""
        return [values.get("String", self.name)]

    def words(self, values: Values) -> List[str]:
        return [self.option, *self.arguments(values)] if values.has(self.name) else []

    def definition(self) -> QgsProcessingParameterDefinition:
        definition = self.make()
        flags = QgsProcessingParameterDefinition.Flag
        # A model that was stored before a parameter existed is valid only if that is optional.
        if not self.required:
            definition.setFlags(definition.flags() | flags.FlagOptional)
        if self.advanced:
            definition.setFlags(definition.flags() | flags.FlagAdvanced)
        definition.setHelp(html.escape(self.help + self.unit_help, quote=False))
        return definition


class Layer(Parameter):
    """Its words are made once the layer has been handed over."""

    def __init__(self, name: str, label: str, help: str, types: Sequence[int], *,
                 required: bool = False) -> None:
        super().__init__(name, label, help, required=required)
        self.types = list(types)

    def make(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterFeatureSource(self.name, self.label, self.types)

    def words(self, values: Values) -> List[str]:
        return []


class Field(Parameter):
    """Fields of any type are offered, since spreadsheets often hold numbers as text."""
    layer = INPUT

    def make(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterField(self.name, self.label, None, self.layer)


class DemandField(Field):
    layer = "DEMAND"


class EllipseField(Field):
    """The first of the three speaks for all."""
    names = ("ELLIPSE_MAJOR", "ELLIPSE_MINOR", "ELLIPSE_ANGLE")

    def words(self, values: Values) -> List[str]:
        given = [name for name in self.names if values.has(name)]
        if 0 < len(given) < len(self.names):
            raise QgsProcessingException("An ellipse needs three fields: both axes and the angle.")
        if not given or self.name != self.names[0]:
            return []
        return [self.option, *(values.get("String", name) for name in given)]


class Text(Parameter):
    def make(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterString(self.name, self.label)


class Flag(Parameter):
    def make(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterBoolean(self.name, self.label, False)

    def words(self, values: Values) -> List[str]:
        return [self.option] if values.get("Boolean", self.name) else []


class Number(Parameter):
    def make(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterNumber(self.name, self.label,
                                            QgsProcessingParameterNumber.Type.Double)

    def arguments(self, values: Values) -> List[str]:
        return [repr(values.get("Double", self.name))]


class Count(Number):
    def make(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterNumber(self.name, self.label, minValue=1)


class Distance(Parameter):
    """In metres whatever the layer's CRS. Tied to the layer, the dialog would ask for degrees
    where the command measures on the ground."""
    unit_help = " A number without a unit is in metres."

    def make(self) -> QgsProcessingParameterDefinition:
        definition = QgsProcessingParameterDistance(self.name, self.label, minValue=0)
        definition.setDefaultUnit(METRES)
        return definition

    def arguments(self, values: Values) -> List[str]:
        crs, length = values.sites_crs(), values.get("Double", self.name)
        if crs.isValid() and not crs.isGeographic() and not values.get("Boolean", "GROUND"):
            # QGIS knows few units, and takes the others for metres or for its one kind of foot.
            length /= osr.SpatialReference(crs.toWkt(crs.WktVariant.WKT_PREFERRED)).GetLinearUnits()
        return [repr(length)]


class Choice(Parameter):
    """Models store a choice by its number, so new choices go at the end. The first is the
    default."""

    def __init__(self, name: str, label: str, help: str, choices: Dict[str, str], *,
                 required: bool = True) -> None:
        super().__init__(name, label, help, required=required)
        self.choices = choices

    def make(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterEnum(self.name, self.label, list(self.choices.values()),
                                          defaultValue=0)

    def words(self, values: Values) -> List[str]:
        return [self.option, list(self.choices)[values.get("Enum", self.name)]]


class Choices(Choice):
    def make(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterEnum(self.name, self.label, list(self.choices.values()), True)

    def chosen(self, values: Values) -> List[str]:
        numbers = values.get("Enums", self.name) if values.has(self.name) else []
        return [list(self.choices)[number] for number in numbers]

    def words(self, values: Values) -> List[str]:
        return [self.option, ",".join(self.chosen(values))] if self.chosen(values) else []


class Point(Parameter):
    def make(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterPoint(self.name, self.label)

    def arguments(self, values: Values) -> List[str]:
        point = values.get("Point", self.name, values.sites_crs())
        return [repr(point.x()), repr(point.y())]


class Extent(Parameter):
    def make(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterExtent(self.name, self.label)

    def arguments(self, values: Values) -> List[str]:
        if values.has("CLIPDST"):
            raise QgsProcessingException("Give the study area as a layer or an extent, not both.")
        crs = values.get("Crs", "T_SRS") if values.has("T_SRS") else values.sites_crs()
        box = values.get("Extent", self.name, crs)
        return list(map(repr, (box.xMinimum(), box.yMinimum(), box.xMaximum(), box.yMaximum())))


class Crs(Parameter):
    def make(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterCrs(self.name, self.label)

    def words(self, values: Values) -> List[str]:
        crs = values.get("Crs", self.name)
        if not values.has(self.name) or not crs.isValid():
            return []
        wkt = crs.toWkt(QgsCoordinateReferenceSystem.WktVariant.WKT_PREFERRED)
        return [self.option, crs.authid() if crs.authid().startswith("EPSG:") else wkt]


class Condition(Parameter):
    """A QGIS expression that chooses sites. A table without geometry is read by the command
    alone, which then takes the text for SQL."""

    def make(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterExpression(self.name, self.label, None, INPUT)

    def arguments(self, values: Values) -> List[str]:
        text, sites = values.get("Expression", self.name), values.inputs[INPUT]
        if sites.is_table:
            return [text]
        sites.marking = QgsExpression(text)
        if sites.marking.hasParserError():
            raise QgsProcessingException(f"{self.label}: {sites.marking.parserErrorString()}")
        return [f"{MARK} = 1"]
