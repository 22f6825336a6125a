"""A layer that goes into a job (avd/input.h), in batches of arrays."""
import array
import ctypes
import dataclasses
from typing import Any, Dict, Iterable, Iterator, List, Optional, Sequence

from . import abi, wkb
from .calls import Calls
from .host import Crs
from .library import decode, encode

SITES = "sites"


@dataclasses.dataclass
class Batch:
    """An array is anything contiguous with the buffer protocol: of `array`, ctypes or NumPy."""
    row_count: int
    points: Any  # doubles: x and y of each row's one point, or all that `parts` refers to
    parts: Any = None  # abi.Part
    part_starts: Any = None  # size_t: row i has the parts from [i] up to [i + 1]
    # By the number of the field. NaN and "" are null; beside numbers, a text tells why one is bad.
    numbers: Dict[int, Any] = dataclasses.field(default_factory=dict)
    texts: Dict[int, Sequence[str]] = dataclasses.field(default_factory=dict)
    fids: Any = None  # int64, or a list; by default the rows' numbers
    valid: Any = None  # a byte for each row: 1 if its polygons need no repair
    complaints: Optional[Sequence[str]] = None  # why a row's geometry cannot be read, or ""

    @classmethod
    def from_wkb(cls, geometries: Iterable[bytes], **members: Any) -> "Batch":
        """A row without geometry has no bytes."""
        parts: List[wkb.Part] = []
        starts = [0]
        for geometry in geometries:
            parts += wkb.read(geometry)
            starts.append(len(parts))
        structs, points = wkb.to_structs(parts)
        return cls(len(starts) - 1, points, structs, (ctypes.c_size_t * len(starts))(*starts),
                   **members)


class Input:
    """A front end sets the attributes and overrides the methods. Rows count from 0 as given."""
    name = ""  # as results give it
    label = ""  # for messages; by default the name
    crs: Optional[Crs] = None
    fields: Sequence[str] = ()
    expected_rows = 0  # for progress
    fid_word = "FID"

    def batches(self, uses: Dict[int, abi.Use], keep: bool) -> Iterable[Batch]:
        """Called once, with the fields that the job needs. `keep` tells whether results, `match` or
        `name_of` will refer to the rows."""
        raise NotImplementedError

    def match(self, option: str, condition: str) -> bytes:
        """A byte for each row: 1 if it meets the condition of an option such as "-close"."""
        raise NotImplementedError

    def name_of(self, row: int) -> Optional[str]:
        """What people call a row, for maps and tables."""
        return None

    def fid_text(self, fid: int) -> Optional[str]:
        """What messages say after `fid_word`, if not the number."""
        return None


class InputLink:
    """An input as the library sees it. It owns all that the library points to."""

    def __init__(self, source: Input, crs: Optional[int], calls: Calls) -> None:
        self.source, self.row_count = source, 0
        self.batches: Optional[Iterator[Batch]] = None
        self.held: List[Any] = []
        self.texts: Dict[str, Any] = {}
        fields = (ctypes.c_char_p * len(source.fields))(*map(encode, source.fields))
        self.struct = abi.Input(
            size=ctypes.sizeof(abi.Input), name=encode(source.name), crs=crs,
            label=encode(source.label or source.name), fields=fields, field_count=len(fields),
            expected_rows=source.expected_rows, fid_word=encode(source.fid_word),
            read=calls.callback(abi.Read, self.read, False),
            match=calls.callback(abi.Match, self.match, False),
            name_of=calls.callback(abi.NameOf, self.name_of, None),
            fid_text=calls.callback(abi.FidText, self.fid_text, None))

    def hold(self, buffer: Any, least_size: int = 0) -> Optional[int]:
        """The address of an array, which lasts until the next batch."""
        if buffer is None:
            return None
        view = memoryview(buffer)
        if view.nbytes < least_size:
            raise ValueError(f"an array of {self.source.name} is too short for its batch")
        if view.readonly or not view.c_contiguous or not view.nbytes:
            view = memoryview(bytearray(view.tobytes() + b"\0"))
        self.held.append(ctypes.c_char.from_buffer(view))
        return ctypes.addressof(self.held[-1])

    def hold_texts(self, texts: Optional[Sequence[str]], count: int) -> Optional[int]:
        if texts is None:
            return None
        if len(texts) < count:
            raise ValueError(f"a list of texts of {self.source.name} is too short for its batch")
        joined = "\0".join(texts).encode("utf-8", "replace")
        if joined.count(0) >= len(texts):
            joined = b"\0".join(map(encode, texts))
        return self.hold(joined)

    def fill(self, struct: abi.Batch, batch: Batch) -> None:
        count = struct.row_count = batch.row_count
        self.held = [batch]
        columns = (abi.InputColumn * len(self.source.fields))()
        for field in {*batch.numbers, *batch.texts}:
            columns[field] = abi.InputColumn(self.hold(batch.numbers.get(field), 8 * count),
                                             self.hold_texts(batch.texts.get(field), count))
        struct.columns = self.hold(columns)
        if batch.parts is None:
            struct.points = self.hold(batch.points, wkb.POINT_SIZE * count)
        struct.parts = self.hold(batch.parts)
        struct.part_starts = self.hold(batch.part_starts,
                                       ctypes.sizeof(ctypes.c_size_t) * (count + 1))
        fids = array.array("q", batch.fids) if isinstance(batch.fids, list) else batch.fids
        struct.fids = self.hold(fids, 8 * count)
        struct.valid = self.hold(batch.valid, count)
        struct.complaints = self.hold_texts(batch.complaints, count)

    def read(self, _user: None, request: Any, struct: Any, _report: int) -> bool:
        if self.batches is None:
            uses = enumerate(request.contents.uses[:len(self.source.fields)])
            needed = {field: abi.Use(use) for field, use in uses if use}
            self.batches = iter(self.source.batches(needed, request.contents.keep))
        batch = next((batch for batch in self.batches if batch.row_count), None)
        if batch is None:
            struct.contents.row_count, self.held = 0, []
        else:
            self.fill(struct.contents, batch)
            self.row_count += batch.row_count
        return True

    def match(self, _user: None, option: bytes, condition: bytes, matches: int,
              _report: int) -> bool:
        found = bytes(self.source.match(decode(option), decode(condition)))
        ctypes.memmove(matches, found, min(len(found), self.row_count))
        return True

    def lend(self, callback: str, text: Optional[str]) -> Optional[int]:
        """The address of a text, which lasts until that callback's next call."""
        if text is None:
            return None
        self.texts[callback] = ctypes.create_string_buffer(encode(text))
        return ctypes.addressof(self.texts[callback])

    def name_of(self, _user: None, row: int) -> Optional[int]:
        return self.lend("name_of", self.source.name_of(row))

    def fid_text(self, _user: None, fid: int, _alone: bool) -> Optional[int]:
        return self.lend("fid_text", self.source.fid_text(fid))
