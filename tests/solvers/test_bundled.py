import multiprocessing
import threading
from concurrent.futures import ThreadPoolExecutor
from importlib.machinery import ModuleSpec

import psutil
import pytest
from helpers import matrix_of, wait_for, write_script
from qiskit.quantum_info import random_unitary

from qiskit_quokka import SolverError, synthesize
from qiskit_quokka.solvers import bundled
from qiskit_quokka.solvers.bundled import stop_idle_solvers


def solvers():
    return [child for child in psutil.Process().children() if child.name() == "quokka-d4max"]


def depth_of_ch(_=None):
    return synthesize(matrix_of("ch 0 1", 2)).depth


def depth_and_solvers(_):
    return depth_of_ch(), len(solvers())


@pytest.fixture(autouse=True)
def _fresh_start():
    stop_idle_solvers()


def test_one_process_serves_many_formulas():
    depth_of_ch()
    (first,) = solvers()
    synthesize(matrix_of("swap 0 1", 2), encoding="pb")
    assert solvers() == [first]


def test_a_solver_that_died_while_idle_is_replaced():
    depth_of_ch()
    (solver,) = solvers()
    solver.kill()
    wait_for(lambda: solver.status() == psutil.STATUS_ZOMBIE and solver.num_threads() == 1)
    assert depth_of_ch() == 7


def test_a_solver_that_dies_in_a_search():
    threading.Thread(target=lambda: wait_for(solvers)[0].kill()).start()
    with pytest.raises(SolverError, match="solver died"):
        synthesize(random_unitary(16, seed=0), epsilon=1e-3)
    assert not solvers()


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_forked_child_starts_its_own_solver():
    depth_of_ch()
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map(depth_and_solvers, range(4)) == [(7, 1)] * 4
    assert depth_and_solvers(None) == (7, 1)


def test_threads_do_not_mix_their_answers():
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(depth_of_ch, range(16))) == [7] * 16


@pytest.mark.parametrize(("packages", "programs"), [("env/lib/python3.11/site-packages", "env/bin"), ("to", "to/bin")])
def test_the_solver_is_found_beside_an_inactive_environments_package(tmp_path, monkeypatch, packages, programs):
    for folder in (packages, programs):
        (tmp_path / folder).mkdir(parents=True)
    program = write_script(tmp_path / programs / "quokka-d4max", "exit 0")
    # An editable install's import hook comes before any search path, so the answer of the search is replaced.
    kernels = ModuleSpec("kernels", None, origin=str(tmp_path / packages / "qiskit_quokka_kernels.so"))
    monkeypatch.setattr(bundled, "find_spec", lambda _: kernels)
    assert bundled.executable.__wrapped__() == str(program)
