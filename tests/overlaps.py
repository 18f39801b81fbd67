"""Estimates tr(U†V) / d for a circuit U and its compiled form V, with no code of the package.

That is the mean of ⟨ψ|U†V|ψ⟩ over random states ψ, and product states will do. The qubits that V adds start in 0 and
are projected on 0, so what is left in them counts as error. The infidelity is 1 - |overlap|², and the overlap's
argument is the error in the global phase.
"""

import numpy as np
from matrix_product_state import MatrixProductState
from qiskit import transpile
from qiskit.quantum_info import Operator

WIDEST_STATE_VECTOR = 20
_STATES = 2
_LARGEST_BOND = 64
_CUTOFF_OVER_EPSILON = 1e-8  # so that a million truncations drop a hundredth of epsilon


def merged_gates(circuit):
    """Each wider gate, with the one-qubit runs before it multiplied in, and then the runs that are left."""
    place = {qubit: index for index, qubit in enumerate(circuit.qubits)}
    identity = np.eye(2, dtype=complex)
    runs = [identity] * circuit.num_qubits
    for step in circuit.data:
        if step.name == "barrier":
            continue
        matrix = step.matrix if step.is_standard_gate() else Operator(step.operation).data
        qubits = [place[qubit] for qubit in step.qubits]
        if len(qubits) == 1:
            runs[qubits[0]] = matrix @ runs[qubits[0]]
            continue
        before = np.eye(1)
        for qubit in qubits:
            before, runs[qubit] = np.kron(runs[qubit], before), identity
        yield matrix @ before, qubits
    for qubit, run in enumerate(runs):
        yield run, [qubit]


def evolved(states, gates):
    """Axis i of ``states`` is qubit i."""
    for matrix, qubits in gates:
        axes, count = qubits[::-1], len(qubits)
        applied = np.tensordot(matrix.reshape((2,) * 2 * count), states, (range(count, 2 * count), axes))
        states = np.moveaxis(applied, range(count), axes)
    return states


def _there_and_back(given, result):
    """The gates of U†V, and its global phase as a factor."""
    inverse = transpile(given, basis_gates=["u", "cx"], optimization_level=0).inverse()
    return [*merged_gates(result), *merged_gates(inverse)], np.exp(1j * (result.global_phase + inverse.global_phase))


def _random_state(generator, size):
    state = generator.normal(size=(size, 2)) @ [1, 1j]
    return state / np.linalg.norm(state)


def overlap_by_state_vectors(given, result):
    gates, phase = _there_and_back(given, result)
    generator, overlaps = np.random.default_rng(0), []
    for _ in range(_STATES):
        state = np.zeros((2**given.num_qubits, 2 ** (result.num_qubits - given.num_qubits)), complex)
        state[:, 0] = _random_state(generator, len(state))
        state = state.reshape((2,) * result.num_qubits)
        overlaps.append(np.vdot(state, evolved(state, gates)))
    return complex(phase * np.mean(overlaps))


def overlap_by_matrix_products(given, result, epsilon):
    """Raises TooEntangledError where it cannot resolve an infidelity of ``epsilon``."""
    gates, phase = _there_and_back(given, result)
    generator, overlaps = np.random.default_rng(0), []
    for _ in range(_STATES):
        vectors = [_random_state(generator, 2) for _ in given.qubits]
        vectors += [np.array([1, 0])] * (result.num_qubits - given.num_qubits)
        state = MatrixProductState(vectors, given.num_qubits, _CUTOFF_OVER_EPSILON * epsilon, _LARGEST_BOND)
        for matrix, qubits in gates:
            state.apply(matrix, qubits)
        overlaps.append(state.overlap_with_product(vectors))
    return complex(phase * np.mean(overlaps))


def simulated_overlap(given, result, epsilon):
    if result.num_qubits <= WIDEST_STATE_VECTOR:
        return overlap_by_state_vectors(given, result)
    return overlap_by_matrix_products(given, result, epsilon)


def assert_within(overlap, bound):
    """The global phase counts."""
    rounding = 1e-11  # 1 - |overlap|² gathers about 1e-16 from each gate
    infidelity, phase = 1 - abs(overlap) ** 2, abs(np.angle(overlap))
    assert infidelity <= bound + rounding, f"the infidelity is {infidelity:.3g}, above the bound {bound:.3g}"
    assert phase <= 2 * np.sqrt(bound + rounding), f"the phase is off by {phase:.3g}"
