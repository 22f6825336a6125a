"""What an installation of avd promises to programs, as lists with one fact on each line.

    interface.py PREFIX    writes the lists of the installation in PREFIX to the folder `released`

Nothing is taken from the sources: the facts come from the compiler's view of the installed headers,
and from running the installed command and driver. Layouts are those of 64-bit systems.
"""
import json
import os
import pathlib
import re
import subprocess
import sys
import tempfile
from xml.etree import ElementTree

from osgeo import ogr, osr

RELEASED = pathlib.Path(__file__).parent / "released"

# Structs that may gain members although they do not start with `size`, since only the library
# makes them. Their headers say so.
OPEN_ENDED = {"avd_command", "avd_option", "avd_result", "avd_result_batch"}

# Between them, these write each layer and field. Add a line for a new one, and change none.
RUNS = """\
voronoi sites.gpkg -demand sites.gpkg -with edges,vertices,links
voronoi sites.gpkg -demand sites.gpkg -sum size -order 2 -with edges,vertices
voronoi all.gpkg sites shapes
assign sites.gpkg -demand sites.gpkg
assign all.gpkg sites shapes -demand sites.gpkg -order 2
whatif sites.gpkg -close size=1 -open shapes.gpkg -demand sites.gpkg
whatif all.gpkg sites shapes -close size=1
circle sites.gpkg -kind empty -count 2
circle sites.gpkg -kind enclosing
circle sites.gpkg -kind annulus
skeleton shapes.gpkg
path sites.gpkg -from 2 2 -to 7 6 -radius 0.1
along sites.gpkg -route route.gpkg
along all.gpkg sites shapes -route route.gpkg
""".splitlines()

LAYERS = {"sites": ["POINT (0 0)", "POINT (9 1)", "POINT (8 9)", "POINT (1 8)", "POINT (5 -2)"],
          "shapes": ["POLYGON ((3 3,6 3,6 5,3 5,3 3))"],
          "route": ["LINESTRING (0 1,9 8)"]}


def run(*words, folder=None, **variables):
    done = subprocess.run(list(map(str, words)), cwd=folder, text=True, capture_output=True,
                          timeout=300, env={**os.environ, "LC_ALL": "C", **variables})
    assert done.returncode == 0, f"{words}: {done.stderr}"
    return done.stdout


def debug_entries(path):
    """The entries of an object file's DWARF, by offset."""
    entries, parents = {}, {}
    for line in run("readelf", "--debug-dump=info", path).splitlines():
        if start := re.match(r" <(\d+)><(\w+)>: .*\(DW_TAG_(\w+)\)", line):
            depth = int(start[1])
            entry = parents[depth] = entries[f"<0x{start[2]}>"] = {"tag": start[3], "children": []}
            if depth > 0:
                parents[depth - 1]["children"].append(entry)
        elif value := re.match(r" +<\w+> +DW_AT_(\w+) *: (?:\(.*?\): )?(.*)", line):
            entry[value[1]] = value[2].strip()
    return entries


def type_name(entries, owner):
    """Qualifiers and stars follow what they apply to."""
    entry = entries.get(owner.get("type"), {"name": "void"})
    if "name" in entry:
        return entry["name"]
    inner = type_name(entries, entry)
    if entry["tag"] == "subroutine_type":
        return f"{inner} ({', '.join(type_name(entries, each) for each in entry['children'])})"
    if entry["tag"] == "array_type":
        return inner + "".join(f"[{int(each['upper_bound'], 0) + 1}]" for each in entry["children"])
    return f"{inner} {dict(pointer_type='*', const_type='const')[entry['tag']]}"


def members(entries, struct, start=0):
    """The offset, name and type of each, with those of nameless unions."""
    for member in struct["children"]:
        offset = start + int(member.get("data_member_location", "0"), 0)
        if "name" in member:
            yield offset, member["name"], type_name(entries, member)
        else:
            yield from members(entries, entries[member["type"]], offset)


def types(entries):
    for entry in entries.values():
        name = entry.get("name", "")
        if entry["tag"] == "enumerator" and name.startswith("AVD_"):
            yield f"enum {name} {int(entry['const_value'], 0)}"
        elif entry["tag"] == "typedef" and name.startswith("avd_"):
            yield f"type {name} {type_name(entries, entry)}"
        elif entry["tag"] == "structure_type" and name.startswith("avd_") and entry["children"]:
            fields = list(members(entries, entry))
            may_grow = fields[0][1] == "size" or name in OPEN_ENDED
            yield f"struct {name} {entry['byte_size']} {'growing' if may_grow else 'fixed'}"
            yield from (f"member {name} {offset} {field} {kind}" for offset, field, kind in fields)


def library(prefix, folder):
    shared = next(prefix.rglob("libavd.so"))
    yield "soname " + re.search(r"soname: \[(.*)\]", run("readelf", "--dynamic", shared))[1]
    for line in run("nm", "--dynamic", "--defined-only", shared).splitlines():
        yield f"symbol {line.split()[-1]}"
    headers = [f"avd/{path.name}" for path in prefix.glob("include/avd/*.h")]
    yield from (f"header {name}" for name in headers)
    (folder / "all.c").write_text("".join(f"#include <{name}>\n" for name in sorted(headers)))
    gcc = ("gcc", "-std=c11", f"-I{prefix}/include", "all.c")
    run(*gcc, "-c", "-g", "-fno-eliminate-unused-debug-types", "-aux-info", "calls", folder=folder)
    yield from types(debug_entries(folder / "all.o"))
    for declaration in re.findall(r"/avd/\w+\.h:.*?\*/ (.*?);", (folder / "calls").read_text()):
        yield f"function {declaration}"
    for name, value in re.findall(r"#define (AVD_\w+) (.+)", run(*gcc, "-E", "-dM", folder=folder)):
        if name not in ("AVD_VERSION", "AVD_API", "AVD_LINKAGE"):
            yield f"macro {name} {value}"


def command(prefix, _folder):
    avd = prefix / "bin/avd"
    aliases = dict(re.findall(r"^\| `(-[-\w]+)[^`]*`, `(-[-\w]+)` \|",
                              run(avd, "--generate", "reference"), re.M))
    overview = run(avd, "--help").partition("Commands:")[2].partition("Examples:")[0]
    for name in re.findall(r"^  (\w+)", overview, re.M):
        text = run(avd, name, "--help").partition("\nExamples:")[0]
        for synopsis, about in re.findall(r"^  (-\S+(?: \S+)*)((?:.|\n   )*)", text, re.M):
            flag, *arguments = synopsis.split()
            for each in filter(None, (flag, aliases.get(flag))):
                yield f"{name} {each} takes {len(arguments)}"
            choices = re.split(r"(?:One|any) of: ", " ".join(about.split()))[1:]
            for choice in re.findall(r"\w+", "".join(choices).replace("(or ", "")):
                yield f"{name} {flag} may be {choice}"


def driver(prefix, _folder):
    text = run("ogrinfo", "--format", "AVD", GDAL_DRIVER_PATH=next(prefix.rglob("gdalplugins")))
    yield from (line.strip() for line in re.findall(r" +(?:Extension|Supports):.*", text))
    for option in ElementTree.fromstring(re.search(r"(?s)<OpenOptionList>.*List>", text)[0]):
        yield f"{option.get('name')} is {option.get('type')}"
        yield from (f"{option.get('name')} may be {value.text}" for value in option)


def layers(path):
    """The fields of a layer stand on one line, since programs also count on their order."""
    dataset = ogr.Open(str(path))
    for layer in dataset:
        if layer.GetGeomType() != ogr.wkbNone:
            fields = ", ".join(f"{field.name} {field.GetTypeName()}" for field in layer.schema)
            yield f"{layer.GetName()} ({ogr.GeometryTypeToName(layer.GetGeomType())}): {fields}"


def keys(value, path="json"):
    if isinstance(value, dict):
        return [line for key, each in value.items() for line in keys(each, f"{path}.{key}")]
    if isinstance(value, list):
        return [line for each in value for line in keys(each, f"{path}[]")]
    return [f"{path} is {'text' if isinstance(value, str) else 'a number'}"]


def write_layers(path, names):
    grid = osr.SpatialReference()
    grid.ImportFromEPSG(28992)
    dataset = ogr.GetDriverByName("GPKG").CreateDataSource(str(path))
    for name in names:
        layer = dataset.CreateLayer(name, grid)
        layer.CreateField(ogr.FieldDefn("size", ogr.OFTInteger))
        for size, wkt in enumerate(LAYERS[name], 1):
            row = ogr.Feature(layer.GetLayerDefn())
            row.SetGeometry(ogr.CreateGeometryFromWkt(wkt))
            row["size"] = size
            layer.CreateFeature(row)


def results(prefix, folder):
    write_layers(folder / "all.gpkg", LAYERS)
    for name in LAYERS:
        write_layers(folder / f"{name}.gpkg", [name])
    for number, line in enumerate(RUNS):
        name, *words = line.split()
        summary = run(prefix / "bin/avd", name, "-json", f"{number}.gpkg", *words, folder=folder)
        yield from (f"{line} | {fact}" for fact in layers(folder / f"{number}.gpkg"))
        yield from (f"{line} | {fact}" for fact in keys(json.loads(summary)))
    run("ogr2ogr", "driver.gpkg", "AVD:sites.gpkg", "-oo", "DEMAND=sites.gpkg", "-oo",
        "WITH=edges,vertices,links", folder=folder,
        GDAL_DRIVER_PATH=next(prefix.rglob("gdalplugins")))
    yield from (f"the driver | {fact}" for fact in layers(folder / "driver.gpkg"))


LISTS = {each.__name__: each for each in (library, command, driver, results)}


def describe(name, prefix):
    with tempfile.TemporaryDirectory() as folder:
        return sorted(set(LISTS[name](prefix.resolve(), pathlib.Path(folder))))


if __name__ == "__main__":
    for list_name in LISTS:
        facts = describe(list_name, pathlib.Path(sys.argv[1]))
        (RELEASED / f"{list_name}.txt").write_text("\n".join([*facts, ""]))
