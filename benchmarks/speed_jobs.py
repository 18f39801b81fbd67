"""What `speed` times. An earlier release runs this file too, so it uses released names only."""

import hashlib
import multiprocessing
import os
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from multiprocessing.synchronize import Barrier
from typing import Any

from qiskit import QuantumCircuit
from qiskit.transpiler import PassManager

from qiskit_quokka import QuokkaResynthesis

from .measuring import timed
from .released import from_qpy

WORKERS = 2
_START_SECONDS = 120


@dataclass(frozen=True)
class Optimised:
    seconds: float
    """Of the pass alone, without reading the circuit or starting workers."""
    depth: int
    t_count: int
    digest: str
    """Equal for circuits with the same phase and the same gates in the same order."""


def _digest(circuit: QuantumCircuit) -> str:
    digest = hashlib.sha256(repr(circuit.global_phase).encode())
    for step in circuit.data:
        qubits = [circuit.find_bit(qubit).index for qubit in step.qubits]
        digest.update(repr((step.name, step.params, qubits)).encode())
    return digest.hexdigest()


def optimise_one(circuit: QuantumCircuit, **options: Any) -> Optimised:
    measured = timed(PassManager([QuokkaResynthesis(**options)]).run, circuit)
    counts = measured.value.count_ops()
    t_count = counts.get("t", 0) + counts.get("tdg", 0)
    return Optimised(measured.seconds, measured.value.depth(), t_count, _digest(measured.value))


def optimise(circuits: bytes, epsilon: float = 0.0) -> list[Optimised]:
    return [optimise_one(circuit, epsilon=epsilon) for circuit in from_qpy(circuits)]


def optimise_on(
    circuits: bytes, start: Callable[[], AbstractContextManager[Executor | None]], epsilon: float
) -> list[Optimised]:
    with start() as executor:
        return [optimise_one(circuit, epsilon=epsilon, threads=1, executor=executor) for circuit in from_qpy(circuits)]


def _take_own_cache() -> None:
    """To call this, a worker imports this file, and the pass with it. The folder goes with the job's own cache."""
    os.environ["QISKIT_QUOKKA_CACHE"] = tempfile.mkdtemp(dir=os.environ["QISKIT_QUOKKA_CACHE"])


def _start_pool_worker(all_started: Barrier) -> None:
    _take_own_cache()
    all_started.wait(_START_SECONDS)


@contextmanager
def no_executor() -> Iterator[None]:
    yield None


@contextmanager
def process_pool() -> Iterator[Executor]:
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(WORKERS, context, _start_pool_worker, (context.Barrier(WORKERS),)) as pool:
        # A pool starts a worker only when it has a job for it.
        for job in [pool.submit(os.getpid) for _ in range(WORKERS)]:
            job.result()
        yield pool


@contextmanager
def dask_cluster() -> Iterator[Executor]:
    from dask.distributed import Client  # here, so that it adds nothing to the memory of the other jobs

    with Client(n_workers=WORKERS, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as client:
        client.wait_for_workers(WORKERS, timeout=_START_SECONDS)
        client.run(_take_own_cache)
        yield client.get_executor()
