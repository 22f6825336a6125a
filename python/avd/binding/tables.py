"""The library's tables of commands and options (avd/commands.h)."""
import itertools
from typing import Any, Callable, Dict, Iterator, NamedTuple, Tuple

from . import abi
from .library import decode, library


class Option(NamedTuple):
    key: str
    type: abi.OptionType
    arguments: Tuple[str, ...]  # their names
    choices: Tuple[Tuple[str, ...], ...]  # each with its other names after it
    needs: str  # the key of an option without which it has no meaning, or ""
    group: str
    help: str
    required: bool
    front_ends: abi.FrontEnd


class Command(NamedTuple):
    name: str
    summary: str
    description: str
    options: Dict[str, Option]  # by key, in the order of the table


def rows_of(row_at: Callable[[int], Any]) -> Iterator[Any]:
    return (row.contents for row in itertools.takewhile(bool, map(row_at, itertools.count())))


def option_of(row: abi.Option, command: abi.Command) -> Option:
    choices = tuple(tuple(names.split("/")) for names in decode(row.choices).split("|") if names)
    return Option(decode(row.key), abi.OptionType(row.type), tuple(decode(row.arguments).split()),
                  choices, decode(row.needs), decode(row.group), decode(row.help),
                  bool(row.required_by & command.bit), abi.FrontEnd(row.front_ends))


def commands(front_ends: abi.FrontEnd = abi.FrontEnd.MEMORY) -> Dict[str, Command]:
    """By name, with the options that any of the front ends offers."""
    found = {}
    for command in rows_of(library().avd_command_at):
        options = [option_of(row, command) for row in rows_of(library().avd_option_at)
                   if row.commands & command.bit and row.front_ends & front_ends]
        name = decode(command.name)
        found[name] = Command(name, decode(command.summary), decode(command.description),
                              {option.key: option for option in options})
    return found
