"""Attribute values between QGIS and a job."""
import functools
import math
import re
from typing import Any, Optional, Tuple

from qgis.core import QgsField, QgsVectorLayer
from qgis.PyQt.QtCore import QVariant

NUMBER = re.compile(r"[-+]?(?:\d+([.,])?\d*|([.,])\d+)(?:[eE][-+]?\d+)?", re.ASCII)
# Its mark may also group thousands.
TWO_READINGS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")


def is_null(value: Any) -> bool:
    return value is None or (isinstance(value, QVariant) and value.isNull())


def as_text(value: Any) -> str:
    if isinstance(value, (bool, float)) and float(value).is_integer():
        return str(int(value))
    return "" if is_null(value) else str(value)


def decimal_mark(text: str) -> Optional[str]:
    """The one that a text shows beyond doubt."""
    found = NUMBER.fullmatch(text)
    return (found[1] or found[2]) if found and not TWO_READINGS.fullmatch(text) else None


def as_number(value: Any, marks: str = ".") -> Tuple[float, str]:
    """A number, or NaN and why there is none. `marks` are those that are known to be decimal."""
    if isinstance(value, (int, float)):
        return value, ""
    text = as_text(value).strip()
    if not NUMBER.fullmatch(text):
        return math.nan, text and f"'{text[:80]}' is not a number"
    if TWO_READINGS.fullmatch(text) and text[-4] not in marks:
        return math.nan, (f"'{text}' may be {text[:-4]}{text[-3:]} or "
                          f"{float(text.replace(',', '.'))}")
    return float(text.replace(",", ".")), ""


@functools.lru_cache(maxsize=None)
def model_field(kind: str) -> QgsField:
    """Qt 5 and Qt 6 name types differently, and memory layers name them alike in both."""
    return QgsVectorLayer(f"None?field=model:{kind}", "", "memory").fields().at(0)


def new_field(name: str, kind: str) -> QgsField:
    """`kind` is integer, long, double or string."""
    field = QgsField(model_field(kind))
    field.setName(name)
    field.setLength(0)
    field.setPrecision(0)
    return field
