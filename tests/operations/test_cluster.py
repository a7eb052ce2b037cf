"""`--scheduler`, on a cluster that these tests start on loopback."""

import socket
import sys

import pytest
from distributed import LocalCluster

from comparisons.common.errors import EngineUnavailable, InputError
from comparisons.pipeline.run import Settings
from comparisons.plan.loader import load_plan
from comparisons.running import provenance
from comparisons.running.cache import code_digest
from comparisons.running.cluster import run_on_cluster
from comparisons.running.fingerprints import input_digests
from comparisons.running.inputs import Job
from comparisons.running.scheduling import Task
from tests.command_line import cells, results, sap_parity, write_study
from tests.operations.watching import AGE, SEX, Watched, eventually, processes_naming, with_program

# The first time, it kills the Dask worker that started its engine.
LOSES_WORKER = (
    "lost = pathlib.Path(__file__).with_name('lost')\n"
    "    if not lost.exists(): lost.touch(); os.kill(os.getppid(), 9); time.sleep(600)"
)
NOTES_PROCESS = "pathlib.Path(__file__).with_suffix('.pid').write_text(str(os.getpid()))"


def start_cluster(folder, workers):
    return LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        worker_dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        local_directory=str(folder / "dask"),
        env={"TMPDIR": str(folder)},
    )


@pytest.fixture(scope="module")
def cluster_folder(tmp_path_factory):
    return tmp_path_factory.mktemp("cluster")


@pytest.fixture(scope="module")
def address(cluster_folder):
    with start_cluster(cluster_folder, 2) as cluster:
        yield cluster.scheduler_address


@pytest.fixture
def send(tmp_path):
    """Computes an output in Python on a cluster, after `change` to what the run claims."""
    plan = load_plan(write_study(tmp_path, AGE))
    job = Job(plan, input_digests(plan, plan.outputs.values()))

    def send(address, change=lambda code, versions: None, side="python", timeout=120):
        code = {"python": code_digest("pyimpl"), "r": code_digest("r_reference")}
        versions = {"python": {**provenance.python_versions(), "BLAS": provenance.numpy_blas()}}
        change(code, versions)
        settings = Settings(scheduler=address, timeout=timeout)
        tasks = [Task(side, ["age"])]
        return list(
            run_on_cluster(settings.scheduler, settings.timeout, job, tasks, code, versions)
        )

    return send


@pytest.mark.needs_r
@pytest.mark.parity
def test_results_are_those_of_a_local_run_though_a_worker_is_lost(
    tmp_path, address, cluster_folder
):
    noting = [with_program(tmp_path, "python", NOTES_PROCESS, f"n{i}") for i in range(8)]
    outputs = [AGE, *noting[:2], with_program(tmp_path, "python", LOSES_WORKER), *noting[2:], SEX]
    run = Watched(tmp_path, "".join(outputs)).start(f"--scheduler={address}", "--no-cache")
    status, printed = run.finish()
    assert status == 0, printed
    assert (tmp_path / "lost").exists()
    assert {output["reference"] for output in results(run.out).values()} == {"live"}
    # One engine for each of two workers, and for the one that replaced the lost.
    assert len({path.read_text() for path in tmp_path.glob("*.pid")}) <= 3
    assert eventually(lambda: not processes_naming(cluster_folder), 30)

    sap_parity("run", "plan.yaml", "--out=local", "--jobs=1", "--no-cache", cwd=tmp_path)
    assert cells(run.out) == cells(tmp_path / "local")


@pytest.mark.needs_r
@pytest.mark.parity
def test_an_interrupted_run_stops_its_engines_on_the_cluster(tmp_path, address, cluster_folder):
    hangs = with_program(tmp_path, "python", f"{NOTES_PROCESS}; time.sleep(600)")
    run = Watched(tmp_path, hangs + AGE).start(f"--scheduler={address}")
    run.wait_for("own.pid")
    assert processes_naming(cluster_folder)
    run.process.terminate()
    assert run.finish()[0] == 130
    assert eventually(lambda: not processes_naming(cluster_folder), 30)


def test_a_worker_like_this_machine_computes(address, send):
    [(side, name, result)] = send(address)
    assert (side, name, result.problem) == ("python", "age", None)
    assert result.table("selection").statistics["rows_selected"] == [24]


def test_a_worker_unlike_the_provenance_is_refused(tmp_path, address, send):
    def change(code, versions):
        code["python"] = "another release"
        versions["python"].update(pandas="0.1", BLAS="libother.so")
        (tmp_path / "adsl.csv").write_text("USUBJID\n")

    with pytest.raises(EngineUnavailable, match="worker tcp://127.0.0.1:.* is refused") as caught:
        send(address, change)
    for fault in ("adsl.csv has other contents", "other code", ", not 0.1", "not libother.so"):
        assert fault in str(caught.value)


@pytest.mark.needs_r
def test_a_worker_with_another_r_is_refused(address, send):
    with pytest.raises(EngineUnavailable, match=r"its R is 4[\d.]+, not 3\.6\.3"):
        send(address, lambda _, versions: versions.update(r={"R": "3.6.3"}), side="r")


@pytest.mark.parity
@pytest.mark.needs_r
def test_a_cluster_that_ends_midway_is_an_error(tmp_path):
    run = Watched(tmp_path, with_program(tmp_path, "python", f"{NOTES_PROCESS}; time.sleep(600)"))
    with start_cluster(tmp_path, 1) as cluster:
        run.start(f"--scheduler={cluster.scheduler_address}").wait_for("own.pid")
    status, printed = run.finish()
    assert status == 3
    assert "The cluster failed" in printed
    assert eventually(lambda: not processes_naming(tmp_path), 30)


def test_a_cluster_without_workers_is_not_waited_on_for_ever(tmp_path, send):
    with start_cluster(tmp_path, 0) as cluster:
        with pytest.raises(EngineUnavailable, match="no worker for 3 s"):
            send(cluster.scheduler_address, timeout=3)


@pytest.mark.needs_r
def test_an_address_where_nothing_listens(tmp_path):
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{held.getsockname()[1]}"
        run = Watched(tmp_path, AGE).start(f"--scheduler={address}", "--timeout=1")
        status, printed = run.finish()
    assert status == 3
    assert f"No Dask scheduler answered at {address}" in printed


@pytest.mark.parametrize("text", ["", "tcp://127.0.0.1:port", "post://127.0.0.1:1"])
def test_a_malformed_address(send, text):
    with pytest.raises(InputError, match="tcp://HOST"):
        send(text)


def test_without_distributed(send, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(EngineUnavailable, match="pip install distributed"):
        send("unused")
