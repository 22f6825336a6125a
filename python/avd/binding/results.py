"""The tables that a job hands out (avd/job.h)."""
from typing import Iterator, List, NamedTuple, Optional, Tuple, Union

from . import abi, wkb
from .abi import FieldType
from .library import decode

OUTLINE_COLOR = "#55606b"

Value = Union[None, int, float, str]


class Field(NamedTuple):
    name: str
    type: FieldType
    leading: bool  # stands before the carried fields, not after them
    input: str  # for FIDs: the key of the input whose rows they name


class Result(NamedTuple):
    number: int
    suffix: str  # follows the name of the main result, whose own is ""
    geometry: abi.GeometryType
    row_count: int
    fields: Tuple[Field, ...]
    carried: Tuple[str, ...]  # the keys of the inputs whose attributes its rows carry


class Row(NamedTuple):
    wkb: bytes  # empty if it has no geometry
    values: List[Value]
    origin: Optional[Tuple[int, int]]  # the layer and the row whose attributes it carries


def result_of(number: int, struct: abi.Result) -> Result:
    fields = tuple(Field(decode(field.name), FieldType(field.type), field.leading,
                         decode(field.input)) for field in struct.fields[:struct.field_count])
    return Result(number, decode(struct.suffix), abi.GeometryType(struct.geometry),
                  struct.row_count, fields,
                  tuple(decode(key) for key in (struct.carried, struct.also_carried) if key))


def value_of(value: abi.Value, field: Field) -> Value:
    if not value.is_set:
        return None
    if field.type in (FieldType.TEXT, FieldType.FIDS):
        return decode(value.text)
    return value.real if field.type == FieldType.REAL else value.integer


def rows_of(batch: abi.ResultBatch, result: Result) -> Iterator[Row]:
    width, starts = len(result.fields), batch.part_starts[:batch.row_count + 1]
    for i, origin in enumerate(batch.origins[:batch.row_count]):
        parts = wkb.from_structs(batch.parts[starts[i]:starts[i + 1]])
        values = batch.values[i * width:(i + 1) * width]
        yield Row(wkb.write(parts, result.geometry) if parts else b"",
                  list(map(value_of, values, result.fields)),
                  None if origin.layer == abi.NONE else (origin.layer, origin.row))
