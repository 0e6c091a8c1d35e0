"""Interrupting a user's function when its time is up."""

import ctypes
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

_AGAIN = 0.25  # seconds until the next interruption, for code that swallows one


class OutOfTime(BaseException):
    """Raised in a function whose time is up. It is no `Exception`, so the function does not catch it."""


@contextmanager
def time_limit(seconds: float | None) -> Iterator[None]:
    """Raise OutOfTime in the block after so many seconds. One long call into compiled code ends first."""
    if seconds is None:
        yield
    elif hasattr(signal, "setitimer") and threading.current_thread() is threading.main_thread():
        with _by_signal(min(seconds, 1e8)):
            yield
    else:
        with _by_thread(min(seconds, threading.TIMEOUT_MAX)):
            yield


@contextmanager
def _by_signal(seconds: float) -> Iterator[None]:
    def interrupt(*_: object) -> None:
        if running:
            raise OutOfTime

    start, running = time.monotonic(), False
    left, interval = signal.setitimer(signal.ITIMER_REAL, 0)  # a timer of the caller's, such as pytest's
    handler = signal.signal(signal.SIGALRM, interrupt)
    try:
        signal.setitimer(signal.ITIMER_REAL, seconds, _AGAIN)
        running = True
        yield
    finally:
        running = False
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, signal.SIG_DFL if handler is None else handler)
        if left:
            signal.setitimer(signal.ITIMER_REAL, max(left - (time.monotonic() - start), 1e-3), interval)


@contextmanager
def _by_thread(seconds: float) -> Iterator[None]:
    """On Windows, and on a Dask worker."""
    target, ended, lock = ctypes.c_ulong(threading.get_ident()), threading.Event(), threading.Lock()
    throw = ctypes.pythonapi.PyThreadState_SetAsyncExc

    def watch() -> None:
        wait = seconds
        while not ended.wait(wait):
            with lock:
                if not ended.is_set():
                    throw(target, ctypes.py_object(OutOfTime))
            wait = _AGAIN

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield
    finally:
        try:
            with lock:
                ended.set()
        finally:
            ended.set()  # also if the exception arrived just there
