"""Simulates each branch of a dynamic circuit, with Qiskit's matrices and none of the package's code."""

import numpy as np
from qiskit.circuit import Clbit
from qiskit.quantum_info import Operator

_IMPOSSIBLE = 1e-20  # a probability that is only rounding


def _apply(state, matrix, axes):
    count = len(axes)
    ordered = list(axes[::-1])  # Qiskit's first qubit is the least significant
    moved = np.tensordot(matrix.reshape([2] * 2 * count), state, (list(range(count, 2 * count)), ordered))
    return np.moveaxis(moved, range(count), ordered)


def _holds(condition, values, place):
    tested, value = condition
    bits = [tested] if isinstance(tested, Clbit) else tested
    return sum(values.get(place[bit], 0) << index for index, bit in enumerate(bits)) == int(value)


def _steps(circuit, outer):
    """Each instruction with the indices that its circuit's bits have in the outermost circuit."""
    place = dict(zip([*circuit.qubits, *circuit.clbits], outer, strict=True))
    return [(instruction, place) for instruction in circuit.data]


def _branches(steps, state, values, follow, probability=1.0):
    """Gives (probability, state, bits). ``follow`` picks among the possible outcomes of a measurement."""
    steps = steps[::-1]
    while steps:
        instruction, place = steps.pop()
        operation, wires = instruction.operation, [place[bit] for bit in (*instruction.qubits, *instruction.clbits)]
        if operation.name == "if_else":
            chosen = operation.blocks[:1] if _holds(operation.condition, values, place) else operation.blocks[1:]
            steps += [step for body in chosen for step in _steps(body, wires)][::-1]
        elif operation.name == "for_loop":
            steps += (_steps(operation.blocks[0], wires) * len(operation.params[0]))[::-1]
        elif operation.name in ("measure", "reset"):
            parts = [_apply(state, np.diag(each), wires[:1]) for each in ([1, 0], [0, 1])]
            odds = [np.vdot(part, part).real for part in parts]
            *forks, last = [
                (
                    np.flip(parts[bit], wires[0]) if bit and operation.name == "reset" else parts[bit],
                    values | dict.fromkeys(wires[1:], bit),
                    odds[bit],
                )
                for bit in follow([bit for bit in (0, 1) if odds[bit] > _IMPOSSIBLE])
            ]
            for part, known, chance in forks:
                yield from _branches(steps[::-1], part / np.sqrt(chance), known, follow, probability * chance)
            state, values, probability = last[0] / np.sqrt(last[2]), last[1], probability * last[2]
        elif operation.name != "barrier":
            if len(wires) > 5 and operation.definition is not None:
                steps += _steps(operation.definition, wires)[::-1]
            else:
                state = _apply(state, Operator(operation).data, wires)
    yield probability, state, values


def branches(circuit, state, most=64, seed=0):
    """All of them, or a sample if there are more than ``most``. ``state`` has an axis for each qubit, in order."""
    steps = _steps(circuit, range(circuit.num_qubits + circuit.num_clbits))
    if 2 ** _measurements(circuit) <= most:
        return _branches(steps, state, {}, list)
    rng = np.random.default_rng(seed)
    # Rare outcomes are followed as often as common ones.
    picks = [lambda bits: bits[:1], lambda bits: bits[-1:], *[lambda bits: [int(rng.choice(bits))]] * (most // 8)]
    return (branch for pick in picks for branch in _branches(steps, state, {}, pick))


def _measurements(circuit):
    count = 0
    for each in circuit.data:
        turns = len(each.operation.params[0]) if each.name == "for_loop" else 1
        count += turns * sum(map(_measurements, each.operation.blocks)) if each.is_control_flow() else 0
        count += each.name in ("measure", "reset")
    return count


def _with_zeros(state, width):
    wider = np.zeros([2] * width, complex)
    wider[(..., *[0] * (width - state.ndim))] = state
    return wider


def assert_right_on_every_branch(given, result, clean=(), epsilon=0, most=64, seed=0):
    """On a random superposition of the inputs whose ``clean`` qubits are 0. Further qubits start and end in 0.

    ``given`` may measure, if its own bits tell its branches apart. A layout of ``result`` is followed.
    Epsilon bounds the infidelity of the whole operator, which one random state may pass by a little.
    """
    rng = np.random.default_rng(seed)
    shape = [2] * given.num_qubits
    state = rng.normal(size=shape) + 1j * rng.normal(size=shape)
    for qubit in clean:
        state = _apply(state, np.diag([1, 0]), [qubit])
    state /= np.linalg.norm(state)

    def own_bits(circuit, values):
        return tuple(values.get(circuit.num_qubits + index, 0) for index in range(given.num_clbits))

    def placed(own, places):
        return np.moveaxis(_with_zeros(own, result.num_qubits), range(given.num_qubits), places[: given.num_qubits])

    layout, unmoved = result.layout, list(range(given.num_qubits))
    first, last = (layout.initial_index_layout(), layout.final_index_layout()) if layout else (unmoved, unmoved)
    wanted = {own_bits(given, values): placed(end, last) for _, end, values in branches(given, state, np.inf)}
    for _, end, values in branches(result, placed(state, first), most, seed):
        infidelity = 1 - abs(np.vdot(wanted[own_bits(result, values)], end)) ** 2
        assert infidelity <= 1.5 * epsilon + 1e-10, f"infidelity {infidelity:.3g} with the outcomes {values}"
