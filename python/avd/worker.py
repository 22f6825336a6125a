"""A job runs on a thread of its own, while the caller waits, hears Ctrl-C, and passes on warnings
and progress. On the caller's thread a KeyboardInterrupt would arise as the library enters a
callback, where it cannot be caught, and be lost."""
import collections
import concurrent.futures
import os
import sys
import warnings
from concurrent.futures import Future
from typing import Any, Callable, Deque, Optional, TypeVar

from . import binding
from .annotations import Progress
from .host import ShapelyHost
from .keywords import all_keys, reword

Answer = TypeVar("Answer")

SECONDS_BETWEEN_LOOKS = 0.1
KEYS = all_keys()


class JobWarning(UserWarning):
    """A job left something out, repaired it, or doubts it."""


def warn_caller(message: str) -> None:
    """The warning names the line that called the package."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_code.co_filename.startswith(os.path.dirname(__file__) + os.sep):
        level, frame = level + 1, frame.f_back
    # On a Dask worker, this one passes it on to the client.
    warn = getattr(sys.modules.get("distributed"), "warn", warnings.warn)
    warn(reword(message, KEYS), JobWarning, stacklevel=level)


def print_progress(fraction: float) -> None:
    print(f"\ravd: {fraction:4.0%}", end="\n" if fraction == 1 else "", file=sys.stderr, flush=True)


class Worker(ShapelyHost):
    """Owns a job. Leaving its `with` stops the job, and waits for that."""

    def __init__(self, command: str, progress: Progress = False, quiet: bool = False) -> None:
        super().__init__()
        self.quiet = quiet
        self.show: Optional[Callable[[float], object]] = (
            progress if callable(progress) else print_progress if progress else None)
        self.messages: Deque[str] = collections.deque()
        self.fraction, self.shown, self.stopping = 0.0, -1.0, False
        self.job = binding.Job(command, self)
        self.thread = concurrent.futures.ThreadPoolExecutor(1, "avd")

    def __enter__(self) -> "Worker":
        return self

    def __exit__(self, _kind: object, error: Optional[BaseException], _trace: object) -> None:
        self.stopping = True
        self.thread.submit(self.job.close)
        self.thread.shutdown()
        if isinstance(error, binding.Error):
            raise type(error)(reword(str(error), KEYS)) from None
        if error is None:
            self.fraction = 1
            self.pass_on()

    def warn(self, message: str) -> None:
        if not self.quiet:
            self.messages.append(message)

    def progress(self, fraction: float) -> None:
        self.fraction = min(fraction, 0.99)

    def cancelled(self) -> bool:
        return self.stopping

    def pass_on(self) -> None:
        while self.messages:
            warn_caller(self.messages.popleft())
        fraction = self.fraction
        if self.show and fraction > self.shown:
            self.shown = fraction
            self.show(fraction)

    def start(self, function: Callable[..., Answer], *arguments: Any) -> "Future[Answer]":
        return self.thread.submit(function, *arguments)

    def wait(self, future: "Future[Answer]") -> Answer:
        while True:
            done, _ = concurrent.futures.wait([future], SECONDS_BETWEEN_LOOKS)
            self.pass_on()
            if done:
                return future.result()

    def call(self, function: Callable[..., Answer], *arguments: Any) -> Answer:
        return self.wait(self.start(function, *arguments))
