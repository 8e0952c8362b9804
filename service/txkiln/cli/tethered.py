"""Runs `txkiln` until its standard input closes, so that a killed test run leaves no server behind."""

import os
import signal
import threading

from txkiln.cli import main


def _stop_when_input_closes() -> None:
    while os.read(0, 1):
        pass
    os.kill(os.getpid(), signal.SIGTERM)


if __name__ == "__main__":
    threading.Thread(target=_stop_when_input_closes, daemon=True).start()
    main()
