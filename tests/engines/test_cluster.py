"""A cluster that fails says so in a line, and the work so far is kept."""

import logging

import pytest

from kcproof.engines import cluster as module
from kcproof.engines.journal import open_journal
from kcproof.engines.workers import open_workers
from kcproof.model.errors import InputError, UndecidedError
from kcproof.model.numbers import rational
from tests.engines.clusters import LoopbackCluster

pytest.importorskip("distributed")


def work(address, path, after_first=lambda: None):
    with open_journal(path) as journal, open_workers(scheduler=address) as workers:
        for k, value in enumerate(workers.map(rational, map(str, range(10**6)))):
            journal.add(f"{len(journal)}", f'["{value}"]')
            if k == 0:
                after_first()


def test_each_loss_is_one_true_line_and_keeps_the_journal(tmp_path, monkeypatch, caplog):
    path, kept = tmp_path / "resume", "; the work so far is kept in .*resume$"
    monkeypatch.setattr(logging.getLogger("distributed"), "propagate", True)

    def kill(process, limit):
        monkeypatch.setattr(module, limit, 0.5)
        process.kill()

    def start_worker(**options):
        monkeypatch.setattr(module, "JOIN_SECONDS", 120)
        return cluster.add_worker(**options)

    with LoopbackCluster(tmp_path) as cluster:
        worker = start_worker()
        with open_workers(scheduler=cluster.address) as workers:
            assert list(workers.map(rational, ["1/2", "3"])) == [rational("1/2"), 3]
            with pytest.raises(FileNotFoundError):  # a task's own error is no loss
                list(workers.map(open, [tmp_path / "absent"]))
        with pytest.raises(UndecidedError, match=f"^the Dask scheduler at .* has had no worker for .*{kept}"):
            work(cluster.address, path, lambda: kill(worker, "JOIN_SECONDS"))
        first = path.read_bytes()
        with pytest.raises(InputError, match="has no workers; start one"):
            work(cluster.address, path)

        worker = start_worker(kcproof=False)
        with pytest.raises(InputError, match=f"^a Dask worker has no kcproof; install kcproof .*{kept}"):
            work(cluster.address, path)
        assert path.read_bytes() == first
        worker.kill()
        worker.wait()

        start_worker()
        with pytest.raises(UndecidedError, match=f"^the Dask scheduler at .* was lost; .*{kept}"):
            work(cluster.address, path, lambda: kill(cluster.scheduler, "ANSWER_SECONDS"))
    assert path.read_bytes().startswith(first) and len(path.read_bytes()) > len(first)
    assert not [record for record in caplog.records if record.exc_info]


def test_a_worker_with_another_version_is_named():
    assert module._runner()(b"", "0.0") == (f"has kcproof {module.__version__}", None)
