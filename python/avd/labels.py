"""Index labels to FIDs and back. The job knows rows by whole numbers."""
from typing import Any, Dict, Mapping

import numpy as np
import pandas as pd

from .geometry import Array


def can_be_fids(index: pd.Index) -> bool:
    is_whole = isinstance(index.dtype, np.dtype) and index.dtype.kind in "iu"
    return is_whole and index.is_unique and (index.empty or 0 <= index.min() <= index.max() < 2**63)


def quote(label: Any) -> str:
    """As in a line of CSV."""
    text = str(label)
    return '"' + text.replace('"', '""') + '"' if "," in text or '"' in text else text


class Labels:
    """Of the layers whose FIDs may meet in one field. If their labels can be FIDs, they are.
    Otherwise the rows of all are numbered through, so that a number tells its layer too."""

    def __init__(self, indexes: Mapping[Any, pd.Index]) -> None:
        self.are_fids = all(map(can_be_fids, indexes.values()))
        self.fids: Dict[Any, Array] = {}
        count = 0
        for name, index in indexes.items():
            own = index.to_numpy() if self.are_fids else np.arange(count, count + len(index))
            self.fids[name] = own.astype(np.int64, copy=False)
            count += len(index)
        first, *others = (index.to_flat_index() for index in indexes.values())
        self.all = first if self.are_fids or not others else first.append(others)

    def label_of(self, fid: int) -> Any:
        return fid if self.are_fids else self.all[fid:fid + 1].tolist()[0]

    def labels_of(self, fids: Array, is_set: Array) -> Any:
        """A column that keeps the labels' type."""
        if self.are_fids:
            return whole_numbers(fids, is_set)
        labels = self.all.array
        if isinstance(self.all.dtype, np.dtype) and self.all.dtype.kind in "iu":
            labels = labels if is_set.all() else pd.array(self.all.to_numpy())
        return pd.Series(labels.take(np.where(is_set, fids, -1), allow_fill=True)).array

    def lists_of(self, lists: pd.Series) -> pd.Series:
        """Each is a text of FIDs between commas."""
        if self.are_fids:
            return lists
        codes, distinct = pd.factorize(lists)
        texts = np.array(list(map(quote, self.all)), object)
        lists = [",".join(texts[list(map(int, fids.split(",")))]) for fids in distinct]
        return pd.Series(np.array([*lists, None], object)[codes])


def whole_numbers(numbers: Array, is_set: Array) -> Any:
    return numbers if is_set.all() else pd.arrays.IntegerArray(numbers, ~is_set)
