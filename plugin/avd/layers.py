"""A job's result as QGIS features, with the attributes that its rows carry from an input."""
import itertools
from typing import Callable, Collection, Dict, List, NamedTuple, Optional, Set

from qgis.core import QgsCoordinateReferenceSystem, QgsFeature, QgsField, QgsFields, QgsWkbTypes

from .binding import FieldType, GeometryType, Job, Result
from .host import from_wkb
from .inputs import LayerInput
from .values import new_field

Types = QgsWkbTypes.Type
GEOMETRIES = {GeometryType.POINT: Types.Point, GeometryType.MULTIPOINT: Types.MultiPoint,
              GeometryType.LINE: Types.LineString, GeometryType.MULTILINE: Types.MultiLineString,
              GeometryType.POLYGON: Types.Polygon, GeometryType.MULTIPOLYGON: Types.MultiPolygon}
KINDS = {FieldType.INTEGER: "integer", FieldType.FID: "long", FieldType.FIDS: "string",
         FieldType.REAL: "double", FieldType.TEXT: "string"}


class Layer(NamedTuple):
    fields: QgsFields
    geometry: int
    crs: QgsCoordinateReferenceSystem
    features: List[QgsFeature]
    style: str


def carried_fields(inputs: List[LayerInput]) -> Dict[str, QgsField]:
    """By their names in lower case. Fields of one name share a column."""
    fields: Dict[str, QgsField] = {}
    for each in inputs:
        for index, field in enumerate(each.schema):
            earlier = fields.get(field.name().lower(), field)
            if earlier.type() != field.type():
                are_numbers = earlier.isNumeric() and field.isNumeric()
                earlier = new_field(earlier.name(), "double" if are_numbers else "string")
            if index not in each.hidden:
                fields[field.name().lower()] = earlier
    return fields


def renamed(fields: Dict[str, QgsField], reserved: Set[str],
            warn: Callable[[str], None]) -> List[QgsField]:
    """Copies without constraints, since a site may have several rows."""
    copies, changes = [], []
    for key, field in fields.items():
        name = field.name()
        if key in reserved:
            name = next(f"{name}_{number}" for number in itertools.count(1)
                        if f"{key}_{number}" not in {*reserved, *fields})
            changes.append(f"{field.name()} to {name}")
        copies.append(QgsField(name, field.type(), field.typeName(), field.length(),
                               field.precision(), field.comment(), field.subType()))
    if changes:
        warn(f"renamed fields whose names are taken: {', '.join(changes)}")
    return copies


def common_type(features: List[QgsFeature]) -> int:
    """Makes single geometries multiple where both occur."""
    types = {each.geometry().wkbType() for each in features if each.hasGeometry()}
    multiples = set(map(QgsWkbTypes.multiType, types))
    if len(types) < 2 or len(multiples) > 1:
        return types.pop() if len(types) == 1 else Types.Unknown
    for feature in features:
        geometry = feature.geometry()
        geometry.convertToMultiType()
        feature.setGeometry(geometry)
    return multiples.pop()


def read_layer(job: Job, result: Result, inputs: List[LayerInput],
               crs: QgsCoordinateReferenceSystem, reserved: Collection[str],
               warn: Callable[[str], None]) -> Layer:
    """`inputs` are those that the rows come from, and `reserved` the format's own columns."""
    carried = carried_fields(inputs)
    own = [new_field(field.name, KINDS[field.type]) for field in result.fields]
    taken = {*reserved, *(field.name.lower() for field in result.fields)}
    leading = [i for i, field in enumerate(result.fields) if field.leading]
    trailing = [i for i, field in enumerate(result.fields) if not field.leading]
    fields = QgsFields()
    for field in (*(own[i] for i in leading), *renamed(carried, taken, warn),
                  *(own[i] for i in trailing)):
        fields.append(field)
    places = [[each.schema.lookupField(field.name()) for field in carried.values()]
              for each in inputs]
    features = []
    for row in job.rows(result):
        middle: List[Optional[object]] = [None] * len(carried)
        if row.origin and inputs:
            layer, number = row.origin
            attributes = inputs[layer].kept[number].attributes()
            middle = [attributes[place] if place >= 0 else None for place in places[layer]]
        feature = QgsFeature(fields)
        feature.setAttributes([*(row.values[i] for i in leading), *middle,
                               *(row.values[i] for i in trailing)])
        feature.setGeometry(from_wkb(row.wkb))
        features.append(feature)
    geometry = GEOMETRIES.get(result.geometry) or common_type(features)
    return Layer(fields, geometry, crs, features, job.style(result))
