"""Which rows meet a condition: a mask of booleans, or SQL as the command takes it."""
import contextlib
import re
import sqlite3
from typing import Any, List

import numpy as np
import pandas as pd

from .binding import UsageError
from .geometry import Array

QUOTED = r"'[^']*'|\"[^\"]*\"|`[^`]*`"


def aligned(values: Any, index: pd.Index, name: str) -> pd.Series:
    """One value for each row. A Series goes by its labels, and all else by position."""
    if not isinstance(values, pd.Series):
        if np.ndim(values) != 1 or len(values) != len(index):
            raise UsageError(f"`{name}` needs a list of one value for each of {len(index)} rows")
        return pd.Series(values, index=index)
    if values.index.equals(index):
        return values
    if not values.index.is_unique or not index.isin(values.index).all():
        raise UsageError(f"`{name}`: the Series lacks index labels of the rows, or repeats some. "
                         "To go by position, pass its .to_numpy()")
    return values.reindex(index)


def sql_values(values: Any) -> List[Any]:
    """Dates and all other objects become their text."""
    column = pd.Series(np.asarray(values) if values.dtype == "category" else values).infer_objects()
    if pd.api.types.is_datetime64_any_dtype(column):
        column = column.astype(str).where(column.notna())
    plain = column.astype(object).where(column.notna(), None).tolist()
    return [value if value is None or isinstance(value, (int, float)) else str(value)
            for value in plain]


def match_sql(frame: pd.DataFrame, condition: str, name: str) -> Array:
    """The index goes by its name and by `fid`, unless columns have those."""
    if re.search(r"[&~]|(?<!\|)\|(?!\|)", re.sub(QUOTED, "", condition)):
        raise UsageError(f"`{name}`: {condition!r} is read as SQL, where &, | and ~ work on bits. "
                         "Write AND, OR and NOT, or pass a Series of booleans")
    index = frame.index.to_flat_index()
    named = [("fid", index), (index.name or "fid", index), *reversed(list(frame.items()))]
    columns = {str(key).lower(): values for key, values in named
               if key == "fid" or str(key).lower() in condition.lower()}
    names = ", ".join('"' + key.replace('"', '""') + '"' for key in columns)
    with contextlib.closing(sqlite3.connect(":memory:")) as database:
        try:
            database.execute(f"CREATE TABLE layer ({names})")
            database.executemany(f"INSERT INTO layer VALUES ({','.join('?' * len(columns))})",
                                 zip(*map(sql_values, columns.values())))
            found = database.execute(f"SELECT _rowid_ - 1 FROM layer WHERE ({condition})")
            return np.isin(np.arange(len(frame)), [row for row, in found])
        except (sqlite3.Error, sqlite3.Warning, OverflowError) as error:
            raise UsageError(f"`{name}`: cannot apply {condition!r}: {error}") from None


def match(frame: pd.DataFrame, condition: Any, name: str) -> Array:
    if isinstance(condition, str):
        return match_sql(frame, condition, name)
    mask = aligned(condition, frame.index, name)
    if pd.api.types.infer_dtype(mask) not in ("boolean", "empty"):
        raise UsageError(f"`{name}` takes SQL or booleans, not {mask.dtype}. To pick rows by their "
                         "labels, pass sites.index.isin(labels)")
    return mask.astype("boolean").fillna(False).to_numpy(bool)
