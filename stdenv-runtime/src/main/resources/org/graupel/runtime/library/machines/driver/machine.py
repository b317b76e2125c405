"""A guest, with the methods that NixOS's test scripts use."""

from __future__ import annotations

import re
import shutil
import subprocess
import tempfile
import time
from pathlib import Path, PurePosixPath
from shlex import quote
from typing import Callable

from qemu import Hardware, Qemu
from reporting import TestError, say

_LIMIT = 900


def retry(attempt: Callable[[bool], bool], timeout: float = _LIMIT, what: str = "the action") -> None:
    """Calls `attempt` until it gives true. Its argument tells whether this is the last call."""
    deadline = time.monotonic() + timeout
    pause = 0.1
    while time.monotonic() < deadline:
        if attempt(False):
            return
        time.sleep(pause)
        pause = min(1.0, pause * 2)
    if not attempt(True):
        raise TestError(f"{what} timed out after {timeout} seconds")


class Machine:
    def __init__(self, name: str, hardware: Hardware, output: Path) -> None:
        self.name = name
        self.console: list[str] = []
        self._hardware = hardware
        self._output = output
        self._qemu: Qemu | None = None
        self._console_searched = 0

    def __repr__(self) -> str:
        return f"<Machine '{self.name}'>"

    def log(self, message: object) -> None:
        say(f"{self.name}: {message}")

    # Starting and stopping

    def start(self) -> None:
        self._running()

    def _running(self) -> Qemu:
        if self._qemu is None:
            self.log("starting")
            self._qemu = Qemu(self._hardware, self._on_console_line)
        return self._qemu

    def _on_console_line(self, line: str) -> None:
        self.console.append(line)
        say(f"{self.name} # {line}")

    def is_up(self) -> bool:
        return self._qemu is not None and self._qemu.is_running()

    def shutdown(self) -> None:
        if self.is_up():
            self.log("shutting down")
            self._running().send("systemctl poweroff", None)
        self.wait_for_shutdown()

    def wait_for_shutdown(self) -> None:
        if self._qemu:
            self._qemu.wait()
            self._qemu = None

    def crash(self) -> None:
        """Cuts the power. The disk keeps what the guest had written to it."""
        if self._qemu:
            self._qemu.kill()
            self._qemu = None

    def reboot(self) -> None:
        self.shutdown()
        self.start()

    def block(self) -> None:
        """Unplugs the network cable."""
        self._hardware.port.connected = False

    def unblock(self) -> None:
        self._hardware.port.connected = True

    # Commands

    def execute(
        self, command: str, check_return: bool = True, check_output: bool = True, timeout: float | None = _LIMIT
    ) -> tuple[int, str]:
        """Gives the exit status and standard output of a Bash command, run with `set -euo pipefail`."""
        try:
            if check_output and check_return:
                return self._running().run(command, timeout)
            if check_output:
                return -1, self._running().run(command, timeout)[1]
            self._running().run(f"({command}\n) >/dev/console &", timeout)
        except TestError as error:
            # A command that is not checked may well be one that stops the machine.
            if check_output and check_return:
                raise self._error(f"command `{command}` failed: {error}") from None
        return -1, ""

    def _error(self, message: str) -> MachineError:
        return MachineError(self, message)

    def succeed(self, *commands: str, timeout: float | None = None) -> str:
        return "".join(self._expect(True, command, timeout) for command in commands)

    def fail(self, *commands: str, timeout: float | None = None) -> str:
        return "".join(self._expect(False, command, timeout) for command in commands)

    def _expect(self, success: bool, command: str, timeout: float | None) -> str:
        self.log(f"must {'succeed' if success else 'fail'}: {command}")
        status, output = self.execute(command, timeout=timeout)
        if (status == 0) != success:
            self.log(f"output: {output}")
            outcome = f"failed (exit code {status})" if success else "unexpectedly succeeded"
            raise self._error(f"command `{command}` {outcome}")
        return output

    def sleep(self, seconds: float) -> None:
        self.succeed(f"sleep {float(seconds)}")

    # Waiting

    def _wait(self, what: str, attempt: Callable[[], bool], timeout: float) -> None:
        self.log(f"waiting for {what}")
        try:
            retry(lambda _: attempt(), timeout, f"waiting for {what}")
        except MachineError:
            raise
        except TestError as error:
            raise self._error(str(error)) from None

    def _until(self, success: bool, command: str, timeout: float, what: str) -> str:
        output = ""

        def attempt() -> bool:
            nonlocal output
            status, output = self.execute(command, timeout=timeout)
            return (status == 0) == success

        self._wait(what, attempt, timeout)
        return output

    def wait_until_succeeds(self, command: str, timeout: float = _LIMIT) -> str:
        return self._until(True, command, timeout, f"success of `{command}`")

    def wait_until_fails(self, command: str, timeout: float = _LIMIT) -> str:
        return self._until(False, command, timeout, f"failure of `{command}`")

    def wait_for_file(self, filename: str, timeout: float = _LIMIT) -> None:
        self._until(True, f"test -e {quote(str(filename))}", timeout, f"the file {filename}")

    def wait_for_open_unix_socket(self, addr: str, timeout: float = _LIMIT) -> None:
        self._until(True, f"test -S {quote(addr)}", timeout, f"the socket {addr}")

    def wait_for_open_port(self, port: int, addr: str = "localhost", timeout: float = _LIMIT) -> None:
        self._until(True, _connect(addr, port), timeout, f"TCP port {port} on {addr}")

    def wait_for_closed_port(self, port: int, addr: str = "localhost", timeout: float = _LIMIT) -> None:
        self._until(False, _connect(addr, port), timeout, f"TCP port {port} on {addr} to close")

    def get_console_log(self) -> str:
        return "\n".join(self.console)

    def wait_for_console_text(self, regex: str, timeout: float | None = None) -> None:
        def attempt() -> bool:
            lines = self.console[self._console_searched :]
            text = "\n".join(lines)
            found = re.search(regex, text)
            if found:
                self._console_searched += text.count("\n", 0, found.end()) + 1
            return found is not None

        self.start()
        self._wait(f"{regex} on the console", attempt, timeout or _LIMIT)

    # systemd

    def systemctl(self, q: str, user: str | None = None) -> tuple[int, str]:
        if user is not None:
            raise self._error("the bundled guests run no services for users; the real Nixpkgs does")
        return self.execute(f"systemctl {q}")

    def start_job(self, jobname: str, user: str | None = None) -> tuple[int, str]:
        return self.systemctl(f"start {quote(jobname)}", user)

    def stop_job(self, jobname: str, user: str | None = None) -> tuple[int, str]:
        return self.systemctl(f"stop {quote(jobname)}", user)

    def _show(self, unit: str, user: str | None, options: str = "") -> dict[str, str]:
        status, output = self.systemctl(f"show {options} -- {quote(unit)}", user)
        if status != 0:
            raise self._error(f'`systemctl show` failed for the unit "{unit}" (exit code {status})')
        return {key: value for key, _, value in (line.partition("=") for line in output.splitlines())}

    def get_unit_info(self, unit: str, user: str | None = None) -> dict[str, str]:
        return self._show(unit, user)

    def get_unit_property(self, unit: str, property: str, user: str | None = None) -> str:
        return self._show(unit, user, f"--property {quote(property)}").get(property, "")

    def require_unit_state(self, unit: str, require_state: str = "active") -> None:
        state = self.get_unit_property(unit, "ActiveState")
        if state != require_state:
            raise self._error(f'the unit "{unit}" is {state}, not {require_state}')

    def wait_for_unit(self, unit: str, user: str | None = None, timeout: float = _LIMIT) -> None:
        def state() -> str:
            return self.get_unit_property(unit, "ActiveState", user)

        def attempt() -> bool:
            now = state()
            if now == "failed":
                raise self._error(f'unit "{unit}" reached state "failed"')
            # The state is read again, since the last job may have ended in between.
            if now == "inactive" and not self.systemctl("list-jobs --no-legend")[1] and state() == "inactive":
                raise self._error(f'unit "{unit}" is inactive and there are no pending jobs')
            return now == "active"

        self._wait(f"unit {unit}", attempt, timeout)

    # Files

    def copy_from_host(self, source: str, target: str) -> None:
        with tempfile.TemporaryDirectory(dir=self._hardware.shared) as folder:
            copy = Path(folder, Path(source).name)
            subprocess.run(["/bin/cp", "-RH", "--", source, copy], check=True)
            subprocess.run(["/bin/chmod", "-R", "u+w", copy], check=True)
            parent = quote(str(PurePosixPath(target).parent))
            self.succeed(f"mkdir -p -- {parent} && cp -R -- {self._in_guest(copy)} {quote(str(target))}")

    copy_from_host_via_shell = copy_from_host

    def copy_from_machine(self, source: str, target_dir: str = "") -> None:
        """Copies a file or folder into the test's output, or a folder of it."""
        destination = self._output / target_dir
        destination.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=self._hardware.shared) as folder:
            self.succeed(f"cp -RH -- {quote(str(source))} {self._in_guest(Path(folder))}")
            mode = destination.stat().st_mode
            shutil.copytree(folder, destination, symlinks=True, dirs_exist_ok=True)
            destination.chmod(mode)

    copy_from_vm = copy_from_machine

    def _in_guest(self, shared: Path) -> str:
        return quote(f"/tmp/shared/{shared.relative_to(self._hardware.shared)}")


class MachineError(TestError):
    def __init__(self, machine: Machine, message: str) -> None:
        super().__init__(f"{machine.name}: {message}")
        self.machine = machine


def _connect(address: str, port: int) -> str:
    return f"exec 2>/dev/null 3<>{quote(f'/dev/tcp/{address}/{int(port)}')}"
