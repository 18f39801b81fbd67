import json
import logging
from concurrent.futures import ThreadPoolExecutor

import pytest
from helpers import matrix_of, parse, random_word
from qiskit import QuantumCircuit, qasm2
from qiskit.circuit.library import TGate, UnitaryGate
from qiskit.transpiler import CouplingMap, PassManager, TransformationPass
from simulations import as_rz_and_cx, ising

from qiskit_quokka import InvalidInputError, QuokkaResynthesis, VerificationError, generate_quokka_pass_manager
from qiskit_quokka.cli.main import main
from qiskit_quokka.equivalence.comparison import Finding
from qiskit_quokka.equivalence.steps import verdict, walk
from qiskit_quokka.passes.restructuring import Restructure

WIDE = ising(1, 32, 1)


@pytest.fixture
def _steps_alone(monkeypatch):
    monkeypatch.setattr(verdict, "compare_wholes", lambda *_: Finding.NOT_SHOWN)


@pytest.fixture
def _no_method(monkeypatch):
    monkeypatch.setattr(walk, "_answer", lambda *_: None)


def run(circuit, **options):
    manager = PassManager([QuokkaResynthesis(**{"effort": 1, "verify": True} | options)])
    return manager.run(circuit), manager.property_set["quokka"]["verification"]


def in_a_loop(body):
    circuit = QuantumCircuit(body.num_qubits)
    circuit.for_loop(range(10), None, body, circuit.qubits, [])
    return circuit


def with_swaps():
    circuit = parse("h 0;swap 0 3;t 0;swap 3 20;cx 20 1", 32).compose(WIDE)
    circuit.swap(5, 9)
    return circuit


class AddsT(TransformationPass):
    def run(self, dag):
        dag.apply_operation_front(TGate(), dag.qubits[:1])
        return dag


@pytest.mark.usefixtures("_steps_alone")
@pytest.mark.parametrize(
    ("circuit", "options"),
    [
        (WIDE, {}),
        (WIDE.measure_all(inplace=False), {"clean": range(32)}),
        (WIDE, {"coupling_map": CouplingMap.from_line(32), "objective": "t_depth"}),
        (WIDE, {"ancillas": 32, "feed_forward": True, "objective": "t_count", "effort": 0}),
        (in_a_loop(WIDE), {"ancillas": 8, "effort": 0}),
        (random_word(1, 30, 60, ["rz", "cx", "ccx", "h"]), {"objective": "t_count"}),
    ],
    ids=["plain", "measured", "on a line", "feed-forward", "a loop", "TODD"],
)
def test_a_wide_approximation_passes_and_is_the_same_without_the_check(circuit, options):
    checked, verification = run(circuit, epsilon=1e-3, **options)
    assert verification == "passed"
    assert run(circuit, epsilon=1e-3, verify=False, **options) == (checked, "not checked")


@pytest.mark.usefixtures("_steps_alone")
def test_with_an_executor():
    with ThreadPoolExecutor(2) as executor:
        assert run(WIDE, epsilon=1e-3, executor=executor) == run(WIDE, epsilon=1e-3)


@pytest.mark.usefixtures("_no_method")
def test_the_whole_circuits_settle_what_the_steps_leave_open(monkeypatch):
    circuit = parse("h 0;t 0;t 0;cx 0 1", 2)
    assert run(circuit)[1] == "passed"
    monkeypatch.setattr(Restructure, "run", lambda _, given, __: type(given)(given.operations[:1]))
    with pytest.raises(VerificationError, match=r"not within its bound .* Restructure"):
        run(circuit)


@pytest.mark.usefixtures("_no_method", "_steps_alone")
def test_an_open_step_is_named(caplog):
    with caplog.at_level(logging.WARNING, "qiskit_quokka"):
        assert run(parse("h 0;t 0;t 0;cx 0 1", 2))[1] == "not checked"
    assert "the step of Restructure is beyond" in caplog.text


@pytest.mark.usefixtures("_steps_alone")
@pytest.mark.parametrize("epsilon", [0, 1e-4])
def test_matrices_typed_to_six_digits_raise_no_alarm(epsilon):
    gate, circuit = UnitaryGate(matrix_of("h 0;cx 0 1;t 1;h 1", 2).round(6), check_input=False), QuantumCircuit(30)
    for qubit in range(29):
        circuit.append(gate, [qubit, qubit + 1])
    assert run(circuit, epsilon=epsilon, effort=0)[1] == "passed"


def test_verify_is_a_flag():
    with pytest.raises(InvalidInputError, match="verify must be True or False"):
        generate_quokka_pass_manager(verify="yes")


@pytest.mark.usefixtures("_steps_alone")
@pytest.mark.parametrize("coupling_map", [None, CouplingMap.from_grid(6, 6)], ids=["all pairs", "a grid"])
@pytest.mark.parametrize("is_measured", [False, True])
def test_the_preset_follows_layout_routing_and_elided_swaps(coupling_map, is_measured):
    circuit = with_swaps().measure_all(inplace=False) if is_measured else with_swaps()
    manager = generate_quokka_pass_manager(epsilon=1e-2, coupling_map=coupling_map, seed_transpiler=0, verify=True)
    manager.run(circuit)
    assert manager.reports[0]["verification"] == "passed"


@pytest.mark.usefixtures("_steps_alone")
@pytest.mark.parametrize(("stage", "blamed"), [("pre_init", "the init stage"), ("post_scheduling", "a later stage")])
def test_a_fault_in_another_stage_of_the_preset_is_caught(stage, blamed):
    manager = generate_quokka_pass_manager(1, epsilon=1e-2, verify=True)
    setattr(manager, stage, PassManager([AddsT()]))
    with pytest.raises(VerificationError, match=blamed):
        manager.run(WIDE)


def test_the_preset_gives_no_verdict_before_its_last_stage():
    manager = generate_quokka_pass_manager(verify=True)
    manager.init.run(parse("h 0;t 0", 1))
    assert manager.init.property_set["quokka"]["verification"] == "not checked"


def test_the_command_checks_a_wide_approximation(tmp_path, capsys):
    qasm2.dump(as_rz_and_cx(WIDE), tmp_path / "in.qasm")
    files = [str(tmp_path / "in.qasm"), "-o", str(tmp_path / "out.qasm")]
    assert main(["optimize", *files, "--epsilon", "1e-3", "--verify", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["verification"] == "passed"
