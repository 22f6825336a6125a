"""The value of a keyword as the words of its option. The job checks them."""
import numbers
from typing import Any, List

import numpy as np
import shapely

from .binding import Option, OptionType, UsageError
from .frames import Loose
from .keywords import name_of


def word_of(value: Any, name: str) -> str:
    """No digit of a number is lost."""
    if isinstance(value, str):
        return value
    if isinstance(value, shapely.Geometry):
        return shapely.to_wkt(value, rounding_precision=-1, output_dimension=2)
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        return repr(float(value)).removesuffix(".0")
    raise TypeError(f"`{name}` cannot be {value!r:.60}")


def is_box(value: Any) -> bool:
    return (isinstance(value, (tuple, list, np.ndarray)) and len(value) == 4
            and all(isinstance(each, numbers.Real) for each in value))


def arguments_of(option: Option, value: Any) -> List[Any]:
    count = len(option.arguments)
    if count == 2 and isinstance(value, shapely.Point):
        value = shapely.get_coordinates(value).ravel()
    if count == 1:
        return [value]
    if isinstance(value, str) or not hasattr(value, "__len__") or len(value) != count:
        raise UsageError(f"`{name_of(option.key)}` takes {count} values: "
                         f"({', '.join(option.arguments).lower()})")
    return list(value)


def words_of(option: Option, value: Any, loose: Loose) -> List[str]:
    name = name_of(option.key)
    if option.type == OptionType.AREA:
        return [word_of(each, name) for each in (value if is_box(value) else [value])]
    words = []
    for argument, each in zip(option.arguments, arguments_of(option, value)):
        if isinstance(each, str) or not hasattr(each, "__len__"):
            words.append(word_of(each, name))
        elif option.type in (OptionType.FIELD, OptionType.CONDITION):
            several = len(option.arguments) > 1
            words.append(loose.add(f"{name} {argument.lower()}" if several else name, each))
        else:
            words.append(",".join(word_of(item, name) for item in each))
    return words
