"""Compares two circuits by Qiskit's `Operator`, with measurements and control flow.

A branch is one way in which the measurements can fall, and its operator is the product of the gates and projectors on
that way. Two circuits do the same if they have the same branches with the same operators.

The outcomes of feed-forward must make no difference, and are too many to follow. So one is drawn for each measurement,
whatever its odds, and the operator is scaled back to its norm.
"""

import random
from dataclasses import dataclass, replace

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import CASE_DEFAULT, Clbit
from qiskit.circuit.classical import expr
from qiskit.quantum_info import Operator

_PROJECTORS = (np.diag([1, 0]), np.diag([0, 1]))
_RESETS = (np.array([[1, 0], [0, 0]]), np.array([[0, 1], [0, 0]]))
_LEAST_AMPLITUDE = 1e-3  # scaling a rarer branch would scale its rounding too
WHILE_TURNS = 2  # both circuits leave a `while` loop after as many


@dataclass(frozen=True)
class Branch:
    operator: Operator
    outcomes: tuple[tuple[int, ...], ...]
    """All that was written to each bit, and last the outcomes of resets."""
    jump: str | None = None
    """A `break_loop` or `continue_loop` that is under way."""
    drawn: range = range(0)
    """The bits whose outcomes are drawn."""
    seed: int = 0


def _bound(gates):
    """Not for control flow, within which Qiskit would bind the original's custom gates too."""
    return gates.assign_parameters([0.37] * gates.num_parameters) if gates.parameters else gates


def _value(branch, subject, bits):
    if isinstance(subject, Clbit):
        return (0, *branch.outcomes[bits[subject]])[-1]
    if isinstance(subject, tuple):
        return _value(branch, subject[0], bits) == subject[1]
    if isinstance(subject, expr.Unary):
        return not _value(branch, subject.operand, bits)
    if isinstance(subject, expr.Var):
        return _value(branch, subject.var, bits)
    return sum(_value(branch, bit, bits) << place for place, bit in enumerate(subject))


def _split(branch, matrices, qubits, record):
    for outcome, matrix in enumerate(matrices):
        outcomes = list(branch.outcomes)
        outcomes[record] += (outcome,)
        operator = branch.operator.compose(Operator(matrix), qubits)
        if np.abs(operator.data).max() > 1e-14:
            yield replace(branch, operator=operator, outcomes=tuple(outcomes))


def _draw(branch, qubits, record):
    norm = np.linalg.norm(branch.operator.data)
    parts = [(part, np.linalg.norm(part.operator.data) / norm) for part in _split(branch, _PROJECTORS, qubits, record)]
    generator = random.Random(f"{branch.seed} {branch.outcomes} {record}")
    part, share = generator.choice([(part, share) for part, share in parts if share > _LEAST_AMPLITUDE])
    return [replace(part, operator=part.operator / share)]


def _through_control_flow(branch, operation, qubits, clbits, bits):
    def through(body, start):
        return _walk([start], body, qubits, clbits)

    if operation.name == "box":
        return through(operation.body, branch)
    if operation.name == "if_else":
        body = operation.params[0 if _value(branch, operation.condition, bits) else 1]
        return [branch] if body is None else through(body, branch)
    if operation.name == "switch_case":
        value = _value(branch, operation.target, bits)
        bodies = [body for values, body in operation.cases_specifier() if value in values or CASE_DEFAULT in values]
        return through(bodies[0], branch) if bodies else [branch]
    is_while, running, done = operation.name == "while_loop", [branch], []
    for _ in range(WHILE_TURNS if is_while else len(operation.params[0])):
        starts, running = running, []
        for start in starts:
            if is_while and not _value(start, operation.condition, bits):
                done.append(start)
                continue
            for end in through(operation.blocks[0], start):
                (done if end.jump == "break_loop" else running).append(replace(end, jump=None))
    return done + running


def _step(branch, operation, qubits, clbits, bits):
    if operation.name == "measure" and clbits[0] in branch.drawn:
        return _draw(branch, qubits, clbits[0])
    if operation.name == "measure":
        return _split(branch, _PROJECTORS, qubits, clbits[0])
    if operation.name == "reset":
        return _split(branch, _RESETS, qubits, -1)
    if operation.name in ("break_loop", "continue_loop"):
        return [replace(branch, jump=operation.name)]
    return _through_control_flow(branch, operation, qubits, clbits, bits)


def _walk(branches, circuit, qubits, clbits):
    if not branches:
        return []
    bits = dict(zip([*circuit.qubits, *circuit.clbits], [*qubits, *clbits], strict=True))
    width = branches[0].operator.num_qubits
    gates = QuantumCircuit(width, global_phase=circuit.global_phase)

    def after_gates():
        operator = Operator(_bound(gates))
        return [old if old.jump else replace(old, operator=old.operator.compose(operator)) for old in branches]

    for instruction in circuit.data:
        on, written = [bits[bit] for bit in instruction.qubits], [bits[bit] for bit in instruction.clbits]
        if instruction.is_control_flow() or instruction.name in ("measure", "reset", "break_loop", "continue_loop"):
            branches = [
                new
                for old in after_gates()
                for new in ([old] if old.jump else _step(old, instruction.operation, on, written, bits))
            ]
            gates = QuantumCircuit(width)
        elif instruction.name not in ("barrier", "delay"):
            gates._append(instruction.replace(qubits=[gates.qubits[qubit] for qubit in on]))
    return after_gates()


def _without_layout(matrix, layout):
    width = len(matrix).bit_length() - 1
    outputs, inputs = layout.final_index_layout(False), layout.initial_index_layout(False)
    axes = [width - 1 - qubit for qubit in outputs[::-1]] + [2 * width - 1 - qubit for qubit in inputs[::-1]]
    return matrix.reshape([2] * 2 * width).transpose(axes).reshape(matrix.shape)


def outcome_bits(circuit):
    """The places of the bits that feed-forward has added."""
    count = sum(register.size for register in circuit.cregs if register.name == "outcome")
    return range(circuit.num_clbits - count, circuit.num_clbits)


def operators_of(circuit, zeros=(), seed=0):
    """The matrix of each branch, on the qubits as they were before layout and routing."""
    if not circuit.num_clbits:
        return {((),): Operator.from_circuit(_bound(circuit)).data}
    places = circuit.layout.initial_index_layout(False) if circuit.layout else range(circuit.num_qubits)
    mask, drawn = sum(1 << places[qubit] for qubit in set(zeros) if qubit < len(places)), outcome_bits(circuit)
    allowed = np.diag([float(not column & mask) for column in range(2**circuit.num_qubits)])
    start = Branch(Operator(allowed), ((),) * (circuit.num_clbits + 1), drawn=drawn, seed=seed)
    branches = _walk([start], circuit, range(circuit.num_qubits), range(circuit.num_clbits))
    matrices = {(*branch.outcomes[: drawn.start], branch.outcomes[-1]): branch.operator.data for branch in branches}
    if circuit.layout is None:
        return matrices
    return {outcomes: _without_layout(matrix, circuit.layout) for outcomes, matrix in matrices.items()}


@dataclass(frozen=True)
class Difference:
    distance: float
    """√infidelity, with the best phase for each branch."""
    with_phase: float
    """The root mean square distance of the columns, with the phases as they are."""


def difference(given, result, zeros=(), seed=0):
    """On the inputs that have 0 in the qubits ``zeros``. A wider result must leave its other qubits as they were."""
    idle, rows = np.eye(2 ** (result.num_qubits - given.num_qubits)), 2**result.num_qubits
    mask = sum(1 << qubit for qubit in set(zeros))
    columns = [column for column in range(rows) if not column & mask]
    wanted = {
        outcomes: np.kron(idle, matrix)[:, columns] for outcomes, matrix in operators_of(given, seed=seed).items()
    }
    found = {outcomes: matrix[:, columns] for outcomes, matrix in operators_of(result, zeros, seed).items()}
    size = len(columns)
    nothing = np.zeros((rows, size))
    aligned = plain = 0.0
    for outcomes in wanted.keys() | found.keys():
        a, b = wanted.get(outcomes, nothing), found.get(outcomes, nothing)
        aligned += np.linalg.norm(a * np.exp(1j * np.angle(np.vdot(a, b))) - b) ** 2 / size
        plain += np.linalg.norm(a - b) ** 2 / size
    return Difference(distance=float(np.sqrt(aligned * (1 - aligned / 4))), with_phase=float(np.sqrt(plain)))
