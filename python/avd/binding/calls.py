"""Calls into the library and back. An exception cannot cross C, so one that a callback raises is
kept, stops the job, and is raised again when the library returns."""
import ctypes
from typing import Any, Callable, Optional

from . import abi
from .library import decode


class Error(RuntimeError):
    """A job failed."""


class UsageError(Error, ValueError):
    """The options of a job are wrong."""


class Cancelled(Error):
    """The host stopped a job."""


class Calls:
    def __init__(self, warn: Callable[[str], None]) -> None:
        self.raised: Optional[BaseException] = None
        self.report = abi.Report(self.callback(abi.Warn, lambda text, _: warn(decode(text)), None))

    def callback(self, prototype: Any, function: Callable[..., Any], failure: Any) -> Any:
        """The library gets `failure` if the function raises an exception, or one did before."""
        def guarded(*arguments: Any) -> Any:
            try:
                if self.raised is None:
                    return function(*arguments)
            except BaseException as error:
                self.raised = error
                self.report.fault = abi.Fault.FAILURE
            return failure
        return prototype(guarded)

    def call(self, function: Callable[..., Any], *arguments: Any) -> Any:
        """Calls a function whose last argument is the report."""
        self.report.fault, self.report.message = abi.Fault.NONE, b""
        answer = function(*arguments, ctypes.byref(self.report))
        raised, self.raised = self.raised, None
        if raised is not None:
            raise raised
        if not answer and answer != b"":
            kind = UsageError if self.report.fault == abi.Fault.USAGE else Error
            raise kind(decode(self.report.message))
        return answer
