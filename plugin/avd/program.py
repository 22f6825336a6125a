"""Finding the avd command and running it, with progress and cancelling."""
import re
import shutil
from typing import Callable, List

from processing.core.ProcessingConfig import ProcessingConfig
from qgis.core import QgsProcessingException, QgsProcessingFeedback
from qgis.PyQt.QtCore import QProcess

SETTING = "AVD_COMMAND"

HOW_TO_INSTALL = (
    "On Debian, install its package with 'apt install ./avd_*.deb'. From its source, run "
    "'./run build' and then 'cmake --install build'. If it is installed outside PATH, name the "
    "file under Settings > Options > Processing > Providers > avd.")

POLL_MILLISECONDS = 100
# How long a cancelled run may take to clear its files away. Killing it harms no destination.
GRACE_MILLISECONDS = 3000

# GDAL's bar, "0...10...20", has a tick for each 2.5%.
BAR = re.compile(r"(?:\d+|\.)*")
TICK = re.compile(r"\d+|\.")
PERCENT_PER_TICK = 2.5


def find() -> str:
    chosen = ProcessingConfig.getSetting(SETTING)
    path = shutil.which(chosen or "avd")
    if path is None:
        fault = (f"The setting for the avd command names {chosen}, which is not a program."
                 if chosen else "The avd command was not found on PATH.")
        raise QgsProcessingException(f"{fault} {HOW_TO_INSTALL}")
    return path


def percent(output: str) -> float:
    bar = BAR.match(output)
    return max(len(TICK.findall(bar[0] if bar else "")) - 1, 0) * PERCENT_PER_TICK


def follow(process: QProcess, feedback: QgsProcessingFeedback) -> str:
    """Waits for the process, ends it if the user cancels, and returns what it printed."""
    output = b""
    while process.state() != QProcess.ProcessState.NotRunning:
        if feedback.isCanceled():
            process.terminate()
            if not process.waitForFinished(GRACE_MILLISECONDS):
                process.kill()
        process.waitForReadyRead(POLL_MILLISECONDS)
        process.waitForFinished(1)
        output += bytes(process.readAllStandardOutput())
        feedback.setProgress(percent(output.decode(errors="replace")))
    return (output + bytes(process.readAllStandardOutput())).decode(errors="replace")


def run(path: str, arguments: List[str], reword: Callable[[str], str],
        feedback: QgsProcessingFeedback) -> bool:
    """False if the run was cancelled. `reword` puts a message in the words of the dialog."""
    process = QProcess()
    process.start(path, ["-progress", *arguments])
    if not process.waitForStarted():
        raise QgsProcessingException(f"{path} does not start: {process.errorString()}")
    output = follow(process, feedback)
    messages = bytes(process.readAllStandardError()).decode(errors="replace")
    failed = process.exitStatus() != QProcess.ExitStatus.NormalExit or process.exitCode() != 0
    if failed and feedback.isCanceled():
        return False

    warnings, _, error = re.sub(r"^See 'avd .*", "", messages, flags=re.M).partition("avd: error:")
    for warning in warnings.split("avd: warning:"):
        if warning.strip():
            feedback.pushWarning(reword(warning.strip()))
    if failed:
        raise QgsProcessingException(
            reword(error.strip()) or f"{path} ended abnormally, with status {process.exitCode()}")
    summary = output.partition("done.")[2].strip("\n")
    if summary:
        feedback.pushConsoleInfo(summary)
    return True
