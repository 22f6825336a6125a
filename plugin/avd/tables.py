"""Tables without geometry, as layers of points. Only columns that are plainly named count as
coordinates: for all else QGIS has dialogs in which the user says which they are."""
import codecs
import csv
import io
import math
import pathlib
import re
from typing import Any, List, Sequence, Tuple

from qgis.core import (QgsCoordinateReferenceSystem, QgsFeature, QgsFields, QgsGeometry,
                       QgsPointXY)

from .binding import Error
from .values import as_number, as_text, decimal_mark, new_field

EXTENSIONS = (".csv", ".tsv", ".txt")
SEPARATORS = ",;\t|"
WKT = "wkt|geometry|geom|shape"
LONLAT = ("lon|lng|long|longitude", "lat|latitude")
PLANAR = ("x|easting", "y|northing")
# As in store_lon, POINT_X and Latitude (deg).
NAME = r"(?:\w+[ _])?(?:{})(?: *\((?:deg|degrees|°|m|ft)\))?"
ADVICE = "Run 'Create points layer from table' first, or add it as a delimited text layer"


def decode(content: bytes) -> str:
    for encoding, marks in (("utf-32", (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)),
                            ("utf-16", (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))):
        if content.startswith(marks):
            return content.decode(encoding, "replace")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252", "replace")


def columns_named(fields: QgsFields, words: str) -> List[int]:
    return [index for index, name in enumerate(fields.names())
            if re.fullmatch(NAME.format(words), name.strip(), re.I)]


def typed(cells: Sequence[str], marks: str) -> Tuple[str, List[Any]]:
    """A column's kind of field, and its values. Codes such as 0123 stay text."""
    numbers = [as_number(cell, marks) for cell in cells]
    if not any(cells) or any(complaint or re.match(r"\+|-?0\d|-?\d{16}", cell)
                             for cell, (_, complaint) in zip(cells, numbers)):
        return "string", [cell or None for cell in cells]
    if all(re.fullmatch(r"-?\d*", cell) for cell in cells):
        return "long", [int(cell) if cell else None for cell in cells]
    return "double", [number if cell else None for cell, (number, _) in zip(cells, numbers)]


def read_text(path: str) -> Tuple[QgsFields, List[QgsFeature]]:
    """QGIS would give only text, and only from UTF-8. Rows count from 1."""
    text = decode(pathlib.Path(path).read_bytes()).lstrip("\r\n")
    separator = max(SEPARATORS, key=re.split("[\r\n]", text, maxsplit=1)[0].count)
    try:
        rows = [[cell.strip() for cell in row] for row in
                csv.reader(io.StringIO(text, newline=""), delimiter=separator, strict=True)]
    except csv.Error as error:
        raise Error(f"{path} is no sound table: {error}. {ADVICE}") from error
    header, *rows = list(filter(any, rows)) or [[]]
    for number, row in enumerate(rows, 1):
        if any(row[len(header):]):
            raise Error(f"{path}: row {number} has more cells than the header. {ADVICE}")
    shown = {decimal_mark(cell) for row in rows for cell in row} - {None}
    marks = "," if shown == {","} else "." if separator == "," and "," not in shown else ""
    fields, columns = QgsFields(), []
    for index, name in enumerate(header):
        cells = [row[index] if index < len(row) else "" for row in rows]
        kind, values = typed(cells, marks + "".join({decimal_mark(c) or "" for c in cells}))
        if not fields.append(new_field(name or f"field_{index + 1}", kind)):
            raise Error(f"{path} has two columns called {name}; rename one")
        columns.append(values)
    features = [QgsFeature(fields, number) for number in range(1, len(rows) + 1)]
    for feature, row_values in zip(features, zip(*columns)):
        feature.setAttributes(list(row_values))
    return fields, features


class Coordinates:
    """The columns that place a table's rows, and the CRS that they are in."""

    def __init__(self, label: str, fields: QgsFields, crs: QgsCoordinateReferenceSystem) -> None:
        is_projected = crs.isValid() and not crs.isGeographic()
        self.crs, self.marks = crs, "."
        for kind in ((WKT,), PLANAR) if is_projected else ((WKT,), LONLAT, PLANAR):
            found = [columns_named(fields, words) for words in kind]
            if not all(found):
                continue
            self.columns = [index for each in found for index in each]
            self.names = [fields.at(index).name() for index in self.columns]
            if len(self.columns) > len(kind):
                raise Error(f"{label}: any of {', '.join(self.names)} may be its coordinates. "
                            + ADVICE)
            if kind is LONLAT:
                self.marks = ".,"
                self.crs = crs if crs.isValid() else QgsCoordinateReferenceSystem("EPSG:4326")
            return
        wanted = "x and y" if is_projected else "lon and lat, x and y"
        raise Error(f"{label} has no geometry, and no columns called {wanted}, or WKT. {ADVICE}")

    @property
    def is_wkt(self) -> bool:
        return len(self.columns) == 1

    def place(self, feature: QgsFeature) -> str:
        """Gives the feature its geometry, or tells why that cannot be done."""
        cells = [feature[index] for index in self.columns]
        if not any(map(as_text, cells)):
            return ""
        if self.is_wkt:
            feature.setGeometry(QgsGeometry.fromWkt(as_text(cells[0])))
            return "" if feature.hasGeometry() else f"{self.names[0]} is not WKT"
        numbers = [as_number(cell, self.marks) for cell in cells]
        for name, (number, complaint) in zip(self.names, numbers):
            if math.isnan(number):
                return f"in {name}, {complaint or 'the value is null'}"
        feature.setGeometry(QgsGeometry.fromPointXY(QgsPointXY(numbers[0][0], numbers[1][0])))
        return ""
