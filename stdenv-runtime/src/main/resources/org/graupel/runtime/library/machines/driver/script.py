"""Runs a test's script, with its machines and helpers in scope."""

from __future__ import annotations

import contextlib
import re
import time
import traceback
import unittest
from collections.abc import Iterator
from pathlib import Path

from machine import Machine, MachineError, retry
from reporting import Log, say

# A failed build shows only the end of its log, which must also hold the error.
_CONSOLE_LINES = 12


class Script:
    def __init__(self, file: Path, machines: list[Machine]) -> None:
        self._file = file
        self._machines = machines
        self._failed_subtests: list[str] = []
        self.names: dict[str, object] = {
            "Machine": Machine,
            "join_all": self.join_all,
            "log": Log(),
            "machines": machines,
            "retry": retry,
            "run_tests": self.run,
            "start_all": self.start_all,
            "subtest": self.subtest,
            "t": unittest.TestCase(),
            "test_script": self.run,
        }
        if len(machines) == 1:
            self.names["machine"] = machines[0]
        for machine in machines:
            self.names[re.sub(r"^[^A-Za-z_]|\W", "_", machine.name)] = machine

    def start_all(self) -> None:
        for machine in self._machines:
            machine.start()

    def join_all(self) -> None:
        for machine in self._machines:
            machine.wait_for_shutdown()

    def crash_all(self) -> None:
        for machine in self._machines:
            machine.crash()

    @contextlib.contextmanager
    def subtest(self, name: str) -> Iterator[None]:
        say(f"subtest: {name}")
        started = time.monotonic()
        self._failed_subtests = []
        try:
            yield
        except BaseException:
            self._failed_subtests.insert(0, name)
            raise
        say(f"(finished: subtest: {name}, in {time.monotonic() - started:.2f} seconds)")

    def run(self) -> None:
        exec(compile(self._file.read_text(encoding="utf-8"), str(self._file), "exec"), self.names)

    def report(self, error: BaseException) -> None:
        """Prints the end of the guests' logs, then the script's failing lines and the error."""
        concerned = [error.machine] if isinstance(error, MachineError) else self._machines
        for machine in concerned:
            if machine.console:
                say(f"The end of the log of {machine.name}:")
                for line in machine.console[-max(1, _CONSOLE_LINES // len(concerned)) :]:
                    say(f"  {line}")
        for frame in traceback.extract_tb(error.__traceback__):
            if frame.filename == str(self._file):
                say(f"At line {frame.lineno} of testScript: {frame.line}")
        for name in self._failed_subtests:
            say(f'In the subtest "{name}"')
        ours = type(error).__module__ in ("machine", "reporting")
        say(f"error: {error if ours else ''.join(traceback.format_exception_only(type(error), error)).strip()}")
