import numpy as np
import pytest
from helpers import DEFAULT_GATES, assert_equal, infidelity, pairs_of
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import AnnotatedOperation, ControlModifier, Gate, InverseModifier, PowerModifier
from qiskit.circuit.library import (
    HGate,
    MCMTGate,
    MCXGate,
    PermutationGate,
    QFTGate,
    SGate,
    WeightedSumGate,
    XGate,
    ZGate,
)
from qiskit.quantum_info import Operator, Statevector
from qiskit.transpiler import TranspilerError
from qiskit.transpiler.passes import HLSConfig
from qiskit.transpiler.passes.synthesis.plugin import HighLevelSynthesisPlugin

from qiskit_quokka import InvalidInputError, generate_quokka_pass_manager

ROTATIONS = ["rz", "sx", "x", "cx"]
TOFFOLI = [*DEFAULT_GATES, "x", "ccx"]
CONFIGS = [None, HLSConfig(), HLSConfig(permutation=["kms"]), HLSConfig(mcx=["n_clean_m15", "default"])]


def with_idle(gate, idle):
    circuit = QuantumCircuit(gate.num_qubits + idle)
    circuit.append(gate, range(gate.num_qubits))
    return circuit


class AsHadamard(HighLevelSynthesisPlugin):
    def run(self, high_level_object, **options):
        return with_idle(HGate(), high_level_object.num_qubits - 1)


@pytest.mark.parametrize("basis", [None, ROTATIONS, TOFFOLI])
@pytest.mark.parametrize("config", CONFIGS)
def test_the_preset_takes_no_qubit_for_clean(config, basis):
    circuit = with_idle(MCXGate(3), 2)
    assert_equal(generate_quokka_pass_manager(0, hls_config=config, basis_gates=basis).run(circuit), circuit)


def test_clean_qubits_are_used_when_the_caller_says_so():
    circuit = QuantumCircuit(6)
    circuit.h(range(3))
    circuit.compose(with_idle(MCXGate(3), 2), inplace=True)
    manager = generate_quokka_pass_manager(0, hls_config=HLSConfig(mcx=["n_clean_m15"]), qubits_initially_zero=True)
    result = manager.run(circuit)
    assert infidelity(result, circuit) > 0.1
    assert Statevector(result).equiv(Statevector(circuit))


@pytest.mark.parametrize("basis", [DEFAULT_GATES, ROTATIONS, TOFFOLI])
@pytest.mark.parametrize("optimization", [None, "quokka"])
def test_the_stages_pass_on_that_qubits_are_in_use(basis, optimization):
    circuit = with_idle(WeightedSumGate(2, [1, 2]), 3)  # Qiskit has no construction without clean qubits
    settings = {"basis_gates": basis, "optimization_level": 0, "qubits_initially_zero": False}
    settings |= {"translation_method": "quokka", "optimization_method": optimization}
    if basis == ROTATIONS:
        with pytest.raises(TranspilerError, match="WeightedSum"):
            transpile(circuit, **settings)
        return
    # The state is in qubits 0 and 1, the sum in 2 and 3, and the others stay as they are.
    images = [value & ~0b1100 | ((value >> 2) + (value & 3)) % 4 << 2 for value in range(128)]
    assert_equal(transpile(circuit, **settings), np.eye(128)[:, images])


@pytest.mark.parametrize("basis", [None, ROTATIONS])
@pytest.mark.parametrize("config", CONFIGS[:3])
@pytest.mark.parametrize(
    "gate", [MCMTGate(HGate(), 1, 2, ctrl_state=0), MCMTGate(SGate(), 1, 2), MCMTGate(XGate(), 2, 2, ctrl_state=1)]
)
def test_a_gate_with_many_targets_keeps_its_meaning(gate, config, basis):
    circuit = with_idle(gate, 1)
    assert_equal(generate_quokka_pass_manager(0, hls_config=config, basis_gates=basis).run(circuit), circuit)


@pytest.mark.parametrize("level", [0, 2])
@pytest.mark.parametrize(
    "modifiers",
    [
        [PowerModifier(-0.5)],
        [PowerModifier(2), PowerModifier(0.5)],
        [InverseModifier(), PowerModifier(0.5), ControlModifier(2, ctrl_state=1)],
    ],
)
def test_a_root_keeps_its_meaning_in_a_basis_with_rotations(modifiers, level):
    circuit = with_idle(AnnotatedOperation(ZGate(), modifiers), 0)
    assert_equal(
        Operator.from_circuit(generate_quokka_pass_manager(level, basis_gates=ROTATIONS).run(circuit)), circuit
    )


@pytest.mark.parametrize("config", [None, HLSConfig(), HLSConfig(mcx=["default"])])
def test_twenty_controls_with_two_idle_qubits(config):
    basis = ["x", "cx", "ccx", "rccx", "rz", "h"]
    circuit = with_idle(MCXGate(20), 2)
    result = generate_quokka_pass_manager(0, hls_config=config, basis_gates=basis).run(circuit)
    safe = HLSConfig(mcx=["1_dirty_kg24"])
    assert result == transpile(
        circuit, basis_gates=basis, hls_config=safe, qubits_initially_zero=False, optimization_level=0
    )


@pytest.mark.parametrize("basis", [DEFAULT_GATES, ROTATIONS])
@pytest.mark.parametrize(
    ("gate", "config", "text"),
    [
        (MCXGate(20), HLSConfig(mcx=["2_dirty_kg24"]), "wrong circuit for 20 controls"),
        (MCMTGate(HGate(), 2, 2), HLSConfig(mcmt=["noaux"]), "leave 'mcmt' out"),
        (AnnotatedOperation(SGate(), PowerModifier(-0.5)), HLSConfig(annotated=["default"]), "leave 'annotated' out"),
    ],
)
def test_a_wrong_construction_is_refused(gate, config, text, basis):
    circuit = with_idle(gate, 2)
    with pytest.raises(InvalidInputError, match=text):
        generate_quokka_pass_manager(0, hls_config=config, basis_gates=basis).run(circuit)
    with pytest.raises(InvalidInputError, match=text):
        transpile(circuit, basis_gates=basis, hls_config=config, translation_method="quokka", optimization_level=0)


@pytest.mark.parametrize(
    ("config", "text"),
    [
        (HLSConfig(qft=[("full", {"approximation_degree": 1})]), "approximation_degree=1"),
        (HLSConfig(PauliEvolution=[("rustiq", {"upto_clifford": True})]), "upto_clifford=True"),
        (HLSConfig(qft=[AsHadamard()]), "AsHadamard, whose error"),
        (HLSConfig(qft=["none"]), "the choices are"),
        ({"qft": ["full"]}, "must be an HLSConfig"),
    ],
)
def test_the_preset_refuses_a_method_that_may_break_the_bound(config, text):
    with pytest.raises(InvalidInputError, match=text):
        generate_quokka_pass_manager(hls_config=config)


def test_an_exact_method_keeps_the_bound():
    circuit = with_idle(QFTGate(3), 0)
    manager = generate_quokka_pass_manager(0, 1e-3, hls_config=HLSConfig(qft=["line"]))
    result = Operator.from_circuit(manager.run(circuit))
    assert infidelity(result, circuit) <= manager.property_set["quokka"]["infidelity_bound"] <= 1e-3


def test_a_named_operation_is_found_inside_the_callers_gates():
    circuit = with_idle(with_idle(with_idle(PermutationGate([2, 1, 0]), 0).to_gate(), 0).to_gate(), 0)
    result = generate_quokka_pass_manager(0, hls_config=HLSConfig(permutation=["kms"])).run(circuit)
    assert not {(0, 2), (2, 0)} & pairs_of(result)
    assert_equal(result, circuit)


def test_a_plugin_gives_the_callers_own_operation_its_meaning():
    manager = generate_quokka_pass_manager(0, hls_config=HLSConfig(mine=[AsHadamard()]))
    assert_equal(manager.run(with_idle(Gate("mine", 1, []), 0)), HGate())
