"""An Ethernet switch between the guests, which needs no privileges and no other program."""

from __future__ import annotations

import contextlib
import socket
import threading

_LARGEST_FRAME = 65536


def address_of(number: int) -> bytes:
    return bytes([0x52, 0x54, 0x00, 0x12, 0x01, number])


class Port:
    """A cable to one guest, which carries one frame in each datagram."""

    def __init__(self) -> None:
        self.ours, self.guests = socket.socketpair(socket.AF_UNIX, socket.SOCK_DGRAM)
        self.connected = True

    def deliver(self, frame: bytes) -> None:
        # Like a real switch, it drops what a slow or stopped guest does not take.
        if self.connected:
            with contextlib.suppress(OSError):
                self.ours.send(frame, socket.MSG_DONTWAIT)


class Switch:
    def __init__(self, numbers: list[int]) -> None:
        self._ports = {address_of(number): Port() for number in numbers}
        for port in self._ports.values():
            threading.Thread(target=self._forward, args=(port,), daemon=True).start()

    def port(self, number: int) -> Port:
        return self._ports[address_of(number)]

    def _forward(self, source: Port) -> None:
        while True:
            frame = source.ours.recv(_LARGEST_FRAME)
            known = self._ports.get(frame[:6])
            for port in [known] if known else self._ports.values():
                if source.connected and port is not source:
                    port.deliver(frame)
