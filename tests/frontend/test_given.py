"""A target means what Qiskit's Operator says."""

import numpy as np
import pytest
from helpers import assert_equal, infidelity, parse
from qiskit import QuantumCircuit
from qiskit.circuit import Gate, library
from qiskit.converters import circuit_to_dag
from qiskit.quantum_info import Operator, SparseObservable, SparsePauliOp, random_clifford, random_unitary
from qiskit.synthesis import QDrift
from qiskit.transpiler import PassManager

from qiskit_quokka import ImpossibleError, InvalidInputError, QuokkaResynthesis, equivalent, fidelity, synthesize
from qiskit_quokka.frontend.definitions import MAX_NESTING
from qiskit_quokka.frontend.given import GivenUnitary

pytestmark = pytest.mark.filterwarnings("ignore::scipy.sparse.SparseEfficiencyWarning")

EVOLUTION = library.PauliEvolutionGate(SparsePauliOp(["X", "Z"]), np.pi / 4)


class Disagreeing(Gate):
    def __init__(self, width):
        super().__init__("disagreeing", width, [])
        self.definition = parse("h 0", width)

    def to_matrix(self):
        return random_unitary(2**self.num_qubits, seed=0).data


OPERATIONS = [
    EVOLUTION,
    EVOLUTION.control(1, annotated=True),
    EVOLUTION.power(2, annotated=True),
    library.PauliEvolutionGate(SparsePauliOp(["XIIZ", "ZZIY", "IIII"]), 0.4),
    library.PauliEvolutionGate(SparsePauliOp(["XXIZ", "ZZIZ", "IIII"]), 0.4, synthesis=QDrift(seed=0)),
    library.PauliEvolutionGate([SparseObservable("1+ZI"), SparseObservable("0IZI")], 0.4),
    library.RVGate(0.1, 0.2, 0.3),
    library.HamiltonianGate(SparsePauliOp(["XIIZ", "ZZIY"]).to_matrix(), 0.4),
    library.QFTGate(4),
    library.PermutationGate([2, 0, 1, 3]),
    library.StatePreparation([0.6, 0, 0, 0.8j]),
    library.GlobalPhaseGate(0.3),
    library.C3XGate(),
    random_clifford(4, seed=0),
    Disagreeing(1),
    Disagreeing(4),
]


@pytest.mark.parametrize("operation", OPERATIONS, ids=lambda operation: operation.name)
def test_every_kind_of_operation(operation):
    circuit = parse("h 0;cx 0 3", 4)
    circuit.append(operation, [3, 0, 2, 1][: operation.num_qubits])
    assert_equal(GivenUnitary(circuit).matrix, circuit)


def test_an_evolution_is_not_its_product_formula():
    result = synthesize(EVOLUTION, epsilon=1e-3)
    assert infidelity(result.circuit, EVOLUTION) == pytest.approx(1 - result.fidelity, abs=1e-12)
    assert fidelity(EVOLUTION, EVOLUTION.definition) == pytest.approx(0.73, abs=0.01)
    with pytest.raises(ImpossibleError):
        synthesize(EVOLUTION)


def test_a_wide_evolution_is_taken_only_if_its_terms_commute():
    commuting = library.PauliEvolutionGate(SparsePauliOp(["X" * 10, "Z" * 10]), 0.3)
    assert equivalent(commuting, commuting.definition)
    other = library.PauliEvolutionGate(SparsePauliOp(["X" * 9, "Z" * 9]), 0.3)
    with pytest.raises(InvalidInputError, match="decompose 'PauliEvolution' first"):
        equivalent(other, other.definition)


def nested(levels, calls):
    gate = library.TGate()
    for level in range(levels):
        definition = QuantumCircuit(1)
        for _ in range(calls):
            definition._append(gate, definition.qubits, ())
        gate = Gate(f"level{level}", 1, [])
        gate.definition = definition
    return definition


ROUTES = [
    synthesize,
    lambda circuit: QuokkaResynthesis().run(as_dag(circuit)),
    lambda circuit: equivalent(circuit, np.eye(2)),
]


def as_dag(circuit):
    return circuit_to_dag(circuit, copy_operations=False)


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize(("levels", "calls", "words"), [(40, 2, "limit of 10000000"), (400, 1, "limit of 200 levels")])
def test_definitions_past_the_limits_are_refused(route, levels, calls, words):
    with pytest.raises(InvalidInputError, match=words):
        route(nested(levels, calls))


def test_definitions_within_the_limits_are_expanded():
    assert synthesize(nested(MAX_NESTING, 1)).depth == 1
    assert QuokkaResynthesis().run(as_dag(nested(MAX_NESTING, 1))).count_ops() == {"t": 1}
    assert PassManager([QuokkaResynthesis()]).run(nested(10, 2)).size() == 0


def test_noise_follows_the_digits():
    matrix = Operator(parse("h 0;t 0", 1)).data
    assert [GivenUnitary(each).noise for each in (matrix, matrix.round(8), [[0.6, 0.8], [-0.8, 0.6]])] == [
        1e-14,
        5e-9,
        1e-14,
    ]
