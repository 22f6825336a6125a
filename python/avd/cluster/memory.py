"""Keeps a worker's size near what it holds.

glibc and Arrow keep freed memory for themselves. Dask judges a worker by its size, and pauses one
that seems full. That worker then runs no task, so a thread must give the memory back.
"""
import ctypes
import sys
import threading
import time

import pyarrow as pa

INTERVAL, LINGERING = 1.0, 120.0  # seconds


class Trimmer:
    def __init__(self) -> None:
        self.lock, self.running, self.deadline = threading.Lock(), False, 0.0

    def keep_on(self) -> None:
        """For a while after each call."""
        with self.lock:
            self.deadline = time.monotonic() + LINGERING
            if not self.running:
                self.running = True
                threading.Thread(target=self.run, name="avd-trimmer", daemon=True).start()

    def is_wanted(self) -> bool:
        with self.lock:
            self.running = time.monotonic() < self.deadline
            return self.running

    def run(self) -> None:
        trim = getattr(ctypes.CDLL(None), "malloc_trim", None) if sys.platform == "linux" else None
        while self.is_wanted():
            pa.default_memory_pool().release_unused()
            if trim:
                trim(ctypes.c_size_t(0))
            time.sleep(INTERVAL)


TRIMMER = Trimmer()


def release_freed() -> None:
    """Only on a worker of `distributed`, since no other scheduler watches its size."""
    distributed = sys.modules.get("distributed")
    try:
        if distributed and distributed.get_worker():
            TRIMMER.keep_on()
    except ValueError:
        pass
