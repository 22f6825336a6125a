"""Parameters, made from the library's options. Each kind makes its QGIS definition, and turns a
value into words for the job. A parameter is named as its option is, in capitals."""
import html
from typing import Any, Callable, Dict, List, Optional, Sequence, Type

from qgis.core import (QgsCoordinateReferenceSystem, QgsProcessingAlgorithm, QgsProcessingContext,
                       QgsProcessingParameterBoolean, QgsProcessingParameterCrs,
                       QgsProcessingParameterDefinition, QgsProcessingParameterDistance,
                       QgsProcessingParameterEnum, QgsProcessingParameterExpression,
                       QgsProcessingParameterExtent, QgsProcessingParameterFeatureSource,
                       QgsProcessingParameterField, QgsProcessingParameterNumber,
                       QgsProcessingParameterPoint, QgsProcessingParameterString, QgsProperty,
                       QgsUnitTypes)

from . import catalog
from .binding import Command, Error, Option, OptionType
from .projections import definition
from .values import is_null

INPUT = "INPUT"

# The words after an option, or None if it is not given.
Words = Optional[Sequence[str]]


class Values:
    """What the user chose for one run."""

    def __init__(self, algorithm: QgsProcessingAlgorithm, given: dict,
                 context: QgsProcessingContext) -> None:
        self.algorithm, self.given, self.context = algorithm, given, context
        self.sites_crs = QgsCoordinateReferenceSystem()

    def has(self, name: str) -> bool:
        value = self.given.get(name)
        if isinstance(value, QgsProperty):
            value = value.value(self.context.expressionContext())[0]
        is_empty = is_null(value) or (isinstance(value, (str, list)) and not value)
        return not is_empty and self.algorithm.parameterDefinition(name) is not None

    def get(self, kind: str, name: str, *more: object) -> Any:
        """Calls the algorithm's parameterAsKIND."""
        return getattr(self.algorithm, f"parameterAs{kind}")(self.given, name, self.context, *more)

    def is_on(self, name: str) -> bool:
        return self.has(name) and self.get("Boolean", name)

    def crs(self, name: str) -> QgsCoordinateReferenceSystem:
        return self.get("Crs", name) if self.has(name) else QgsCoordinateReferenceSystem()

    @property
    def output_crs(self) -> QgsCoordinateReferenceSystem:
        return self.crs("T_SRS") if self.crs("T_SRS").isValid() else self.sites_crs

    def length(self, metres: float) -> str:
        """In the unit that the job measures in."""
        crs = self.sites_crs
        is_planar = crs.isValid() and not crs.isGeographic() and not self.is_on("GROUND")
        return repr(metres / definition(crs).GetLinearUnits() if is_planar else metres)


class Parameter:
    """`option` is None for what only QGIS has."""
    unit_help = ""

    def __init__(self, command: Command, name: str, option: Optional[Option] = None) -> None:
        self.command, self.name, self.option = command, name, option
        self.key = option.key if option else name.lower()
        self.entry = catalog.entry(command.name, name)
        self.label = self.entry.label
        self.required = option.required if option else name == INPUT

    def make(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterString(self.name, self.label)

    def arguments(self, values: Values) -> Words:
        return [values.get("String", self.name)]

    def words(self, values: Values) -> Words:
        return self.arguments(values) if values.has(self.name) else None

    def converted(self, values: Values, number: float) -> str:
        is_time = self.name in catalog.TIMES and values.is_on("MINUTES")
        return repr(number) if is_time else values.length(number)

    def definition(self, reword: Callable[[str], str]) -> QgsProcessingParameterDefinition:
        made, flags = self.make(), QgsProcessingParameterDefinition.Flag
        # A model that was stored before a parameter existed is valid only if that is optional.
        if not self.required:
            made.setFlags(made.flags() | flags.FlagOptional)
        if self.entry.advanced and not self.required:
            made.setFlags(made.flags() | flags.FlagAdvanced)
        text = self.entry.help or reword(self.option.help if self.option else "")
        made.setHelp(html.escape(text + self.unit_help, quote=False))
        return made


class Layer(Parameter):
    """It becomes an input of the job."""

    def make(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterFeatureSource(self.name, self.label, list(self.entry.layers))

    def words(self, values: Values) -> Words:
        return None


class Field(Parameter):
    """Fields of any type are offered, since spreadsheets often hold numbers as text. An option
    that takes several has a parameter for each, and each gives the words of all."""

    def make(self) -> QgsProcessingParameterDefinition:
        needed = self.command.options.get(self.option.needs if self.option else "")
        layer = self.entry.parent or (
            needed.key.upper() if needed and needed.type == OptionType.SOURCE else INPUT)
        return QgsProcessingParameterField(self.name, self.label, None, layer)

    def arguments(self, values: Values) -> Words:
        names = names_of(self.option) if self.option else []
        if not all(map(values.has, names)):
            raise Error(f"“{self.label}” needs the other {len(names) - 1} fields of its kind too.")
        return [values.get("String", name) for name in names]


class Flag(Parameter):
    def make(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterBoolean(self.name, self.label, False)

    def arguments(self, values: Values) -> Words:
        return [] if values.is_on(self.name) else None


class Number(Parameter):
    def make(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterNumber(self.name, self.label,
                                            QgsProcessingParameterNumber.Type.Double)

    def arguments(self, values: Values) -> Words:
        return [repr(values.get("Double", self.name))]


class Count(Number):
    def make(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterNumber(self.name, self.label, minValue=1)


class Length(Parameter):
    """In metres whatever the layer's CRS. Tied to the layer, the dialog would ask for degrees
    where the job measures on the ground."""
    unit_help = " A number without a unit is in metres."

    def make(self) -> QgsProcessingParameterDefinition:
        made = QgsProcessingParameterDistance(self.name, self.label, minValue=0)
        made.setDefaultUnit(QgsUnitTypes.DistanceUnit.DistanceMeters)
        return made

    def arguments(self, values: Values) -> Words:
        return [self.converted(values, values.get("Double", self.name))]


class Lengths(Parameter):
    """Between commas. What is no number is left for the job to refuse."""

    def arguments(self, values: Values) -> Words:
        text = values.get("String", self.name)
        try:
            return [",".join(self.converted(values, float(word))
                             for word in text.replace(",", " ").split())]
        except ValueError:
            return [text]


class Choices(Parameter):
    """Models store a choice by its number, so new choices go at the end of the library's list."""

    def __init__(self, command: Command, name: str, option: Option) -> None:
        super().__init__(command, name, option)
        self.choices = [names[0] for names in option.choices]
        self.labels = [catalog.CHOICES.get(each, each.capitalize()) for each in self.choices]

    def make(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterEnum(self.name, self.label, self.labels, True)

    def arguments(self, values: Values) -> Words:
        return [",".join(self.choices[number] for number in values.get("Enums", self.name))]


class Choice(Choices):
    """One that needs no other option always shows a value. That is the first, which is the job's
    default too, and is not passed on, since some options allow no choice beside them."""

    def __init__(self, command: Command, name: str, option: Option) -> None:
        super().__init__(command, name, option)
        self.is_implied = not option.needs and not option.required
        self.required |= self.is_implied

    def make(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterEnum(self.name, self.label, self.labels,
                                          defaultValue=0 if self.required else None)

    def words(self, values: Values) -> Words:
        number = values.get("Enum", self.name) if values.has(self.name) else 0
        is_given = number > 0 if self.is_implied else self.required or values.has(self.name)
        return [self.choices[number]] if is_given else None


class Point(Parameter):
    def make(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterPoint(self.name, self.label)

    def arguments(self, values: Values) -> Words:
        point = values.get("Point", self.name, values.sites_crs)
        return [repr(point.x()), repr(point.y())]


class Extent(Parameter):
    def make(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterExtent(self.name, self.label)

    def arguments(self, values: Values) -> Words:
        if values.has(self.key.upper()):
            raise Error("Give the study area as a layer or an extent, not both.")
        box = values.get("Extent", self.name, values.output_crs)
        return list(map(repr, (box.xMinimum(), box.yMinimum(), box.xMaximum(), box.yMaximum())))


class Crs(Parameter):
    def make(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterCrs(self.name, self.label)

    def words(self, values: Values) -> Words:
        return None


class Condition(Parameter):
    """A QGIS expression that chooses sites."""

    def make(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterExpression(self.name, self.label, None, INPUT)

    def arguments(self, values: Values) -> Words:
        return [values.get("Expression", self.name)]


KINDS: Dict[OptionType, Type[Parameter]] = {
    OptionType.FLAG: Flag, OptionType.FIELD: Field, OptionType.CONDITION: Condition,
    OptionType.SOURCE: Layer, OptionType.AREA: Layer, OptionType.NUMBER: Number,
    OptionType.POSITIVE: Number, OptionType.NON_NEGATIVE: Number, OptionType.COUNT: Count,
    OptionType.CHOICE: Choice, OptionType.CHOICES: Choices}


def names_of(option: Option) -> List[str]:
    if option.type == OptionType.FIELD and len(option.arguments) > 1:
        return [f"{option.key.upper()}_{argument}" for argument in option.arguments]
    return [option.key.upper()]


def kind_of(command: Command, option: Option) -> Type[Parameter]:
    kind = KINDS.get(option.type, Parameter)
    if kind is Number and len(option.arguments) == 2:
        return Point
    is_length = catalog.entry(command.name, option.key.upper()).is_length
    return kind if not is_length else Length if kind is Number else Lengths


def parameters_of(command: Command) -> List[Parameter]:
    found = [Layer(command, INPUT), Crs(command, "S_SRS"), Crs(command, "T_SRS")]
    for option in command.options.values():
        if option.key not in catalog.LEFT_OUT:
            found += [kind_of(command, option)(command, name, option) for name in names_of(option)]
        if option.type == OptionType.AREA:
            found.append(Extent(command, "EXTENT", option))
    ranks = {name: rank for rank, name in enumerate(catalog.PARAMETERS)}
    return sorted(found, key=lambda each: (
        each.name != INPUT and not (each.option and each.option.required),
        ranks.get(each.name, len(ranks))))
