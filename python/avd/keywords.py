"""The keywords of each function, with their types and help, from the library's table of options.
So a new option or command needs no change here. The wheel's build uses this file, without
GeoPandas, to write the stub that editors and type checkers read."""
import keyword
import re
import textwrap
from typing import Collection, Dict, List, NamedTuple, Optional

from .binding import Command, FrontEnd, Option, OptionType, commands


class Keyword(NamedTuple):
    name: str
    annotation: str  # in the names of annotations.py
    help: str
    option: Optional[Option] = None  # None: the package heeds it, not the job

    @property
    def required(self) -> bool:
        return self.option is not None and self.option.required

    @property
    def default(self) -> Optional[bool]:
        return False if self.annotation in ("bool", "Progress") else None


SITES = Keyword("sites", "Sites", "A GeoDataFrame, a GeoSeries or Shapely geometries, of which "
                "each row is one site; or a dict of several layers by name. voronoi and assign "
                "also take a frame of dask-geopandas, and then give one.")

# What GDAL does for the command, and GeoPandas here.
OWN_KEYWORDS = [
    Keyword("where", "Condition", "Take only the sites that match."),
    Keyword("spat", "Numbers", "Take only the sites that meet this box, in their CRS."),
    Keyword("select", "Union[str, Sequence[str]]", "Carry over only these columns."),
    Keyword("s_srs", "AnyCrs", "The sites' CRS, where they have none or a wrong one."),
    Keyword("t_srs", "AnyCrs", "Reproject the result, such that neighbours still share their "
            "borders. Distances and areas are still measured in the sites' CRS."),
    Keyword("a_srs", "AnyCrs", "Label the result with this CRS without reprojecting it."),
    Keyword("progress", "Progress", "Show progress on standard error, or call this function with "
            "the fraction that is done."),
]
ANNOTATIONS = {OptionType.FLAG: "bool", OptionType.CONDITION: "Condition",
               OptionType.SOURCE: "Source", OptionType.AREA: "Area", OptionType.FIELD: "Field",
               OptionType.NUMBER: "float", OptionType.POSITIVE: "float",
               OptionType.NON_NEGATIVE: "float", OptionType.COUNT: "int"}
RETURNS = ("A GeoDataFrame with the command's fields, where a FID is an index label. Its `summary` "
           "is a dict of what the job found, and `layers` holds further results by name.")
WIDTH = 92


def name_of(key: str) -> str:
    return f"{key}_" if keyword.iskeyword(key) else key


def reword(text: str, keys: Collection[str]) -> str:
    """Turns the options that a text of the library names into keywords."""
    return re.sub(r"(?<![^\s(])-([a-z_]+)\b",
                  lambda found: f"`{name_of(found[1])}`" if found[1] in keys else found[0], text)


def all_keys() -> Collection[str]:
    return {key for command in commands(FrontEnd.MEMORY | FrontEnd.SHELL).values()
            for key in command.options}


def annotation_of(option: Option) -> str:
    if option.choices:
        one = f"Literal{[name for names in option.choices for name in names]}"
        return one if option.type == OptionType.CHOICE else f"Union[{one}, Sequence[{one}]]"
    if option.key == "roads":
        return "Roads"
    if option.arguments == ("WKT",):
        return "Union[str, Geometry]"
    if option.arguments == ("X", "Y"):
        return "Place"
    one = ANNOTATIONS.get(option.type, "Union[str, float, Sequence[Any]]")
    if len(option.arguments) > 1:
        return "Numbers" if one == "float" else f"Sequence[{one}]"
    return one


def keywords_of(command: Command) -> Dict[str, Keyword]:
    """By name. Those that the command cannot do without come first."""
    found = [Keyword(name_of(key), annotation_of(option), option.help, option)
             for key, option in command.options.items()] + OWN_KEYWORDS
    return {each.name: each for each in sorted(found, key=lambda each: not each.required)}


def annotation_with_default(each: Keyword) -> str:
    is_optional = not each.required and each.default is None
    return f"Optional[{each.annotation}]" if is_optional else each.annotation


def docstring_of(command: Command, keys: Collection[str]) -> str:
    def wrap(text: str, indent: str = "") -> List[str]:
        text = re.sub(r"\bNAME_(\w+)", r'layers["\1"]', reword(text, keys))
        return textwrap.wrap(text, WIDTH, initial_indent=indent, subsequent_indent=indent)

    lines = [f"{command.summary}.", "", *wrap(command.description), "", "Parameters", "-" * 10]
    for each in (SITES, *keywords_of(command).values()):
        lines += [f"{each.name} : {each.annotation}", *wrap(each.help, "    ")]
    return "\n".join([*lines, "", "Returns", "-" * 7, "Result", *wrap(RETURNS, "    "), ""])


def stub() -> str:
    """The text of commands.pyi."""
    lines = ["from typing import Any, Literal, Optional, Sequence, Union", "",
             "from .annotations import *", "from .results import Result", "",
             f"__all__ = {list(commands())}"]
    for command in commands().values():
        lines += ["", f"def {command.name}(", "    sites: Sites,", "    *,"]
        lines += [f"    {each.name}: {annotation_with_default(each)}"
                  + ("," if each.required else f" = {each.default},")
                  for each in keywords_of(command).values()]
        docstring = f'r"""{docstring_of(command, all_keys())}"""'
        lines += [") -> Result:", textwrap.indent(docstring, "    ")]
    return "\n".join([*lines, ""])
