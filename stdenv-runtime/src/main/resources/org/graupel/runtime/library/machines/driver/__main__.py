"""The driver of a machine test. Its first argument is the test's plan, which Nix writes as JSON."""

from __future__ import annotations

import argparse
import code
import contextlib
import json
import signal
import sys
import tempfile
from pathlib import Path
from typing import Any

from machine import Machine
from qemu import Hardware
from reporting import TimeLimit, say
from script import Script
from switch import Switch


def machines_of(plan: dict[str, Any], state: Path, output: Path) -> list[Machine]:
    shared = state / "shared"
    shared.mkdir()
    switch = Switch([node["number"] for node in plan["nodes"].values()])
    return [
        Machine(
            name,
            Hardware(
                qemu=plan["qemu"],
                mke2fs=plan["mke2fs"],
                store=plan["store"],
                boot=node["boot"],
                system=node["toplevel"],
                number=node["number"],
                cores=node["cores"],
                memory=node["memorySize"],
                disk=state / f"disk-{node['number']}",
                shared=shared,
                port=switch.port(node["number"]),
            ),
            output,
        )
        for name, node in plan["nodes"].items()
    ]


def interact(script: Script) -> None:
    with contextlib.suppress(ImportError):
        import readline
        import rlcompleter

        readline.set_completer(rlcompleter.Completer(script.names).complete)
        readline.parse_and_bind("tab: complete")
    banner = f"test_script() runs the test. In scope: {', '.join(sorted(script.names))}"
    code.interact(banner, local=script.names, exitmsg="")


def run(script: Script, seconds: int) -> int:
    def expire(*_: object) -> None:
        raise TimeLimit(f"the test timed out after {seconds} seconds (globalTimeout)")

    signal.signal(signal.SIGALRM, expire)
    signal.alarm(seconds)
    try:
        script.run()
    except (Exception, TimeLimit) as error:
        return fail(script, error)
    finally:
        signal.alarm(0)
    say("The test passed.")
    return 0


def fail(script: Script, error: BaseException) -> int:
    # Or a guest's later lines would follow the error.
    script.crash_all()
    script.report(error)
    return 1


def main() -> int:
    parser = argparse.ArgumentParser(prog="nixos-test-driver")
    parser.add_argument("plan", type=Path, help=argparse.SUPPRESS)
    parser.add_argument("--interactive", action=argparse.BooleanOptionalAction, help="open a Python prompt")
    parser.add_argument("-o", "--output-directory", type=Path, default=Path(), help="where copied files go")
    arguments = parser.parse_args()
    plan = json.loads(arguments.plan.read_text(encoding="utf-8"))

    signal.signal(signal.SIGTERM, lambda *_: sys.exit(143))
    with tempfile.TemporaryDirectory(prefix="machines-") as state:
        machines = machines_of(plan, Path(state), arguments.output_directory.resolve())
        script = Script(Path(plan["script"]), machines)
        try:
            if not arguments.interactive:
                return run(script, plan["timeout"])
            interact(script)
            return 0
        finally:
            script.crash_all()


if __name__ == "__main__":
    sys.exit(main())
