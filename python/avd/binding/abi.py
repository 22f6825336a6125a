"""The structs and enums of the public headers, member for member. A test compares their layout
with the C compiler's."""
import enum
from ctypes import (CFUNCTYPE, POINTER, Structure, Union, c_bool, c_char, c_char_p, c_double, c_int,
                    c_int64, c_size_t, c_uint, c_uint8, c_uint32, c_uint64, c_void_p)

NONE = 2**32 - 1
REPORT_SIZE = 2048

Status = enum.IntEnum("Status", "OK ERROR_ARGUMENT", start=0)
Fault = enum.IntEnum("Fault", "NONE FAILURE USAGE", start=0)
PartKind = enum.IntEnum("PartKind", "POINTS LINE SHELL HOLE", start=0)
OperationKind = enum.IntEnum(
    "OperationKind", "REPAIR UNITE INTERSECT SUBTRACT GROW POINT_INSIDE READ_WKT", start=0)
GeometryType = enum.IntEnum(
    "GeometryType", "ANY POINT LINE POLYGON MULTIPOINT MULTILINE MULTIPOLYGON", start=0)
FieldType = enum.IntEnum("FieldType", "INTEGER FID FIDS REAL TEXT", start=0)
Use = enum.IntEnum("Use", "NONE NUMBERS TEXTS", start=0)
OptionType = enum.IntEnum(
    "OptionType", "FLAG TEXT FIELD CONDITION SOURCE AREA LIST PAIRS NUMBER POSITIVE NON_NEGATIVE "
    "COUNT CHOICE CHOICES", start=0)
FrontEnd = enum.IntFlag("FrontEnd", "SHELL DRIVER MEMORY")


class Point(Structure):
    _fields_ = [("x", c_double), ("y", c_double)]


class Part(Structure):
    _fields_ = [("kind", c_int), ("points", c_void_p), ("count", c_size_t)]


class Geometry(Structure):
    _fields_ = [("parts", POINTER(Part)), ("count", c_size_t)]


Warn = CFUNCTYPE(None, c_char_p, c_void_p)


class Report(Structure):
    _fields_ = [("warn", Warn), ("context", c_void_p), ("fault", c_int),
                ("message", c_char * REPORT_SIZE)]


class Example(Structure):
    _fields_ = [("purpose", c_char_p), ("command_line", c_char_p)]


class Command(Structure):
    _fields_ = [("name", c_char_p), ("summary", c_char_p), ("description", c_char_p),
                ("examples", POINTER(Example)), ("bit", c_uint)]


class Option(Structure):
    _fields_ = [("name", c_char_p), ("key", c_char_p), ("alias", c_char_p), ("arguments", c_char_p),
                ("choices", c_char_p), ("needs", c_char_p), ("group", c_char_p), ("help", c_char_p),
                ("type", c_int), ("front_ends", c_uint), ("commands", c_uint),
                ("required_by", c_uint)]


class Crs(Structure):
    _fields_ = [("size", c_size_t), ("name", c_char_p), ("degrees", c_double),
                ("semi_major", c_double), ("flattening", c_double), ("geographic", c_void_p),
                ("metres", c_double), ("central_meridian", c_double), ("user", c_void_p)]


class Operation(Structure):
    _fields_ = [("kind", c_int), ("a", Geometry), ("b", Geometry), ("distance", c_double),
                ("text", c_char_p)]


Reproject = CFUNCTYPE(c_bool, c_void_p, c_void_p, c_void_p, c_void_p, c_size_t, c_void_p)
Operate = CFUNCTYPE(c_int, c_void_p, POINTER(Operation), POINTER(Geometry))
Progress = CFUNCTYPE(None, c_double, c_void_p)
Cancelled = CFUNCTYPE(c_bool, c_void_p)


class Host(Structure):
    _fields_ = [("size", c_size_t), ("user", c_void_p), ("reproject", Reproject),
                ("operate", Operate), ("progress", Progress), ("cancelled", Cancelled)]


class InputColumn(Structure):
    _fields_ = [("numbers", c_void_p), ("texts", c_void_p)]


class Batch(Structure):
    _fields_ = [("size", c_size_t), ("row_count", c_size_t), ("points", c_void_p),
                ("parts", c_void_p), ("part_starts", c_void_p), ("columns", c_void_p),
                ("fids", c_void_p), ("valid", c_void_p), ("complaints", c_void_p)]


class Request(Structure):
    _fields_ = [("uses", POINTER(c_uint8)), ("keep", c_bool)]


Read = CFUNCTYPE(c_bool, c_void_p, POINTER(Request), POINTER(Batch), c_void_p)
Match = CFUNCTYPE(c_bool, c_void_p, c_char_p, c_char_p, c_void_p, c_void_p)
NameOf = CFUNCTYPE(c_void_p, c_void_p, c_size_t)
FidText = CFUNCTYPE(c_void_p, c_void_p, c_int64, c_bool)


class Input(Structure):
    _fields_ = [("size", c_size_t), ("name", c_char_p), ("label", c_char_p), ("crs", c_void_p),
                ("fields", POINTER(c_char_p)), ("field_count", c_size_t), ("rows", c_void_p),
                ("read", Read), ("expected_rows", c_size_t), ("user", c_void_p), ("match", Match),
                ("name_of", NameOf), ("fid_word", c_char_p), ("fid_text", FidText),
                ("missing_crs", c_char_p)]


class ResultField(Structure):
    _fields_ = [("name", c_char_p), ("type", c_int), ("leading", c_bool), ("input", c_char_p)]


class Result(Structure):
    _fields_ = [("suffix", c_char_p), ("geometry", c_int), ("row_count", c_size_t),
                ("fields", POINTER(ResultField)), ("field_count", c_size_t), ("carried", c_char_p),
                ("also_carried", c_char_p)]


class Content(Union):
    _fields_ = [("integer", c_int64), ("real", c_double), ("text", c_char_p)]


class Value(Structure):
    _anonymous_ = ["content"]
    _fields_ = [("is_set", c_bool), ("content", Content)]


class Origin(Structure):
    _fields_ = [("layer", c_uint32), ("row", c_uint32)]


class ResultBatch(Structure):
    _fields_ = [("row_count", c_size_t), ("part_starts", POINTER(c_size_t)),
                ("parts", POINTER(Part)), ("points", POINTER(Point)), ("point_count", c_size_t),
                ("values", POINTER(Value)), ("origins", POINTER(Origin))]


Write = CFUNCTYPE(c_bool, c_void_p, c_void_p, c_size_t)


ReadBytes = CFUNCTYPE(c_size_t, c_void_p, c_uint64, c_void_p, c_size_t)
Inflate = CFUNCTYPE(c_size_t, c_void_p, c_void_p, c_size_t, c_void_p, c_size_t)


class OsmFile(Structure):
    _fields_ = [("size", c_size_t), ("user", c_void_p), ("read", ReadBytes), ("inflate", Inflate)]


class Failure(Structure):
    _fields_ = [("status", c_int), ("site", c_uint32), ("message", c_char * 504)]


class Seam(Structure):
    _fields_ = [("horizontal", c_bool), ("at", c_double), ("tolerance", c_double)]


class Joined(Structure):
    _fields_ = [("row_count", c_size_t), ("part_starts", POINTER(c_size_t)),
                ("parts", POINTER(Part)), ("points", c_void_p), ("point_count", c_size_t)]
