"""One function for each command in the library's table."""
import difflib
import inspect
import typing
from typing import Any, Callable, Collection

from . import annotations, binding
from .keywords import all_keys, annotation_with_default, docstring_of, keywords_of
from .results import Result
from .run import run_job


def signature_of(command: binding.Command) -> inspect.Signature:
    keywords = keywords_of(command).values()
    texts = type("Texts", (), {"__annotations__": {
        each.name: annotation_with_default(each) for each in keywords}})
    types = typing.get_type_hints(texts, {**vars(typing), **vars(annotations)})
    Parameter = inspect.Parameter
    return inspect.Signature(
        [Parameter("sites", Parameter.POSITIONAL_OR_KEYWORD, annotation=annotations.Sites),
         *(Parameter(each.name, Parameter.KEYWORD_ONLY, annotation=types[each.name],
                     default=Parameter.empty if each.required else each.default)
           for each in keywords)], return_annotation=Result)


def refuse_unknown(command: str, given: Collection[str], known: Collection[str]) -> None:
    for name in given:
        if name not in known:
            others = [other.name for other in binding.commands().values()
                      if name in keywords_of(other)]
            similar = difflib.get_close_matches(name, list(known), 1)
            hint = (f"; it is for {', '.join(others)}" if others
                    else f"; did you mean {similar[0]!r}?" if similar else "")
            raise TypeError(f"{command}() has no keyword {name!r}{hint}")


def function_of(command: binding.Command, keys: Collection[str]) -> Callable[..., Result]:
    signature = signature_of(command)

    def function(*arguments: Any, **keywords: Any) -> Result:
        refuse_unknown(command.name, keywords, signature.parameters)
        try:
            given = dict(signature.bind(*arguments, **keywords).arguments)
        except TypeError as error:
            raise TypeError(f"{command.name}(): {error}") from None
        if any(type(each).__module__.startswith("dask_geopandas") for each in given.values()):
            from .cluster.graph import run_lazily
            return run_lazily(command.name, given.pop("sites"), given)
        return run_job(command.name, given.pop("sites"), given)

    function.__name__ = function.__qualname__ = command.name
    function.__doc__ = docstring_of(command, keys)
    function.__annotations__ = {name: each.annotation
                                for name, each in signature.parameters.items()}
    function.__annotations__["return"] = Result
    setattr(function, "__signature__", signature)
    return function


__all__ = list(binding.commands())
KEYS = all_keys()
globals().update({name: function_of(each, KEYS) for name, each in binding.commands().items()})
