"""A Dask cluster of real processes on the loopback address, and an audit that runs on it."""

import json
import os
import subprocess
import sys
import time
from contextlib import ExitStack

from tests.support import ROOT

_SCHEDULER = """
import asyncio
from distributed import Scheduler
async def main():
    async with Scheduler(host="127.0.0.1", port=0, dashboard=False, dashboard_address="127.0.0.1:0",
                         scheduler_file="scheduler.json") as scheduler:
        await scheduler.finished()
asyncio.run(main())
"""
_WORKER = """
import asyncio, sys
from distributed import Worker
async def main():
    async with Worker(sys.argv[1], host="127.0.0.1", nthreads=1, dashboard=False,
                      dashboard_address="127.0.0.1:0", local_directory=".") as worker:
        await worker.finished()
asyncio.run(main())
"""
_WITHOUT_KCPROOF = "import sys; sys.modules['kcproof'] = None\n"


class LoopbackCluster(ExitStack):
    """Its scheduler cannot import kcproof. Every process that it starts ends with the block."""

    def __init__(self, folder):
        super().__init__()
        self.folder = folder

    def __enter__(self):
        self.scheduler = self._start(_WITHOUT_KCPROOF + _SCHEDULER)
        for _ in range(1200):
            try:
                self.address = json.loads((self.folder / "scheduler.json").read_text())["address"]
                return self
            except (OSError, ValueError):
                time.sleep(0.05)
        self.close()
        raise AssertionError("the scheduler did not start")

    def add_worker(self, *, kcproof=True):
        return self._start(_WORKER if kcproof else _WITHOUT_KCPROOF + _WORKER, self.address)

    def _start(self, script, *arguments):
        process = subprocess.Popen(
            [sys.executable, "-c", script, *arguments],
            cwd=self.folder,
            env=os.environ | {"PYTHONPATH": str(ROOT)},
            stderr=subprocess.DEVNULL,
        )
        self.callback(process.wait)
        self.callback(process.kill)
        return process
