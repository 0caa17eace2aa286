#!/usr/bin/env python3
"""A controller that obeys OnlineBci.Commands and stops by itself when they cease. Needs pylsl."""
import signal
import sys
import time

import pylsl

DEAD_MAN_SECONDS = 0.25


def drive(command: str) -> None:
    """Replace this with your motors. Treat any command that you do not know as stop."""
    print(command, flush=True)


def next_command(inlet: pylsl.StreamInlet) -> str:
    """Stop unless a fresh command comes in time. A daemon that was killed cannot say stop, and a backlog is no command."""
    try:
        sample, stamp = inlet.pull_sample(timeout=DEAD_MAN_SECONDS)
        if sample is not None and pylsl.local_clock() - (stamp + inlet.time_correction(timeout=0.0)) < DEAD_MAN_SECONDS:
            return str(sample[0])
    except RuntimeError:  # pylsl's errors: the stream is lost, or its clock is not measured yet.
        time.sleep(0.01)
    return "stop"


def main() -> None:
    # Left to themselves these would end the program without the last stop.
    for name in ("SIGTERM", "SIGHUP"):
        signal.signal(getattr(signal, name, signal.SIGTERM), lambda *_: sys.exit())
    drive(current := "stop")
    try:
        # Anyone on the network can publish under this name; see docs/safety.md. The inlet reconnects after a restart.
        while not (streams := pylsl.resolve_byprop("name", "OnlineBci.Commands", timeout=1.0)):
            pass
        inlet = pylsl.StreamInlet(streams[0], max_buflen=1)
        while True:
            if (command := next_command(inlet)) != current:
                drive(current := command)
    finally:
        drive("stop")


if __name__ == "__main__":
    main()
