"""Making and reading the files of these tests, with GDAL and without the command."""
import datetime
import random
import zipfile
from xml.sax.saxutils import escape

from osgeo import ogr, osr

DRIVERS = {".gpkg": "GPKG", ".shp": "ESRI Shapefile", ".geojson": "GeoJSON", ".fgb": "FlatGeobuf"}
TYPES = {int: ogr.OFTInteger, float: ogr.OFTReal, str: ogr.OFTString}
CORNERS = ["POINT (500000 5700000)", "POINT (500900 5700100)", "POINT (500200 5700800)"]


def write_layer(path, rows, name="sites", epsg=32631, types=None, options=()):
    """Adds a layer of (WKT or geometry, attributes) rows to a new or existing file."""
    driver = ogr.GetDriverByName(DRIVERS[path.suffix])
    dataset = ogr.Open(str(path), 1) if path.exists() else driver.CreateDataSource(str(path))
    crs = osr.SpatialReference(osr.GetUserInputAsWKT(f"EPSG:{epsg}")) if epsg else None
    if crs:
        crs.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    layer = dataset.CreateLayer(name, crs, options=list(options))
    for field, value in rows[0][1].items():
        layer.CreateField(ogr.FieldDefn(field, (types or {}).get(field, TYPES.get(type(value)))))
    layer.StartTransaction()
    for geometry, values in rows:
        feature = ogr.Feature(layer.GetLayerDefn())
        if isinstance(geometry, str):
            geometry = ogr.CreateGeometryFromWkt(geometry)
        feature.SetGeometry(geometry)
        for index, value in enumerate(values.values()):
            if isinstance(value, bytes):
                feature.SetFieldBinaryFromHexString(index, value.hex())
            else:
                feature[index] = value
        layer.CreateFeature(feature)
    layer.CommitTransaction()
    return path


def three_sites(path, **settings):
    rows = [(wkt, {"name": name, "size": size})
            for wkt, name, size in zip(CORNERS, ["Zoë", "Bea", "Cas"], [1.5, 1.0, 2.0])]
    return write_layer(path, rows, **settings)


def many_sites(path, count):
    generator = random.Random(count)
    rows = [(f"POINT ({generator.uniform(5e5, 6e5)} {generator.uniform(57e5, 58e5)})",
             {"name": f"site {i}"}) for i in range(count)]
    return write_layer(path, rows)


def read_rows(path, layer=0):
    """Each feature's attributes, with its WKB under the key "shape"."""
    dataset = ogr.Open(str(path))
    return [{**row.items(), "shape": row.geometry() and bytes(row.geometry().ExportToWkb())}
            for row in dataset.GetLayer(layer)]


def column(path, name, layer=0):
    return [row[name] for row in read_rows(path, layer)]


def field_types(path, layer=0):
    dataset = ogr.Open(str(path))
    return {field.name: field.GetTypeName() for field in dataset.GetLayer(layer).schema}


def crs_code(path):
    dataset = ogr.Open(str(path))
    return dataset.GetLayer(0).GetSpatialRef().GetAuthorityCode(None)


def snapshot(folder, hidden=True):
    """The bytes of every file below a folder."""
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*")
            if path.is_file() and (hidden or not str(path.relative_to(folder)).startswith("."))}


def write_xlsx(path, sheets, from_1904=False):
    """A workbook of {name: rows}, in which Python's strings are text and None is a blank."""
    def cell(value, place):
        if isinstance(value, str):
            return f'<c r="{place}" t="inlineStr"><is><t>{escape(value)}</t></is></c>'
        if isinstance(value, datetime.date):
            epoch = datetime.date(1904, 1, 1) if from_1904 else datetime.date(1899, 12, 30)
            return f'<c r="{place}" s="1"><v>{(value - epoch).days}</v></c>'
        return "" if value is None else f'<c r="{place}"><v>{value}</v></c>'

    def row(number, values):
        cells = (cell(value, f"{chr(ord('A') + i)}{number}") for i, value in enumerate(values))
        return f'<row r="{number}">{"".join(cells)}</row>'

    numbers = range(1, len(sheets) + 1)
    with zipfile.ZipFile(path, "w") as book:
        book.writestr("[Content_Types].xml", '<Types><Override ContentType="application/vnd.'
                      'openxmlformats-officedocument.spreadsheetml.worksheet+xml"/></Types>')
        book.writestr("xl/styles.xml", '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/>'
                      '</cellXfs></styleSheet>')
        listed = "".join(f'<sheet name="{name}" sheetId="{i}" r:id="s{i}"/>'
                         for i, name in zip(numbers, sheets))
        book.writestr("xl/workbook.xml", f'<workbook><workbookPr date1904="{from_1904:d}"/>'
                      f"<sheets>{listed}</sheets></workbook>")
        book.writestr("xl/_rels/workbook.xml.rels", "<Relationships>%s</Relationships>" % "".join(
            f'<Relationship Id="s{i}" Type="/worksheet" Target="sheet{i}.xml"/>' for i in numbers))
        for i, rows in zip(numbers, sheets.values()):
            body = "".join(row(number, values) for number, values in enumerate(rows, 1))
            book.writestr(f"xl/sheet{i}.xml",
                          f"<worksheet><sheetData>{body}</sheetData></worksheet>")


def write_ods(path, sheets):
    """The same as an OpenDocument spreadsheet."""
    def cell(value):
        if isinstance(value, str):
            return ('<table:table-cell office:value-type="string">'
                    f'<text:p>{escape(value)}</text:p></table:table-cell>')
        kind = "" if value is None else f' office:value-type="float" office:value="{value}"'
        return f"<table:table-cell{kind}/>"

    def table(name, rows):
        body = "".join(f'<table:table-row>{"".join(map(cell, row or [None]))}</table:table-row>'
                       for row in rows)
        return f'<table:table table:name="{name}">{body}</table:table>'

    with zipfile.ZipFile(path, "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("content.xml", "<office:document-content><office:body><office:spreadsheet>"
                      + "".join(table(*sheet) for sheet in sheets.items())
                      + "</office:spreadsheet></office:body></office:document-content>")
