"""The test's log, and its errors."""

import sys
import threading

_lock = threading.Lock()


class TestError(Exception):
    """Something that the test asked of a machine did not hold."""


class TimeLimit(BaseException):
    """The whole test has run too long. No `except Exception` in the script catches it."""


def say(text: str) -> None:
    """Writes a line whole, whichever thread calls."""
    with _lock:
        sys.stderr.write(text + "\n")
        sys.stderr.flush()


class Log:
    """The script's `log`."""

    def log(self, message: object) -> None:
        say(str(message))

    info = warning = error = log
