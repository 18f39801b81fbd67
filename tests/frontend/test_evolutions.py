import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.circuit import Parameter
from qiskit.circuit.library import PauliEvolutionGate
from qiskit.quantum_info import Operator, SparseObservable, SparsePauliOp
from qiskit.synthesis import LieTrotter, MatrixExponential, SuzukiTrotter
from qiskit.transpiler import PassManager

from qiskit_quokka import QuokkaResynthesis
from qiskit_quokka.frontend.definitions import holding
from qiskit_quokka.frontend.evolutions import product_formula
from qiskit_quokka.frontend.high_level import as_transpiled
from qiskit_quokka.ir.core import CORE
from qiskit_quokka.ir.matrices import matrix_of

SUM = SparsePauliOp(["XYZ", "III", "ZIX", "IYI", "YZI"], [0.3, 0.7, -0.2, 0.5, 0.11])


@pytest.mark.parametrize("operator", [SUM, [SUM[:2], SUM[2:]], SparseObservable(SUM)])
@pytest.mark.parametrize(
    "formula",
    [LieTrotter(), LieTrotter(reps=2, preserve_order=False), SuzukiTrotter(2, reps=2), SuzukiTrotter(4, wrap=True)],
)
def test_the_rotations_are_what_qiskit_transpiles_to(operator, formula):
    gate = PauliEvolutionGate(operator, 0.9, synthesis=formula)
    found = matrix_of(product_formula(gate), 3, CORE, lambda _: None)
    assert np.allclose(found, Operator(as_transpiled(gate)).data, atol=1e-12)


@pytest.mark.parametrize(
    "gate",
    [
        PauliEvolutionGate(SUM, Parameter("t")),
        PauliEvolutionGate(SparseObservable("1X"), 0.3),
        PauliEvolutionGate(SUM, 0.3, synthesis=MatrixExponential()),
        PauliEvolutionGate(SUM, 0.3, synthesis=LieTrotter(insert_barriers=True)),
        PauliEvolutionGate(SUM, 0.3, synthesis=LieTrotter(atomic_evolution=lambda *_: None)),
    ],
)
def test_other_evolutions_are_left_to_qiskit(gate):
    assert product_formula(gate) is None


@pytest.mark.parametrize("keywords", [{}, {"coupling_map": [(0, 1), (1, 2), (2, 3)]}, {"objective": "t_count"}])
def test_an_evolution_is_approximated_by_itself_and_under_a_control(keywords):
    gate = PauliEvolutionGate(SUM, 0.9)
    circuit, expected = QuantumCircuit(4), QuantumCircuit(4)
    for each, part in ((circuit, gate), (expected, gate.definition.to_gate())):
        each.append(part, [2, 0, 1])
        each.append(part.control(annotated=each is circuit), [3, 0, 1, 2])
    result = PassManager([QuokkaResynthesis(epsilon=1e-3, **keywords)]).run(circuit)
    assert set(result.count_ops()) <= set(CORE.by_key)
    assert 1 - abs(np.vdot(Operator(expected).data, Operator(result).data) / 16) ** 2 <= 1e-3


def test_without_an_epsilon_the_rotations_stay_as_qiskit_writes_them():
    result = PassManager([QuokkaResynthesis()]).run(holding(gate := PauliEvolutionGate(SUM, 0.9)))
    assert np.allclose(Operator(result).data, Operator(gate.definition).data)
