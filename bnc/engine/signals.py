"""Ctrl-C and SIGTERM as a request to stop, which the outermost piece of work owns."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager


class Interruption:
    """A signal handler that only remembers that it was called."""

    def __init__(self) -> None:
        self.requested = False

    def __call__(self, *_: object) -> None:
        self.requested = True


@contextmanager
def holding_signals() -> Iterator[Interruption]:
    """Within the block a signal raises nothing. The old handlers are restored afterwards.

    A block within another shares that one's `Interruption`, so a signal between two searches stops the second.
    """
    if threading.current_thread() is not threading.main_thread():
        yield Interruption()
        return
    if isinstance(outer := signal.getsignal(signal.SIGINT), Interruption):
        yield outer
        return
    interruption = Interruption()
    previous = {number: signal.signal(number, interruption) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield interruption
    finally:
        for number, handler in previous.items():
            signal.signal(number, signal.SIG_DFL if handler is None else handler)
