import math

import numpy as np
import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.circuit.classical import expr
from qiskit.circuit.library import CCZGate, HGate, MCPhaseGate, MCXGate, RZGate
from qiskit.quantum_info import Operator
from qiskit.transpiler import CouplingMap

from qiskit_quokka import InvalidInputError, QuokkaResynthesis, equivalent, fidelity
from qiskit_quokka.equivalence.comparison import Finding, compare, compare_compiled


def run(circuit, text):
    for name, *wires in (line.split() for line in text.split(";") if line.strip()):
        getattr(circuit, name)(*map(int, wires))
    return circuit


def corrected(circuit, qubit, body, bit=-1):
    circuit.measure(qubit, circuit.clbits[bit])
    if body:
        with circuit.if_test((circuit.clbits[bit], 1)):
            run(circuit, body)
    return circuit


def ccz_by_measured_and(body="cz 0 1; x 3", bits=1):
    return corrected(run(QuantumCircuit(4, bits), "ccx 0 1 3; cz 3 2; h 3"), 3, body)


def ladder(controls, broken=None):
    """An X on the qubit after the controls. Each AND takes four T gates, and is undone by measurement."""
    circuit = QuantumCircuit(2 * controls, 1)
    ands = [(controls + k if k else 0, k + 1, controls + k + 1) for k in range(controls - 1)]
    for a, b, t in ands:
        run(circuit, f"h {t}; t {t}; cx {a} {t}; tdg {t}; cx {b} {t}; t {t}; cx {a} {t}; tdg {t}; cx {b} {t}")
        run(circuit, f"h {t}; s {t}")
    circuit.cx(ands[-1][2], controls)
    for a, b, t in reversed(ands):
        circuit.h(t)
        corrected(circuit, t, broken.format(a=a, b=b, t=t) if broken is not None and b == 2 else f"cz {a} {b}; x {t}")
    return circuit


def worst_branch(target, circuit):
    """Follows every outcome with whole matrices."""
    size = 2**target.num_qubits
    states = np.arange(2**circuit.num_qubits)
    branches = [(np.eye(len(states), size), 0)]

    def matrix(operation, qubits):
        return Operator(np.eye(len(states))).compose(Operator(operation), qubits).data

    for each in circuit.data:
        qubits = [circuit.find_bit(qubit).index for qubit in each.qubits]
        if each.name in ("measure", "reset"):
            parts = [(m * (states >> qubits[0] & 1 == v)[:, None], v, bit) for m, bit in branches for v in (0, 1)]
            if each.name == "measure":
                branches = [(m, v) for m, v, _ in parts]
            else:
                branches = [(m[states ^ v << qubits[0]], bit) for m, v, bit in parts]
        elif each.name == "if_else":
            body = matrix(each.operation.blocks[0], qubits)
            branches = [(body @ m if bit else m, bit) for m, bit in branches]
        else:
            gate = matrix(each.operation, qubits)
            branches = [(gate @ m, bit) for m, bit in branches]
    possible = [m for m, _ in branches if np.linalg.norm(m) > 1e-7]
    return min(abs(np.vdot(Operator(target).data, m[:size])) ** 2 / size / np.vdot(m, m).real for m in possible)


def test_a_measured_and_needs_its_whole_correction():
    assert equivalent(CCZGate(), ccz_by_measured_and())
    for body in ("", "cz 0 1", "x 3", "cz 0 2; x 3"):
        assert compare(CCZGate(), ccz_by_measured_and(body)) is Finding.DIFFERENT


@pytest.mark.parametrize("controls", [3, 16])
def test_a_ladder_of_measured_ands(controls):
    assert equivalent(MCXGate(controls), ladder(controls))
    for broken in ("", "x {t}", "cz {a} {b}", "h {b}; cx {a} {b}; x {t}"):
        assert not equivalent(MCXGate(controls), ladder(controls, broken))


@pytest.mark.parametrize("width", [1, 20])
def test_hadamard_gadgets_that_trade_places(width):
    def gadgets(correction):
        circuit = QuantumCircuit(width + 1, 1)
        for qubit in range(width):
            run(circuit, f"t {qubit}; h {width}; cz {qubit} {width}; h {qubit}")
            corrected(circuit, qubit, f"x {qubit}; {correction} {width}")
            run(circuit, f"cx {width} {qubit}; cx {qubit} {width}")
        return circuit

    target = run(QuantumCircuit(width), ";".join(f"t {qubit}; h {qubit}" for qubit in range(width)))
    assert equivalent(target, gadgets("x"))
    assert not equivalent(target, gadgets("z"))


def test_resets_and_other_ways_to_test_a_bit():
    def written(condition, taken, otherwise):
        circuit = run(QuantumCircuit(4, 1), "reset 3; ccx 0 1 3; cz 3 2; h 3; measure 3 0; reset 3")
        with circuit.if_test(condition(circuit)) as else_:
            run(circuit, taken)
        with else_:
            run(circuit, otherwise)
        return circuit

    ones = [lambda c: (c.cregs[0], 1), lambda c: expr.lift(c.clbits[0]), lambda c: expr.equal(c.cregs[0], 1)]
    zeros = [lambda c: (c.clbits[0], 0), lambda c: expr.logic_not(c.clbits[0])]
    for condition in ones + zeros:
        assert equivalent(CCZGate(), written(condition, "cz 0 1", "")) == (condition in ones)
        assert equivalent(CCZGate(), written(condition, "", "cz 0 1")) == (condition in zeros)


@pytest.mark.usefixtures("either_method")
def test_the_worst_branch_counts_however_rare():
    def with_fallback(miss):
        circuit = QuantumCircuit(2, 1)
        circuit.rz(0.3, 0)
        circuit.ry(0.01, 1)
        circuit.measure(1, 0)
        with circuit.if_test((0, 1)):
            circuit.x(1)
            circuit.rz(miss, 0)
        return circuit

    loss = math.sin(0.05) ** 2
    assert fidelity(RZGate(0.3), with_fallback(0.1)) == pytest.approx(1 - loss)
    assert equivalent(RZGate(0.3), with_fallback(0.1), epsilon=1.01 * loss)
    assert not equivalent(RZGate(0.3), with_fallback(0.1), epsilon=0.99 * loss)


@pytest.fixture(params=["vectors", "diagrams"])
def either_method(request, monkeypatch):
    if request.param == "diagrams":
        monkeypatch.setattr("qiskit_quokka.equivalence.outcomes.BranchSimulation.bounds", lambda _: ())


@pytest.mark.usefixtures("either_method")
@pytest.mark.parametrize("seed", range(20))
def test_random_circuits_agree_with_a_simulation_of_every_branch(seed):
    generator = np.random.default_rng(seed)

    def gates(count):
        names = generator.choice(["h {}", "s {}", "t {}", "x {}", "cx {} {}", "cz {} {}"], count)
        return ";".join(name.format(*generator.permutation(3)) for name in names)

    circuit = QuantumCircuit(3, 1)
    for _ in range(2):
        run(circuit, f"ry 1 2; {gates(2)}")
        corrected(circuit, 2, gates(2))
        circuit.reset(2)
    target = QuantumCircuit(2)
    target.ry(0.4, 0)
    target.rx(0.7, 1)
    assert fidelity(target, circuit) == pytest.approx(worst_branch(target, circuit), abs=1e-9)


def test_random_clifford_t_circuits_are_decided_as_their_branches_say():
    generator, answers = np.random.default_rng(0), []

    def gates(most):
        names = generator.choice(["h 1", "s 1", "x 1", "z 0", "s 0", "cx 0 1", "cz 0 1"], generator.integers(most + 1))
        return ";".join(names)

    for _ in range(150):
        circuit = corrected(run(QuantumCircuit(2, 1), f"t 0; {gates(4)}"), 1, gates(2))
        run(circuit, generator.choice(["reset 1", "", "measure 1 0; reset 1"], p=[0.6, 0.2, 0.2]))
        target = run(QuantumCircuit(1), "t 0")
        answers.append(worst_branch(target, circuit) > 1 - 1e-9)
        assert equivalent(target, circuit) == answers[-1]
    assert 20 < sum(answers) < 130


def test_an_approximation_among_many_measured_ands():
    target = QuantumCircuit(17)
    target.append(MCXGate(16), target.qubits)
    target.rz(0.01, 16)
    loss = math.sin(0.005) ** 2
    assert equivalent(target, ladder(16), epsilon=1.01 * loss)
    assert not equivalent(target, ladder(16), epsilon=0.99 * loss)


def test_the_users_own_measurements_still_count():
    def measured(circuit, qubit):
        return run(circuit, f"h 2; measure {qubit} 0")

    given = measured(run(QuantumCircuit(3, 1), "ccz 0 1 2"), 2)
    assert compare_compiled(given, measured(ccz_by_measured_and(bits=2), 2)) is Finding.EQUIVALENT
    assert not equivalent(given, measured(ccz_by_measured_and(bits=2), 1))
    assert not equivalent(given, measured(ccz_by_measured_and("x 3", bits=2), 2))
    with pytest.raises(InvalidInputError, match="One side has measurements"):
        equivalent(given, run(ccz_by_measured_and(bits=2), "h 2"))
    with pytest.raises(InvalidInputError, match="One side has measurements"):
        equivalent(HGate(), run(QuantumCircuit(1, 1), "h 0; measure 0 0"))


def test_feed_forward_within_the_users_control_flow():
    def under_a_test(width, bits, body):
        circuit = run(QuantumCircuit(width, bits), "h 0; measure 0 0; h 0")
        with circuit.if_test((0, 1)):
            body(circuit)
        return circuit

    def by_and(correction):
        return under_a_test(4, 2, lambda circuit: corrected(run(circuit, "ccx 0 1 3; cz 3 2; h 3"), 3, correction))

    given = under_a_test(3, 1, lambda circuit: circuit.ccz(0, 1, 2))
    assert equivalent(given, by_and("cz 0 1; x 3"))
    assert not equivalent(given, by_and("x 3"))


def test_a_routed_circuit():
    line = CouplingMap.from_line(5)
    routed = transpile(ccz_by_measured_and(), coupling_map=line, seed_transpiler=0, optimization_level=1)
    assert equivalent(CCZGate(), routed)


@pytest.mark.parametrize(
    ("gate", "ancillas", "epsilon"), [(MCXGate(8), 8, 0.0), (RZGate(0.3), 1, 1e-8), (MCPhaseGate(0.3, 12), 12, 1e-4)]
)
def test_the_results_of_the_pass(gate, ancillas, epsilon):
    given = QuantumCircuit(gate.num_qubits)
    given.append(gate, given.qubits)
    result = QuokkaResynthesis(objective="t_count", feed_forward=True, ancillas=ancillas, epsilon=epsilon)(given)
    assert compare_compiled(given, result, epsilon=epsilon) is Finding.EQUIVALENT
    first = [each.name for each in result.data].index("if_else")
    broken = result.copy_empty_like()
    for each in result.data[:first] + result.data[first + 1 :]:
        broken.append(each.operation, each.qubits, each.clbits)
    assert not equivalent(given, broken, epsilon=epsilon)
