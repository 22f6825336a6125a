"""Joining the pieces of regions along the seam between two tiles (avd/tiles.h)."""
import contextlib
import ctypes
from typing import Any, Iterator

from . import abi
from .calls import Error
from .library import decode, library


def address_of(array: Any) -> int:
    return ctypes.addressof(ctypes.c_char.from_buffer(array))


@contextlib.contextmanager
def join(rings: Any, regions: Any, region_count: int, horizontal: bool, at: float,
         tolerance: float) -> Iterator[abi.Joined]:
    """`rings` is an array of abi.Part, and `regions` has a 32-bit number for each."""
    found, failure = ctypes.POINTER(abi.Joined)(), abi.Failure()
    if library().avd_join_pieces(address_of(rings), address_of(regions), len(regions), region_count,
                                 abi.Seam(horizontal, at, tolerance), found, failure):
        raise Error(decode(failure.message))
    try:
        yield found.contents
    finally:
        library().avd_joined_free(found)
