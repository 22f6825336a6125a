"""Writing small layers, reading results, and checking that regions form a coverage."""
import collections

import numpy as np
from osgeo import ogr, osr

FIELD_TYPES = {int: ogr.OFTInteger64, float: ogr.OFTReal, str: ogr.OFTString}


def crs(text):
    reference = osr.SpatialReference()
    reference.SetFromUserInput(text)
    reference.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return reference


def shape(value):
    """A geometry from WKT or from a pair of coordinates."""
    wkt = value if isinstance(value, str) else f"POINT ({float(value[0])!r} {float(value[1])!r})"
    return ogr.CreateGeometryFromWkt(wkt)


def box(xmin, ymin, xmax, ymax):
    return f"POLYGON (({xmin} {ymin},{xmax} {ymin},{xmax} {ymax},{xmin} {ymax},{xmin} {ymin}))"


def write(path, shapes, srs="EPSG:28992", layer="sites", **columns):
    """Adds a layer to a GeoPackage. FIDs start at 1, and a column's first value gives its type."""
    driver = ogr.GetDriverByName("GPKG")
    target = ogr.Open(str(path), 1) if path.exists() else driver.CreateDataSource(str(path))
    table = target.CreateLayer(layer, srs and crs(srs))
    columns = {name: np.array(values, object).tolist() for name, values in columns.items()}
    for name, values in columns.items():
        table.CreateField(ogr.FieldDefn(name, FIELD_TYPES[type(values[0])]))
    table.StartTransaction()
    for index, value in enumerate(shapes):
        feature = ogr.Feature(table.GetLayerDefn())
        feature.SetGeometry(None if value is None else shape(value))
        for name, values in columns.items():
            feature[name] = values[index]
        table.CreateFeature(feature)
    table.CommitTransaction()
    return path


def read(path, layer=0):
    """The rows as dictionaries, with the keys "FID" and "shape" added."""
    source = ogr.Open(str(path))
    return [dict(row.items(), FID=row.GetFID(), shape=row.geometry() and row.geometry().Clone())
            for row in source.GetLayer(layer)]


def crs_code(path):
    source = ogr.Open(str(path))
    return source.GetLayer(0).GetSpatialRef().GetAuthorityCode(None)


def rings(geometry):
    if geometry.GetGeometryName() == "LINEARRING":
        return [geometry.GetPoints()]
    return [ring for member in geometry for ring in rings(member)]


def bounds(rows):
    """xmin, ymin, xmax, ymax of all rows."""
    envelopes = np.array([row["shape"].GetEnvelope() for row in rows])
    return (*envelopes[:, ::2].min(0), *envelopes[:, 1::2].max(0))


def union(rows):
    collection = ogr.Geometry(ogr.wkbMultiPolygon)
    for row in rows:
        for polygon in ogr.ForceToMultiPolygon(row["shape"].Clone()):
            collection.AddGeometry(polygon)
    return collection.UnionCascaded()


def check_coverage(rows, area=None):
    """The regions are valid, do not overlap, and share borders vertex for vertex. Together they
    are `area`, a geometry or WKT, if that is given. Returns their union."""
    uses = collections.Counter()
    for row in rows:
        assert row["shape"].GetGeometryName() == "MULTIPOLYGON"
        assert row["shape"].IsValid()
        for ring in rings(row["shape"]):
            uses.update(frozenset(pair) for pair in zip(ring, ring[1:]))
    whole = union(rows)
    size = whole.Area()
    assert abs(sum(row["shape"].Area() for row in rows) - size) <= 1e-9 * size
    unshared = sum(np.hypot(*np.subtract(*pair)) for pair, count in uses.items() if count == 1)
    assert abs(unshared - whole.Boundary().Length()) <= 1e-9 * unshared
    if area is not None:
        area = shape(area) if isinstance(area, str) else area
        assert whole.SymDifference(area).Area() <= 1e-8 * size
    return whole


def label(row):
    """A region's FIDs, as a tuple."""
    return (row["site_fid"],) if "site_fid" in row else tuple(map(int, row["site_fids"].split(",")))


def check_owners(rows, costs, order=1, ranked=False, slack=0.0, first_fid=1, probes=150):
    """Random places lie in the region that brute force gives them. `costs(x, y)` lists the cost
    of every site; a choice that another beats by no more than `slack` passes."""
    xmin, ymin, xmax, ymax = bounds(rows)
    places = np.random.default_rng(7).uniform((xmin, ymin), (xmax, ymax), (probes, 2))
    checked = 0
    for place in places:
        point = shape(place)
        for row in (row for row in rows if row["shape"].Intersects(point)):
            cost = np.asarray(costs(*place), float)
            chosen = cost[np.array(label(row)) - first_fid]
            best = np.sort(cost)[:order]
            assert np.all((chosen if ranked else np.sort(chosen)) <= best + slack), place
            checked += 1
    assert checked > 0
