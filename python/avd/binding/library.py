"""Finds and loads libavd. A wheel and the plugin's zip carry it in lib/SYSTEM-PROCESSOR beside this
file. The variable AVD_LIBRARY names another, such as that of a build folder."""
import ctypes
import functools
import os
import pathlib
import platform
import sys
import sysconfig
from ctypes import POINTER, c_bool, c_char_p, c_size_t, c_void_p
from typing import Any, Dict, Optional, Tuple

from . import abi

JOB, REPORT = c_void_p, POINTER(abi.Report)

# The type of the result, and those of the arguments.
PROTOTYPES: Dict[str, Tuple[Any, ...]] = {
    "avd_version": (c_char_p,),
    "avd_command_at": (POINTER(abi.Command), c_size_t),
    "avd_option_at": (POINTER(abi.Option), c_size_t),
    "avd_osm_gdal_config": (c_char_p,),
    "avd_osm_gdal_filter": (c_char_p,),
    "avd_osm_check": (ctypes.c_int, POINTER(abi.OsmFile), POINTER(abi.Failure)),
    "avd_job_create": (JOB, c_char_p, POINTER(abi.Host), REPORT),
    "avd_job_free": (None, JOB),
    "avd_job_set": (c_bool, JOB, c_char_p, c_char_p, REPORT),
    "avd_job_set_words": (c_bool, JOB, c_char_p, POINTER(c_char_p), c_size_t, REPORT),
    "avd_job_add_input": (c_bool, JOB, c_char_p, POINTER(abi.Input), REPORT),
    "avd_job_set_output_crs": (None, JOB, c_void_p),
    "avd_job_check": (c_bool, JOB, REPORT),
    "avd_job_planned_suffix": (c_char_p, JOB, c_size_t),
    "avd_job_run": (c_bool, JOB, REPORT),
    "avd_job_find_anchors": (c_bool, JOB, c_void_p, c_size_t, REPORT),
    "avd_job_sift": (c_bool, JOB, c_void_p, c_size_t, REPORT),
    "avd_job_center": (c_bool, JOB, POINTER(ctypes.c_double)),
    "avd_job_set_center": (None, JOB, POINTER(ctypes.c_double)),
    "avd_join_pieces": (ctypes.c_int, c_void_p, c_void_p, c_size_t, c_size_t, abi.Seam,
                        POINTER(POINTER(abi.Joined)), POINTER(abi.Failure)),
    "avd_joined_free": (None, POINTER(abi.Joined)),
    "avd_job_result": (POINTER(abi.Result), JOB, c_size_t),
    "avd_job_read": (POINTER(abi.ResultBatch), JOB, c_size_t, c_size_t, c_size_t, REPORT),
    "avd_job_color": (c_char_p, JOB, c_size_t, c_size_t, REPORT),
    "avd_job_style": (c_char_p, JOB, c_size_t, c_size_t, c_char_p, REPORT),
    "avd_job_summary": (c_char_p, JOB, c_bool, REPORT),
    "avd_job_draw": (c_bool, JOB, abi.Write, c_void_p, REPORT),
}
FILE_NAMES = {"windows": "libavd.dll", "macos": "libavd.dylib"}


class LibraryError(ImportError):
    """There is no libavd that this system can load."""


def this_system() -> str:
    """That of the running program, which may be emulated on another processor."""
    if sys.platform == "win32":
        system, processor = "windows", sysconfig.get_platform().rpartition("-")[2]
    else:
        system, processor = sys.platform.replace("darwin", "macos"), platform.machine()
    return f"{system}-" + {"amd64": "x86_64", "aarch64": "arm64"}.get(processor, processor)


def place_of(system: str) -> str:
    """Where a system's library stands, from this folder."""
    return f"lib/{system}/" + FILE_NAMES.get(system.partition("-")[0], "libavd.so")


@functools.lru_cache(maxsize=None)
def library() -> ctypes.CDLL:
    """Each call into it releases the interpreter's lock."""
    own = pathlib.Path(__file__).absolute().parent / place_of(this_system())
    path = os.environ.get("AVD_LIBRARY") or str(own)
    try:
        loaded = ctypes.CDLL(path)
        for name, (result, *arguments) in PROTOTYPES.items():
            function = getattr(loaded, name)
            function.restype, function.argtypes = result, arguments
    except (OSError, AttributeError) as error:
        raise LibraryError(f"avd's library for {this_system()} cannot be loaded: {error}. Build it "
                           "from the source, and set AVD_LIBRARY to its path") from error
    return loaded


def encode(text: str) -> bytes:
    """A zero byte would end the text early."""
    return text.replace("\0", "\ufffd").encode("utf-8", "replace")


def decode(text: Optional[bytes]) -> str:
    return (text or b"").decode("utf-8", "replace")


def version() -> str:
    return decode(library().avd_version())
