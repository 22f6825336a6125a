"""A job (avd/job.h): set options, add inputs, run it once, and read the results. A call that fails
raises Error. One thread at a time may use a job."""
import ctypes
import itertools
import json
from typing import Any, Callable, Dict, Iterator, List, Optional, Sequence, Tuple

from . import abi
from .calls import Calls, UsageError
from .host import Crs, Host, HostLink
from .inputs import Input, InputLink
from .library import decode, encode, library
from .results import Result, Row, result_of, rows_of
from .tiles import address_of

ROWS_AT_ONCE = 1024


class Job:
    _handle: Optional[int] = None

    def __init__(self, command: str, host: Optional[Host] = None) -> None:
        host = host or Host()
        self._library = library()
        self._calls = Calls(host.warn)
        self._host = HostLink(host, self._calls)
        self._inputs: List[InputLink] = []
        self._handle = self._calls.call(self._library.avd_job_create, encode(command),
                                        self._host.struct)

    def close(self) -> None:
        handle, self._handle = self._handle, None
        if handle:
            self._library.avd_job_free(handle)
            self._inputs.clear()

    __del__ = close

    def __enter__(self) -> "Job":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def _job(self) -> int:
        if not self._handle:
            raise UsageError("the job is closed")
        return self._handle

    def _call(self, function: Callable[..., Any], *arguments: Any) -> Any:
        return self._calls.call(function, self._job, *arguments)

    def set(self, key: str, value: str) -> None:
        """From one text: YES or NO for a flag, and several arguments between commas or spaces."""
        self._call(self._library.avd_job_set, encode(key), encode(value))

    def set_words(self, key: str, words: Sequence[str] = ()) -> None:
        """From separate words, as a command line has them. A flag has none."""
        array = (ctypes.c_char_p * (len(words) + 1))(*map(encode, words))
        self._call(self._library.avd_job_set_words, encode(key), array, len(words))

    def add_input(self, key: str, source: Input) -> None:
        """Under SITES, which may have several, or the key of an option such as "demand"."""
        link = InputLink(source, self._host.address_of(source.crs), self._calls)
        self._inputs.append(link)
        self._call(self._library.avd_job_add_input, encode(key), link.struct)

    def set_output_crs(self, crs: Crs) -> None:
        self._library.avd_job_set_output_crs(self._job, self._host.address_of(crs))

    def check(self) -> None:
        """Refuses options that contradict each other or lack their partner, as running does."""
        self._call(self._library.avd_job_check)

    def planned_suffixes(self) -> List[str]:
        found = (self._library.avd_job_planned_suffix(self._job, i) for i in itertools.count())
        return list(map(decode, itertools.takewhile(lambda suffix: suffix is not None, found)))

    def run(self) -> None:
        self._call(self._library.avd_job_run)

    def find_anchors(self, anchors: Any) -> None:
        """In place of running. Fills an array that has x and y for each row of the sites."""
        self._call(self._library.avd_job_find_anchors, address_of(anchors), len(anchors))

    def sift(self, contends: Any) -> None:
        """In place of running. Fills an array that has a byte for each row of the sites."""
        self._call(self._library.avd_job_sift, address_of(contends), len(contends))

    def center(self) -> Optional[Tuple[float, float]]:
        point = (ctypes.c_double * 2)()
        return (point[0], point[1]) if self._library.avd_job_center(self._job, point) else None

    def set_center(self, center: Optional[Tuple[float, float]]) -> None:
        self._library.avd_job_set_center(self._job, center and (ctypes.c_double * 2)(*center))

    def results(self) -> List[Result]:
        found = (self._library.avd_job_result(self._job, i) for i in itertools.count())
        return [result_of(i, result.contents)
                for i, result in enumerate(itertools.takewhile(bool, found))]

    def read(self, result: Result, first: int, count: int) -> abi.ResultBatch:
        """The library's own arrays, which last until the next call on the job."""
        return self._call(self._library.avd_job_read, result.number, first, count).contents

    def rows(self, result: Result) -> Iterator[Row]:
        done = 0
        while done < result.row_count:
            rows = list(rows_of(self.read(result, done, ROWS_AT_ONCE), result))
            done += len(rows)
            yield from rows

    def color(self, result: Result, row: int) -> str:
        """As #rrggbb, such that neighbours differ."""
        return decode(self._call(self._library.avd_job_color, result.number, row))

    def style(self, result: Result, earlier: int = 0, before: Optional[str] = None) -> str:
        """QML with those colours, for features whose ids count from 1. If `earlier` ids come before
        them, those keep the colours that they have in the style `before`."""
        return decode(self._call(self._library.avd_job_style, result.number, earlier,
                                 None if before is None else encode(before)))

    def summary(self) -> Dict[str, Any]:
        return json.loads(decode(self._call(self._library.avd_job_summary, True)))

    def summary_text(self) -> str:
        return decode(self._call(self._library.avd_job_summary, False))

    def draw(self, write: Callable[[bytes], object]) -> None:
        """Hands out the map as SVG, piece by piece. Only with the option "map" is the demand
        kept for it."""
        def take(_user: None, piece: int, size: int) -> bool:
            write(ctypes.string_at(piece, size))
            return True
        self._call(self._library.avd_job_draw, self._calls.callback(abi.Write, take, False), None)
