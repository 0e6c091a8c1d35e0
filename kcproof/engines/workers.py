"""Where independent tasks run: in this process, in a pool of processes, or on a Dask cluster."""

import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeVar

from kcproof.model.errors import InputError, UndecidedError
from kcproof.model.flags import Phrase, mention

if TYPE_CHECKING:
    from concurrent.futures import Executor
    from multiprocessing.connection import Connection

    from kcproof.engines.cluster import Cluster

Task = TypeVar("Task")
Result = TypeVar("Result")

MAX_JOBS = 61 if os.name == "nt" else 1024


@dataclass(frozen=True)
class Workers:
    """`count` workers behind a pool of processes or a cluster; with neither, this process does the work."""

    executor: "Executor | Cluster | None" = None
    count: int = 1

    def map(self, function: Callable[[Task], Result], tasks: Iterable[Task]) -> Generator[Result, None, None]:
        """The results in the order of the tasks, of which only a few for each worker are drawn ahead.

        The function and the tasks must be picklable. Closing the iterator cancels what is pending.

        >>> list(Workers().map(abs, [-1, 2]))
        [1, 2]
        """
        if self.executor is None:
            yield from map(function, tasks)
            return
        from concurrent.futures import BrokenExecutor

        pending: deque[Any] = deque()
        try:
            for task in tasks:
                pending.append(self.executor.submit(function, task))
                if len(pending) >= 4 * self.count:
                    yield pending.popleft().result()
            while pending:
                yield pending.popleft().result()
        except BrokenExecutor:
            raise UndecidedError(
                "a worker process was lost, perhaps for lack of memory; run it again"
            ) from None
        finally:
            for future in pending:
                future.cancel()


ALONE = Workers()


@contextmanager
def open_workers(jobs: int = 1, scheduler: str | None = None) -> Iterator[Workers]:
    """This process, `jobs` new processes, or the workers of the Dask scheduler at an address.

    New processes import the main module, so a script needs its `if __name__ == "__main__":`.
    """
    if not 1 <= jobs <= MAX_JOBS:
        raise InputError(mention("--jobs") + f" is {jobs}; it must be from 1 to {MAX_JOBS}")
    if scheduler is not None and jobs > 1:
        raise InputError(
            Phrase("give {--jobs} or {--scheduler}, not both: a cluster has its own number of workers")
        )
    if scheduler is not None:
        from kcproof.engines.cluster import open_cluster

        with open_cluster(scheduler) as cluster:
            yield Workers(cluster, cluster.threads)
    elif jobs == 1:
        yield Workers()
    else:
        with _processes(jobs) as workers:
            yield workers


@contextmanager
def _processes(jobs: int) -> Iterator[Workers]:
    import multiprocessing
    from concurrent.futures import ProcessPoolExecutor

    context = multiprocessing.get_context("spawn")  # a fork would copy the LP solver's locks
    lifeline, held = context.Pipe(duplex=False)
    pool = ProcessPoolExecutor(jobs, context, initializer=_follow_parent, initargs=(lifeline,))
    try:
        yield Workers(pool, jobs)
    except BaseException:
        held.close()  # do not wait for the tasks under way
        raise
    finally:
        pool.shutdown(cancel_futures=True)
        held.close()
        lifeline.close()


def _follow_parent(lifeline: "Connection") -> None:
    """Leave Ctrl-C to the parent, and end as soon as it lets go of the lifeline or dies."""

    def wait() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv_bytes()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=wait, daemon=True).start()
