"""Controlled operations through the pass, against Qiskit's simulation on superpositions, so that phases show."""

import random

import numpy as np
import pytest
from helpers import DEFAULT_GATES, parse, t_count
from qiskit import QuantumCircuit
from qiskit.circuit import AnnotatedOperation, ControlModifier, library
from qiskit.quantum_info import SparsePauliOp, random_unitary
from spare_helpers import assert_right, beside, compiled


def under(gate, controls, state=None):
    return AnnotatedOperation(gate, ControlModifier(controls, state))


def table(bits, width, seed=0):
    generator, circuit = random.Random(seed), QuantumCircuit(bits + width)
    for address in range(2**bits):
        row = generator.getrandbits(width)
        for place in (place for place in range(width) if row >> place & 1):
            circuit.mcx(list(range(bits)), bits + place, ctrl_state=address)
    return circuit


@pytest.mark.parametrize("controls", [3, 4, 5, 6, 8])
@pytest.mark.parametrize(("clean", "borrowed"), [(1, 0), (2, 0), (4, 0), (0, 1), (0, 2), (0, 4), (1, 2)])
def test_an_x_is_right_on_any_spare_qubits(controls, clean, borrowed):
    assert_right(*beside(library.MCXGate(controls, ctrl_state=5), clean, borrowed))


@pytest.mark.parametrize("controls", [3, 4, 7, 16, 33, 200])
def test_the_t_gates_of_an_x(controls):
    def cost(clean, borrowed):
        return t_count(compiled(*beside(library.MCXGate(controls), clean, borrowed)))

    assert cost(1, 0) <= 8 * controls - 9
    assert cost(0, controls // 2) <= 8 * controls - 8
    assert cost(0, 1) <= 16 * controls - 32


def test_two_clean_qubits_give_a_logarithmic_depth():
    shallow, deep = (compiled(*beside(library.MCXGate(controls), 2, 0)).depth() for controls in (32, 256))
    assert deep < 2 * shallow


EXACT = [
    *(under(gate, 3, 2) for gate in (library.YGate(), library.HGate(), library.SGate(), library.TdgGate())),
    *(under(gate, 2) for gate in (library.SXGate(), library.SwapGate(), library.CZGate(), library.iSwapGate())),
    library.C3SXGate(),
    library.MCPhaseGate(np.pi / 2, 2),
    library.RZGate(np.pi / 2).control(4, annotated=False),
    library.MCMTGate(library.SGate(), 3, 2),
    library.MCMTGate(library.HGate(), 3, 3, ctrl_state=1),
    under(parse("h 0;cx 0 1;t 1;cx 0 1;h 0;ccx 0 1 2;s 2", 3).to_gate(), 2),
    under(under(library.ZGate(), 2, 1), 2, 2),
    under(library.UnitaryGate(library.CHGate().to_matrix()), 2),
]


@pytest.mark.parametrize("operation", EXACT, ids=lambda each: getattr(each, "base_op", each).name)
@pytest.mark.parametrize(("clean", "borrowed"), [(1, 0), (3, 0), (0, 4)])
def test_an_exact_base_stays_exact(operation, clean, borrowed):
    assert_right(*beside(operation, clean, borrowed))


INEXACT = [
    library.MCPhaseGate(0.3, 2),
    library.MCPhaseGate(-2.1, 5, ctrl_state=9),
    library.MCXGate(4),
    library.RYGate(0.7).control(5, annotated=False),
    library.UGate(0.3, 0.4, 0.5).control(2, annotated=False),
    library.CUGate(0.3, 0.4, 0.5, 0.6).control(2, annotated=False),
    under(library.UnitaryGate(random_unitary(2, seed=0)), 3),
    under(library.UnitaryGate(random_unitary(4, seed=0)), 1),
    under(library.CPhaseGate(0.4), 2),
    under(library.PauliEvolutionGate(SparsePauliOp(["XY", "ZZ", "II"], [0.2, 0.3, 0.4])), 2),
]


@pytest.mark.filterwarnings("ignore::scipy.sparse.SparseEfficiencyWarning")
@pytest.mark.parametrize("operation", INEXACT, ids=lambda each: getattr(each, "base_op", each).name)
@pytest.mark.parametrize(("clean", "borrowed"), [(0, 0), (1, 0), (3, 0), (0, 1), (0, 5)])
def test_an_inexact_base_is_within_epsilon(operation, clean, borrowed):
    assert_right(*beside(operation, clean, borrowed), epsilon=1e-3)


@pytest.mark.parametrize("borrowed", [1, 2, 4])
def test_a_wide_phase_by_a_gradient(borrowed):
    assert_right(*beside(library.MCPhaseGate(2.5, 8), 0, borrowed), epsilon=1e-3)


@pytest.mark.parametrize("borrowed", [0, 1, 100])
def test_a_phase_takes_linearly_many_t_gates(borrowed):
    small, large = (
        t_count(compiled(*beside(library.MCPhaseGate(0.3, n), 0, borrowed), epsilon=1e-2)) for n in (20, 60)
    )
    assert large < 3.5 * small


@pytest.mark.parametrize(
    ("operation", "idle", "borrowed", "clean"),
    [
        (library.MCXGate(16), 1, 228, 119),
        (library.MCPhaseGate(0.3, 12), 12, 2500, 130),
        (library.MCMTGate(library.SGate(), 3, 1), 3, 48, 25),
        (table(5, 6).to_gate(), 5, 1200, 300),
    ],
    ids=["x", "phase", "mcmt", "table"],
)
def test_the_textbook_costs(operation, idle, borrowed, clean):
    assert t_count(compiled(*beside(operation, 0, idle), epsilon=1e-4)) <= borrowed
    assert t_count(compiled(*beside(operation, idle, 0), epsilon=1e-4)) <= clean


@pytest.mark.parametrize(("clean", "borrowed"), [(1, 0), (2, 0), (3, 0), (0, 1), (0, 2), (0, 4), (0, 0)])
def test_a_table_is_right_on_any_spare_qubits(clean, borrowed):
    assert_right(*beside(table(4, 3, seed=clean).to_gate(), clean, borrowed))


def test_a_table_that_is_written_with_x_gates_costs_the_same():
    given, written = table(4, 3), QuantumCircuit(7)
    for step in given.data:
        zeros = [qubit for qubit in range(4) if not step.operation.ctrl_state >> qubit & 1]
        for part in (zeros, None, zeros):
            written.mcx([3, 1, 0, 2], step.qubits[-1]._index) if part is None else part and written.x(part)
    costs = {t_count(assert_right(*beside(each.to_gate(), 3, 0))) for each in (given, written)}
    assert len(costs) == 1


@pytest.mark.parametrize("clean", [1, 2])
def test_a_select_of_paulis_and_rotations(clean):
    circuit = QuantumCircuit(5)
    for state, gate in enumerate([library.PauliGate("XZ"), library.PauliGate("YY"), library.RZZGate(0.3)] * 2):
        circuit.append(under(gate, 3, state), range(5))
    assert_right(*beside(circuit.to_gate(), clean, 0), epsilon=1e-3)


def test_toffoli_gates_stay_in_a_set_that_has_them():
    gates = (*DEFAULT_GATES, "x", "ccx")
    for clean, borrowed, most in ((1, 0, 9), (0, 4, 16), (0, 1, 16)):
        counts = assert_right(*beside(library.MCXGate(6), clean, borrowed), gate_set=gates).count_ops()
        assert "t" not in counts
        assert counts["ccx"] <= most
