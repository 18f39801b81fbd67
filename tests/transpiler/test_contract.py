"""The preset and the stages do what Qiskit's own do."""

import threading

import dill
import pytest
from helpers import DEFAULT_GATES, GATES, assert_equal, pairs_of, parse, random_word, t_count
from qiskit import QuantumCircuit
from qiskit.circuit import Gate, Measure
from qiskit.circuit.library import PauliProductMeasurement, YGate
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import Operator, Pauli
from qiskit.transpiler import (
    CouplingMap,
    InstructionProperties,
    PassManager,
    Target,
    TranspilerError,
    generate_preset_pass_manager,
)
from qiskit.transpiler.basepasses import TransformationPass
from qiskit.transpiler.passes import CountOps, HLSConfig
from qiskit.transpiler.preset_passmanagers.builtin_plugins import UnitarySynthesisPassManager

from qiskit_quokka import generate_quokka_pass_manager

LINE = CouplingMap.from_line(3)
ROTATIONS = ["rz", "sx", "x", "cx"]
DEVICES = [
    {"basis_gates": DEFAULT_GATES},
    {"basis_gates": DEFAULT_GATES, "coupling_map": LINE},
    {"basis_gates": [*DEFAULT_GATES, "x", "ccx"]},
    {"basis_gates": ROTATIONS, "coupling_map": LINE},
]


def stages(level, **settings):
    return generate_preset_pass_manager(level, translation_method="quokka", optimization_method="quokka", **settings)


every_way = pytest.mark.parametrize("generate", [generate_quokka_pass_manager, stages])
every_device = pytest.mark.parametrize("device", DEVICES)


def sample():
    return parse("h 0;cx 0 2;t 2;cx 1 2;cx 0 1", 3)


def target_with(gates=DEFAULT_GATES, width=3, edges=None):
    target = Target(num_qubits=width)
    for name in gates:
        target.add_instruction(GATES[name], dict.fromkeys(edges) if edges and name == "cx" else None)
    target.add_instruction(Measure())
    return target


@every_way
@every_device
@pytest.mark.parametrize("stage", ["init", "translation", "optimization", "scheduling"])
def test_a_stage_can_be_extended_and_indexed(generate, device, stage):
    manager = generate(1, **device)
    setattr(manager, stage, getattr(manager, stage) + PassManager([CountOps()]))
    assert len(getattr(manager, stage)) > 1 or stage == "scheduling"
    assert isinstance(getattr(manager, stage)[0], PassManager)
    assert_equal(Operator.from_circuit(manager.run(sample())), sample())
    assert manager.property_set["count_ops"]


class AppendY(TransformationPass):
    def run(self, dag):
        dag.apply_operation_back(YGate(), dag.qubits[:1])
        return dag


@every_device
def test_a_gate_that_the_callers_pass_adds_is_translated(device):
    manager = generate_quokka_pass_manager(1, **device)
    manager.post_init = PassManager([AppendY()])
    result = manager.run(sample())
    assert set(result.count_ops()) <= set(device["basis_gates"])
    assert_equal(Operator.from_circuit(result), sample().compose(parse("y 0", 3)))


@pytest.mark.parametrize("objective", ["depth", "t_count", "t_depth"])
@pytest.mark.parametrize("seed", range(3))
def test_a_circuit_that_fits_needs_no_routing(objective, seed):
    line = CouplingMap.from_line(4)
    circuit = random_word(seed, 4, 50, edges=list(line.get_edges()))
    manager = generate_quokka_pass_manager(1, objective=objective, coupling_map=line, routing_method="none")
    result = manager.run(circuit)
    assert pairs_of(result) <= set(line.get_edges())
    assert objective == "t_depth" or t_count(result) <= t_count(circuit)
    assert_equal(Operator.from_circuit(result), circuit)


def with_reset():
    circuit = QuantumCircuit(1)
    circuit.reset(0)
    return circuit


def with_branch():
    circuit = QuantumCircuit(1, 1)
    with circuit.if_test((0, 1)):
        circuit.t(0)
    return circuit


@every_way
@pytest.mark.parametrize("gates", [DEFAULT_GATES, [*DEFAULT_GATES, "ccx"], ROTATIONS])
@pytest.mark.parametrize("circuit", [with_reset(), with_branch()])
def test_what_a_target_lacks_is_refused(generate, gates, circuit):
    with pytest.raises(TranspilerError):
        generate(1, target=target_with(gates)).run(circuit)


@pytest.mark.parametrize("gates", [DEFAULT_GATES, [*DEFAULT_GATES, "ccx"], ROTATIONS])
def test_a_circuit_wider_than_the_target_is_refused(gates):
    with pytest.raises(TranspilerError, match="has 4 qubits, and the target has 3"):
        generate_quokka_pass_manager(1, target=target_with(gates)).run(parse("h 0;cx 0 3", 4))


@every_way
@pytest.mark.parametrize("gates", [DEFAULT_GATES, ROTATIONS])
@pytest.mark.parametrize("edges", [None, LINE.get_edges()])
def test_a_targets_own_instructions_are_kept(generate, gates, edges):
    own = Gate("own", 1, [])
    own.definition = parse("h 0;t 0", 1)
    target = target_with(gates, edges=edges)
    target.add_instruction(PauliProductMeasurement, name="pauli_product_measurement")
    target.add_instruction(own)
    circuit = QuantumCircuit(3, 1).compose(parse("h 0;cx 0 1;cx 0 1;t 1", 3))
    circuit.append(own, [2])
    circuit.append(PauliProductMeasurement(Pauli("XZ")), [0, 1], [0])
    counts = generate(1, target=target).run(circuit).count_ops()
    assert (counts["pauli_product_measurement"], counts["own"], counts.get("cx")) == (1, 1, None)


class BackendWithPlugins(GenericBackendV2):
    def get_translation_stage_plugin(self):
        return "synthesis"

    def get_scheduling_stage_plugin(self):
        return "alap"


def test_a_backends_plugins_are_asked(monkeypatch):
    runs, build = [], UnitarySynthesisPassManager.pass_manager

    class Record(TransformationPass):
        def run(self, dag):
            runs.append(dag.size())
            return dag

    monkeypatch.setattr(
        UnitarySynthesisPassManager,
        "pass_manager",
        lambda *args, **kwargs: build(*args, **kwargs) + PassManager([Record()]),
    )
    result = generate_quokka_pass_manager(0, backend=BackendWithPlugins(3, seed=1)).run(sample())
    assert len(runs) == 2  # as the translation stage, and on the way back from the default gate set
    assert len(result.op_start_times) == len(result)


@every_way
def test_a_discrete_target_is_scheduled(generate):
    target = Target(num_qubits=3, dt=1e-9)
    for name in DEFAULT_GATES:
        places = LINE.get_edges() if name == "cx" else [(0,), (1,), (2,)]
        target.add_instruction(GATES[name], {place: InstructionProperties(duration=1e-8) for place in places})
    result = generate(1, target=target, scheduling_method="asap").run(sample())
    assert max(result.op_start_times) == 10 * (result.depth() - 1)


@every_way
@every_device
def test_name_metadata_and_callback(generate, device):
    circuit, seen = sample(), []
    circuit.name, circuit.metadata = "mine", {"lock": threading.Lock()}
    result = generate(1, **device).run(circuit, callback=lambda **event: seen.append(event["count"]))
    assert (result.name, result.metadata) == ("mine", circuit.metadata)
    assert seen == list(range(len(seen))) != []


@every_way
@every_device
def test_a_copy_in_another_process_gives_the_same_circuits(generate, device):
    manager = generate(1, seed_transpiler=0, hls_config=HLSConfig(mcx=["default"]), **device)
    circuits = [sample(), parse("ccx 0 1 2", 3)]
    assert dill.loads(dill.dumps(manager)).run(circuits, num_processes=1) == list(map(manager.run, circuits))
