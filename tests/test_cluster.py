"""On a real cluster of worker processes on the loopback interface."""

import os
import signal
import socket
import subprocess
import sys
import threading
import time

import pytest

import ecrec
from ecrec import cluster
from ecrec.sweep.agenda import Agenda
from test_store import HARD, mine, query, running, same_answers, wait_for

dask = pytest.importorskip("dask")
distributed = pytest.importorskip("distributed")

LOCAL = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 100}
LOCAL |= {"scheduler_kwargs": {"dashboard": False}}


@pytest.fixture(scope="module")
def client():
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **LOCAL) as workers,
        distributed.Client(workers, set_as_default=False) as client,
    ):
        yield client


@pytest.fixture
def kill_a_worker(client):
    """Kills one of the processes that the cluster started; its nanny then starts another."""
    client.wait_for_workers(2)
    (address, victim), killed = client.run(os.getpid).popitem(), []

    def kill():
        if not killed:
            os.kill(victim, signal.SIGKILL)
            killed.append(victim)

    yield kill
    assert killed
    while address in client.nthreads():
        time.sleep(0.05)
    client.wait_for_workers(2, timeout=120)


def test_a_table_outlives_a_worker_and_equals_the_local_one(
    client, kill_a_worker, monkeypatch, tmp_path
):
    finish, values = Agenda.finish, [*range(1, 200), "bad", "7/2"]

    def finish_and_kill(agenda, *arguments):
        if len(agenda) < 150:
            kill_a_worker()
        finish(agenda, *arguments)

    with monkeypatch.context() as patch:
        patch.setattr(Agenda, "finish", finish_and_kill)
        spread = ecrec.table("knight", values, client=client, store=tmp_path / "s")
    same_answers(spread, ecrec.table("knight", values))
    assert query(tmp_path / "s", "SELECT count(*) FROM results") == [(200,)]


def test_a_users_module_need_not_be_on_the_workers(client, tmp_path, monkeypatch):
    source = "def four(): return 4\ndef x(N, u): return -four()*N/u\n"
    (tmp_path / "my_puzzle.py").write_text(source)
    monkeypatch.syspath_prepend(tmp_path)
    import my_puzzle

    recover = {"x": my_puzzle.x, "y": "(N - x)/2 - v/(2*u)", "z": "N - x - y"}
    spread = ecrec.table(mine(recover=recover), range(5, 12), client=client, budget=600)
    same_answers(spread, ecrec.table(mine(), range(5, 12)))


def test_shards_outlive_a_worker_and_give_the_local_point(client, kill_a_worker, monkeypatch):
    outcome, outcomes = cluster.Cluster.outcome, []

    def spied(self, future):
        outcomes.append(outcome(self, future))
        kill_a_worker()
        return outcomes[-1]

    monkeypatch.setattr(cluster.Cluster, "outcome", spied)
    question = "altitude_base", 317
    shared = ecrec.solve(*question, client=client, timeout=None, **HARD)
    assert [] in outcomes
    assert any(outcomes), "a worker names the job that has the point"
    assert shared == ecrec.solve(*question, timeout=None, **HARD)


def test_ctrl_c_frees_the_workers(client, request):
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, handler))

    def count_rows():
        from ecrec.sweep import workers

        return len(workers._RUNNING)

    def interrupt():
        while not any(client.run(count_rows).values()):
            time.sleep(0.05)
        signal.raise_signal(signal.SIGINT)

    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        ecrec.table("altitude_base", [947, 887], client=client, timeout=120, **HARD)
    for _ in range(600):
        if not any(client.run(count_rows).values()):
            return
        time.sleep(0.05)
    pytest.fail("the workers are still searching")


def test_a_row_on_a_worker_saves_its_marks_as_it_goes(client, tmp_path):
    path, address = tmp_path / "work.db", client.scheduler.address
    code = f"""
import signal
signal.signal(signal.SIGINT, signal.default_int_handler)
ecrec.table('altitude_base', [947], store={str(path)!r}, client={address!r}, timeout=600, **{HARD})
"""
    with running(code) as process:
        wait_for(path, "SELECT count(*) FROM marks", 1, process)
        process.send_signal(signal.SIGINT)
        process.wait()
    assert query(path, "SELECT count(*) FROM results") == [(0,)]


def test_only_the_row_that_kills_workers_is_blamed():
    def fatal(N):
        import os
        import time

        if N == 1000:
            time.sleep(0.3)
            os._exit(1)
        time.sleep(N == 2000)
        return N

    with (
        dask.config.set({"distributed.scheduler.allowed-failures": 0}),
        distributed.LocalCluster(n_workers=1, threads_per_worker=2, **LOCAL) as one_worker,
    ):
        table = ecrec.table(mine(constants={"M": fatal}), [1000, 2000, 6], client=one_worker)
    assert (table["status"] == "error").tolist() == [True, False, False]


def test_a_cluster_with_no_worker_is_reported(monkeypatch, caplog):
    monkeypatch.setattr("ecrec.sweep.workers._LONELY_SECONDS", 0)
    with distributed.LocalCluster(n_workers=0, **LOCAL) as empty:
        table = ecrec.table("knight", [10], client=empty, budget=2)
    assert table["status"].tolist() == ["open"]
    assert caplog.text.count("has no worker") == 1


def test_the_command_takes_a_schedulers_address(client):
    command = [sys.executable, "-m", "ecrec", "table", "knight", "10..14"]
    done = subprocess.run(
        [*command, "--scheduler", client.scheduler.address], capture_output=True, text=True
    )
    assert (done.returncode, done.stderr) == (0, "5 rows: 2 no_solution, 3 solved\n")


def test_a_wrong_client_is_named(monkeypatch):
    with pytest.raises(TypeError, match="client must be"):
        ecrec.table("knight", [10], client=4)
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        with pytest.raises(ConnectionError, match="no Dask scheduler answers"):
            ecrec.solve("knight", 10, client=address)
