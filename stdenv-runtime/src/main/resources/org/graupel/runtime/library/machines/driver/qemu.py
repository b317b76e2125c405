"""One run of a guest: the QEMU process, its console and its root shell."""

from __future__ import annotations

import base64
import dataclasses
import socket
import subprocess
import threading
from pathlib import Path
from typing import Callable

from reporting import TestError
from switch import Port, address_of

_DISK_BYTES = 4 << 30
_BOOT_SECONDS = 900
# How much longer than a command's own limit its answer may take.
_GRACE_SECONDS = 30


@dataclasses.dataclass(frozen=True)
class Hardware:
    """What stays the same from one start of a guest to the next."""

    qemu: str
    mke2fs: str
    store: str
    boot: str
    system: str
    number: int
    cores: int
    memory: int
    disk: Path
    shared: Path
    port: Port

    def format_disk(self) -> None:
        with self.disk.open("wb") as file:
            file.truncate(_DISK_BYTES)
        # The sandbox has no mke2fs.conf, so the features are named.
        features = "has_journal,extent,dir_index,filetype,sparse_super,large_file,uninit_bg"
        options = ["-q", "-b", "4096", "-O", features, "-E", "lazy_itable_init,lazy_journal_init"]
        subprocess.run([self.mke2fs, *options, str(self.disk)], check=True)

    def command(self, shell: int) -> list[str]:
        def quoted(path: object) -> str:
            return str(path).replace(",", ",,")

        def share(tag: str, path: object, options: str = "") -> list[str]:
            model = "security_model=none,multidevs=remap"
            return ["-virtfs", f"local,mount_tag={tag},path={quoted(path)},{model}{options}"]

        kernel = "console=ttyS0 loglevel=4 panic=-1 mitigations=off no_timer_check cryptomgr.notests"
        options = {
            "-machine": "pc,accel=kvm:tcg" if _has_kvm() else "pc,accel=tcg",
            "-cpu": "max,la57=off",
            "-m": str(self.memory),
            "-smp": str(self.cores),
            "-display": "none",
            "-serial": "stdio",
            "-kernel": f"{self.boot}/kernel",
            "-initrd": f"{self.boot}/initrd",
            "-append": f"{kernel} system={self.system} store={self.store}",
            "-drive": f"file={quoted(self.disk)},format=raw,if=virtio,cache=unsafe",
            "-chardev": f"socket,id=shell,fd={shell}",
            "-netdev": f"socket,id=switch,fd={self.port.guests.fileno()}",
        }
        devices = [
            "virtio-rng-pci",
            "virtio-serial-pci",
            "virtserialport,chardev=shell",
            f"virtio-net-pci,netdev=switch,romfile=,mac={address_of(self.number).hex(':')}",
        ]
        return [
            # QEMU dies with the driver, however that ends.
            *["/usr/bin/setpriv", "--pdeathsig", "KILL"],
            *[self.qemu, "-nodefaults", "-no-user-config", "-no-reboot"],
            *(word for option in options.items() for word in option),
            *(word for device in devices for word in ("-device", device)),
            *share("usr", "/usr", ",readonly=on"),
            *share("store", self.store, ",readonly=on"),
            *share("shared", self.shared),
        ]


def _has_kvm() -> bool:
    try:
        Path("/dev/kvm").open("r+b", buffering=0).close()
        # Some clouds offer a KVM in software, on which an ordinary kernel hangs.
        return not {"vmx", "svm"}.isdisjoint(Path("/proc/cpuinfo").read_text().split())
    except OSError:
        return False


class Qemu:
    def __init__(self, hardware: Hardware, on_console_line: Callable[[str], None]) -> None:
        if not hardware.disk.exists():
            hardware.format_disk()
        self._shell, theirs = socket.socketpair()
        self._answers = self._shell.makefile("rb")
        self._ready = False
        with theirs:
            self._process = subprocess.Popen(
                hardware.command(theirs.fileno()),
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                pass_fds=(theirs.fileno(), hardware.port.guests.fileno()),
                # Ctrl-C in the interactive driver must not reach the guests.
                start_new_session=True,
            )
        self._console = threading.Thread(target=self._read, args=(on_console_line,), daemon=True)
        self._console.start()

    def _read(self, on_line: Callable[[str], None]) -> None:
        for line in self._process.stdout or ():
            text = line.decode(errors="replace").strip()
            if text:
                on_line(text)

    def is_running(self) -> bool:
        return self._process.poll() is None

    def send(self, command: str, timeout: float | None) -> None:
        if "\0" in command:
            raise TestError("a command cannot hold a NUL")
        if not self._ready:
            self._answer(_BOOT_SECONDS)
            self._ready = True
        try:
            self._shell.sendall(f"{timeout or 0}\0{command}\0".encode())
        except OSError:
            raise TestError("the machine has stopped") from None

    def run(self, command: str, timeout: float | None) -> tuple[int, str]:
        self.send(command, timeout)
        output, _, status = self._answer(timeout + _GRACE_SECONDS if timeout else None).partition(b" ")
        return int(status), base64.b64decode(output).decode(errors="replace")

    def _answer(self, seconds: float | None) -> bytes:
        self._shell.settimeout(seconds)
        try:
            line = self._answers.readline()
        except socket.timeout:
            self.kill()
            advice = "a command that stays in the background must close its standard output"
            raise TestError(f"no answer in {seconds} seconds; {advice}") from None
        except OSError:
            line = b""
        if not line.endswith(b"\n"):
            self.kill()
            raise TestError("the machine has stopped")
        return line

    def wait(self) -> None:
        self._process.wait()
        self._console.join()
        for stream in (self._answers, self._shell, self._process.stdin, self._process.stdout):
            if stream:
                stream.close()

    def kill(self) -> None:
        self._process.kill()
        self.wait()
