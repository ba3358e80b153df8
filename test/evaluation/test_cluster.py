import os
import signal
import socket
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from ir_tracking.evaluation.cluster import attempt_there
from ir_tracking.evaluation.fingerprints import of_code
from ir_tracking.evaluation.plan import make_plan
from ir_tracking.evaluation.tracker_specs import parse_specs
from ir_tracking.runner.jobs import cluster


def test_a_worker_killed_midway_changes_no_score(evaluate, scores_in, plugins):
    distributed = pytest.importorskip("distributed", reason="Dask is an extra")

    def kill_a_busy_worker():
        deadline, starts = time.monotonic() + 60, plugins / "starts"
        try:
            while not (starts.exists() and len(starts.read_text().split()) > 2):
                assert time.monotonic() < deadline
                time.sleep(0.02)
            os.kill(int(starts.read_text().split()[2]), signal.SIGKILL)
        finally:
            (plugins / "hold").unlink()

    (plugins / "hold").touch()
    flags = ["--trackers", "waits,thermal", "--seeds", 2]
    options = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **options) as local, ThreadPoolExecutor() as pool:
        killer = pool.submit(kill_a_busy_worker)
        spread_out = evaluate(*flags, "--scheduler", local.scheduler_address)
        killer.result()
    assert len((plugins / "starts").read_text().split()) > 6  # one was begun twice
    assert scores_in(spread_out) == scores_in(evaluate(*flags, output="serial"))


def test_a_worker_with_other_files_or_other_code_is_not_believed(dataset):
    plan = make_plan(dataset / "late", parse_specs("ivt", {}))
    (job,), sizes = plan.jobs(), {"late": plan.cases["late"].sizes}
    with pytest.raises(cluster.ClusterError, match="another version of ir_tracking"):
        attempt_there({"ivt": "other code"}, sizes, job, print)
    (dataset / "late" / "img" / "8.png").unlink()
    assert "has other files" in attempt_there({"ivt": of_code(job.spec)}, sizes, job, print).message


def test_a_scheduler_that_is_not_there(evaluate, monkeypatch):
    pytest.importorskip("distributed", reason="Dask is an extra")
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.3)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        (line,) = evaluate("--scheduler", "tcp://{}:{}".format(*deaf.getsockname()), status=1)["err"].splitlines()
    assert "cannot reach a Dask scheduler at tcp://127.0.0.1" in line


def test_without_dask_the_command_that_installs_it_is_given(evaluate, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert "pip install 'dask[distributed]'" in evaluate("--scheduler", "unused", status=1)["err"]
