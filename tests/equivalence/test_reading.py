import math

import pytest
from helpers import infidelity, parse
from qiskit import QuantumCircuit, qasm2
from qiskit.circuit import (
    AnnotatedOperation,
    ControlModifier,
    Gate,
    Instruction,
    InverseModifier,
    Parameter,
    PowerModifier,
    library,
)
from qiskit.quantum_info import Operator, SparsePauliOp, random_clifford

from qiskit_quokka import InvalidInputError, equivalent, fidelity
from qiskit_quokka.algebra.linalg import compare, product
from qiskit_quokka.equivalence.black_boxes import renamed
from qiskit_quokka.equivalence.reading import read_events

PHASED = parse("h 0;t 1;cx 0 1", 2)
PHASED.global_phase = 0.3
OPERATIONS = [
    *(library.MCXGate(count, ctrl_state=count) for count in range(3, 8)),
    *(
        gate.control(4, ctrl_state=5, annotated=False)
        for gate in (library.YGate(), library.HGate(), library.SwapGate())
    ),
    *(gate.control(3, annotated=True) for gate in (library.RXGate(0.4), library.TGate(), library.CCXGate())),
    library.MCPhaseGate(math.pi, 4),
    library.MCPhaseGate(0.3, 4),
    library.CUGate(1, 2, 3, 4).control(2, annotated=False),
    library.MCMTGate(library.HGate(), 3, 2),
    library.PermutationGate([2, 0, 3, 1]),
    library.LinearFunction(parse("cx 0 1;cx 2 0;cx 1 3", 4)),
    library.HalfAdderGate(2),
    library.QFTGate(4),
    library.RC3XGate(),
    library.C3SXGate(),
    library.PauliEvolutionGate(SparsePauliOp(["XXYI", "ZZIZ"]), 0.3),
    library.PauliEvolutionGate(SparsePauliOp(["XX", "ZI"]), 0.3),
    library.PauliEvolutionGate(SparsePauliOp(["XX", "II"]), 0.3).control(2, annotated=True),
    random_clifford(4, seed=0),
    AnnotatedOperation(random_clifford(2, seed=1), ControlModifier(2)),
    AnnotatedOperation(PHASED.to_gate(), [PowerModifier(-2), ControlModifier(2, 1), InverseModifier()]),
    AnnotatedOperation(PHASED.to_gate(), [PowerModifier(0.3), ControlModifier(2)]),
    AnnotatedOperation(library.MCXGate(3), [ControlModifier(1), ControlModifier(1, 0)]),
    AnnotatedOperation(library.ZGate(), PowerModifier(-0.5)),
    AnnotatedOperation(library.ZGate(), [PowerModifier(0.5), InverseModifier(), ControlModifier(1)]),
    AnnotatedOperation(library.ZGate(), [InverseModifier(), PowerModifier(0.5)]),
    AnnotatedOperation(library.XGate(), [PowerModifier(2), PowerModifier(0.5)]),
    AnnotatedOperation(library.RZGate(7), [ControlModifier(1), PowerModifier(0.5), PowerModifier(3)]),
]


def holding(operation, width):
    circuit = QuantumCircuit(width)
    circuit.append(operation, range(operation.num_qubits)[::-1])
    return circuit


@pytest.mark.parametrize("operation", OPERATIONS, ids=lambda operation: operation.name)
def test_an_operation_means_what_operator_says(operation):
    count = operation.num_qubits
    events = read_events(holding(operation, count), range(count), width=20)
    width = count - min(0, *(qubit for _, qubits in events for qubit in qubits))
    found = product([renamed(event, {-1: count, -2: count + 1, -3: count + 2}) for event in events], width)
    assert compare(Operator(holding(operation, width)).data, found)[0] < 1e-20


@pytest.mark.parametrize(
    "operation",
    [
        library.MCXGate(40),
        library.HGate().control(30, annotated=True),
        library.RZGate(0.3).control(12, annotated=True),
        library.PermutationGate([*range(1, 30), 0]),
        library.PauliEvolutionGate(SparsePauliOp(["X" * 11, "Z" * 11]), 0.3),
        AnnotatedOperation(library.QFTGate(12), PowerModifier(0.5)),
        random_clifford(12, seed=0),
    ],
    ids=lambda operation: operation.name,
)
def test_any_width(operation):
    circuit = holding(operation, 42)
    assert equivalent(circuit, circuit.compose(parse("t 41;t 41;sdg 41", 42)))
    assert not equivalent(circuit, circuit.compose(parse("t 41", 42)))


def test_a_wide_x_is_its_definition_and_its_text():
    circuit = holding(library.MCXGate(24), 26)
    assert equivalent(circuit, circuit.decompose())
    assert equivalent(circuit, qasm2.loads(qasm2.dumps(circuit), custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS))


def test_a_borrowed_qubit_leaves_the_fidelity():
    circuit, other = holding(library.MCXGate(3), 5), parse("t 0", 5)
    assert fidelity(circuit, other) == pytest.approx(1 - infidelity(circuit, other))


def test_parameters_are_known_by_name():
    def rotations(*angles):
        circuit = QuantumCircuit(1)
        for angle in angles:
            circuit.rz(angle, 0)
            circuit.delay(Parameter(f"wait{len(circuit)}"), 0)
        circuit.append(Gate("pulse", 1, [Parameter("c")]), [0])
        return circuit

    a, b = Parameter("a"), Parameter("b")
    assert equivalent(rotations(a, b), rotations(Parameter("b") + Parameter("a")))
    assert not equivalent(rotations(a), rotations(b))
    assert not equivalent(rotations(a, b), rotations(a - b))


def test_a_condition_within_a_definition_follows_its_bits():
    def conditional(bit):
        circuit = QuantumCircuit(1, 2)
        circuit.measure(0, bit)
        with circuit.if_test((circuit.clbits[bit], 1)):
            circuit.t(0)
        return circuit

    instruction = Instruction("feed_forward", 1, 2, [])
    instruction.definition = conditional(0)
    circuit = QuantumCircuit(1, 2)
    circuit.append(instruction, [0], [1, 0])
    assert equivalent(circuit, conditional(1))
    assert not equivalent(circuit, conditional(0))


def test_a_symbolic_global_phase_counts_under_a_control():
    angle, phased, expected = Parameter("a"), QuantumCircuit(1), QuantumCircuit(2)
    phased.append(library.GlobalPhaseGate(angle))
    expected.p(angle, 1)
    assert equivalent(phased, QuantumCircuit(1))
    assert equivalent(holding(AnnotatedOperation(phased.to_gate(), ControlModifier(1)), 2), expected)


@pytest.mark.parametrize(
    "gate", [library.RZGate(math.nan), library.UGate(math.inf, 0, 0), library.GlobalPhaseGate(math.nan)]
)
def test_an_angle_must_be_finite(gate):
    with pytest.raises(InvalidInputError, match="NaN or infinity"):
        equivalent(holding(gate, 1), QuantumCircuit(1))
