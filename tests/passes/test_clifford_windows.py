import signal
from dataclasses import replace

import pytest
from circuit_helpers import assert_equal_and_no_worse, run_pass, settings_for
from helpers import random_word
from pysat.solvers import Glucose4
from qiskit import QuantumCircuit
from qiskit.transpiler import CouplingMap

from qiskit_quokka.limits import Deadline
from qiskit_quokka.passes import clifford_windows
from qiskit_quokka.passes.clifford_windows import CLIFFORD_GATES, LINEAR_GATES, REAL_GATES, FitCliffords
from qiskit_quokka.passes.windows import Shape

LINE = sorted(CouplingMap.from_line(5))
MAPS = {"all": None, "line": LINE, "one-way ring": sorted(CouplingMap.from_ring(5, bidirectional=False))}


def fitting(gates, conflicts=5000):
    return FitCliffords(gates, (Shape(4, 6),) * 2, least_layers=3, conflicts=conflicts, conflicts_per_question=200)


@pytest.mark.parametrize("name", MAPS)
@pytest.mark.parametrize("gates", [LINEAR_GATES, REAL_GATES, CLIFFORD_GATES], ids=["linear", "real", "Clifford"])
def test_it_gains_depth_and_keeps_the_matrix_with_its_phase(name, gates):
    circuit = random_word(1, 5, 60, (*gates.by_key, "cx"), MAPS[name])
    circuit.t(2)
    circuit.compose(random_word(2, 5, 10, edges=MAPS[name]), inplace=True)
    found = run_pass(fitting(gates), circuit, settings_for(MAPS[name]))
    assert_equal_and_no_worse(found, circuit, MAPS[name])
    assert found.depth() < circuit.depth()


def test_the_answer_fits_the_times_of_its_wires():
    """The three Clifford gates have no shallower circuit, but a deeper one lets wire 2 leave before wire 0 comes."""
    circuit = QuantumCircuit(3)
    for _ in range(4):
        circuit.t(0)
    circuit.cx(0, 1)
    circuit.h(1)
    circuit.cx(1, 2)
    for _ in range(4):
        circuit.t(2)
    edges = sorted(CouplingMap.from_line(3))
    found = run_pass(replace(fitting(REAL_GATES, 50_000), shapes=(Shape(3, 8),)), circuit, settings_for(edges))
    assert_equal_and_no_worse(found, circuit, edges)
    assert found.depth() == 6


def test_the_budget_bounds_the_conflicts_of_a_long_circuit(monkeypatch):
    fits, fit_clifford = [], clifford_windows.fit_clifford

    def recording(*arguments):
        fits.append(fit_clifford(*arguments))
        return fits[-1]

    monkeypatch.setattr(clifford_windows, "fit_clifford", recording)
    run_pass(fitting(LINEAR_GATES, 2000), random_word(0, 5, 1000, ("cx",), LINE), settings_for(LINE))
    assert 0 < len(fits) < 40
    assert sum(fit.conflicts for fit in fits) <= 2000


def test_the_deadline_ends_any_budget():
    circuit = random_word(0, 5, 300, ("h", "s", "cx"))
    endless = FitCliffords(CLIFFORD_GATES, (Shape(5, 12),) * 1000, 3, conflicts=10**12, conflicts_per_question=10**12)
    assert_equal_and_no_worse(run_pass(endless, circuit, settings_for(deadline=Deadline.after(0.1))), circuit, None)


def test_ctrl_c_ends_a_question_with_no_limit(monkeypatch):
    """The signal comes as python-sat starts its second run of conflicts, on a formula that it cannot soon settle."""
    solve, solvers = Glucose4.solve_limited, []

    def interrupted(solver, *arguments, **keywords):
        if solver in solvers:
            signal.raise_signal(signal.SIGINT)
        solvers.append(solver)
        return solve(solver, *arguments, **keywords)

    monkeypatch.setattr(Glucose4, "solve_limited", interrupted)
    endless = FitCliffords(LINEAR_GATES, (Shape(7, 20),), 3, conflicts=10**12, conflicts_per_question=10**12)
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            run_pass(endless, random_word(0, 7, 100, ("cx",)))
    finally:
        signal.signal(signal.SIGINT, handler)
