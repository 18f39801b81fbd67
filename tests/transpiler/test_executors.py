import multiprocessing
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager

import pytest
from dask.distributed import Client
from helpers import random_word
from qiskit.transpiler import PassManager

from qiskit_quokka import QuokkaResynthesis


@contextmanager
def dask_executor():
    with Client(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as client:
        yield client.get_executor()


class Counting:
    def __init__(self, executor):
        self.executor, self.jobs = executor, 0

    def submit(self, *job):
        self.jobs += 1
        return self.executor.submit(*job)


@pytest.mark.parametrize(
    "make",
    [
        lambda: ThreadPoolExecutor(2),
        lambda: ProcessPoolExecutor(2, multiprocessing.get_context("spawn")),
        dask_executor,
    ],
    ids=["threads", "processes", "dask"],
)
def test_any_executor_gives_the_same_circuit(make):
    circuit = random_word(0, 5, 120)
    circuit.rz(0.3, 2)
    with make() as executor:
        counting = Counting(executor)
        for epsilon in (0, 1e-4):
            shared = PassManager([QuokkaResynthesis(epsilon=epsilon, executor=counting)]).run(circuit)
            assert shared == PassManager([QuokkaResynthesis(epsilon=epsilon)]).run(circuit)
    assert counting.jobs > 2
