"""Tasks on a Dask cluster, which may lose its workers or its scheduler, or lack kcproof.

Dask itself waits for ever for a new worker. Here every wait also watches the cluster.
"""

import asyncio
import logging
import time
from collections.abc import Callable, Iterator
from concurrent.futures import wait
from contextlib import contextmanager, suppress
from typing import Any

from kcproof import __version__
from kcproof.model.errors import InputError, UndecidedError
from kcproof.model.flags import Phrase

ANSWER_SECONDS = 10.0
"""The time allowed for the scheduler to answer."""

JOIN_SECONDS = 10.0
"""The time allowed for a first worker to join, or for one to replace the last."""

_POLL = 0.5
_LOGGERS = ("distributed.client", "distributed.batched", "distributed.core", "distributed.utils")


class Cluster:
    """A connection to a Dask scheduler. `threads` is how many tasks it could run at once on connecting."""

    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address
        self._deserted_since: float | None = None
        self._run = _runner()
        self.threads = 0

    def submit(self, function: Callable[[Any], Any], task: Any) -> "_Job":
        """Start `function(task)`. It travels as bytes, so the scheduler needs no kcproof."""
        from distributed.protocol.pickle import dumps

        payload = dumps((function, task))
        try:
            return _Job(self, self._client.submit(self._run, payload, __version__, pure=False))
        except Exception:  # Dask has no one class for a closed connection
            self.count_threads()
            raise

    def count_threads(self) -> int:
        """The threads of all workers, as the scheduler counts them now."""
        try:
            counts = self._client.sync(self._client.scheduler.ncores, callback_timeout=ANSWER_SECONDS)
        except Exception:
            raise self.lost("the Dask scheduler at {} was lost") from None
        return sum(counts.values())

    def watch(self) -> None:
        """Raise if the scheduler is gone, or has had no worker for too long."""
        if self.count_threads():
            self._deserted_since = None
        elif self._deserted_since is None:
            self._deserted_since = time.monotonic()
        elif time.monotonic() - self._deserted_since > JOIN_SECONDS:
            raise self.lost(
                f"the Dask scheduler at {{}} has had no worker for {JOIN_SECONDS:g} s", "start one"
            )

    def lost(self, what: str, remedy: str = "restart it") -> UndecidedError:
        """The error for a lost scheduler or worker. `{}` in `what` stands for the address."""
        return UndecidedError(f"{what.format(repr(self._address))}; {remedy}, and run this again")


class _Job:
    def __init__(self, cluster: Cluster, future: Any) -> None:
        self._cluster, self._future = cluster, future

    def result(self) -> Any:
        from distributed import KilledWorker

        client = self._future.client
        # One fetch outlasts all the polls: each that timed out would leave a task to log its failure.
        fetch = asyncio.run_coroutine_threadsafe(
            client.gather(self._future, asynchronous=True), client.loop.asyncio_loop
        )
        while not wait([fetch], _POLL).done:
            self._cluster.watch()
        try:
            fault, value = fetch.result()
        except KilledWorker:
            raise UndecidedError(
                "one task ended several Dask workers, perhaps for lack of memory; run it again"
            ) from None
        except Exception:
            if self._future.status == "error":  # the task's own
                raise
            self._cluster.watch()
            raise self._cluster.lost("the Dask scheduler at {} dropped a task", "check it") from None
        if fault:
            raise InputError(f"a Dask worker {fault}; install kcproof {__version__} on every worker")
        return value

    def cancel(self) -> None:
        self._future.release()  # unlike `cancel`, this does not wait for the scheduler


def _runner() -> Callable[[bytes, str], tuple[str | None, Any]]:
    """The function that a worker runs. It is local, so it is sent whole, and runs even without kcproof."""

    def run(payload: bytes, version: str) -> tuple[str | None, Any]:
        import pickle

        try:
            import kcproof

            found = getattr(kcproof, "__version__", None)
            if found != version:
                return f"has kcproof {found}" if found else "has no kcproof", None
            function, task = pickle.loads(payload)
            return None, function(task)
        except ModuleNotFoundError as error:
            if error.name not in ("kcproof", "flint", "highspy", "numpy", "sympy", "networkx", "hypothesis"):
                raise
            return f"has no {error.name}", None

    return run


@contextmanager
def open_cluster(address: str) -> Iterator[Cluster]:
    """The cluster of the scheduler at an address, once it has a worker."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            Phrase("{--scheduler} needs Dask; install it with `pip install 'kcproof[dask]'`")
        ) from None
    if not address.strip():
        raise InputError(Phrase("{--scheduler} needs an address, such as tcp://HOST:8786"))
    with _quiet_logs():
        try:
            client = Client(address, timeout=ANSWER_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"cannot reach a Dask scheduler at {address!r}: {error}") from None
        try:
            cluster, start = Cluster(client, address), time.monotonic()
            while not (threads := cluster.count_threads()):
                if time.monotonic() - start > JOIN_SECONDS:
                    raise InputError(
                        f"the Dask scheduler at {address!r} has no workers; start one with `dask worker`"
                    )
                time.sleep(_POLL / 5)
            cluster.threads = threads
            yield cluster
        finally:
            with suppress(Exception):  # the work is done, or its failure is on its way to the user
                client.close(timeout=ANSWER_SECONDS / 2)


@contextmanager
def _quiet_logs() -> Iterator[None]:
    """Silence Dask's client, which logs a traceback for each failure that we report in one line."""
    loggers = [logging.getLogger(name) for name in _LOGGERS]
    levels = [logger.level for logger in loggers]
    for logger in loggers:
        logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for logger, level in zip(loggers, levels):
            logger.setLevel(level)
