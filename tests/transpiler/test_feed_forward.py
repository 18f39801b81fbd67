"""The option from end to end: what is written, what is reported, and where the result can go."""

import io
import logging

import pytest
import qiskit
from branch_helpers import assert_right_on_every_branch
from helpers import DEFAULT_GATES, GATES, t_count
from qiskit import ClassicalRegister, QuantumCircuit, qasm2, qasm3, qpy, transpile
from qiskit.circuit import IfElseOp
from qiskit.converters import circuit_to_dag, dag_to_circuit
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.transpiler import CouplingMap, PassManager, Target
from qiskit.transpiler.passes import ApplyLayout, SetLayout
from qiskit_aer import AerSimulator

from qiskit_quokka import InvalidInputError, QuokkaResynthesis, generate_quokka_pass_manager
from qiskit_quokka.cli.main import main
from qiskit_quokka.formats.reading import read_input
from qiskit_quokka.formats.writing import serialise
from qiskit_quokka.ir.circuit import Circuit
from qiskit_quokka.ir.operations import And
from qiskit_quokka.passes.gate_synthesis import SynthesiseGates
from qiskit_quokka.pipeline.recipes import Pipeline
from qiskit_quokka.transpiler.compiler import Compiler

LINE = CouplingMap.from_line(8)


def flip(controls=4, idle=0):
    circuit = QuantumCircuit(controls + 1 + idle)
    circuit.mcx(list(range(controls)), controls)
    return circuit


def run(circuit, **options):
    defaults = {"objective": "t_count", "effort": 1, "ancillas": 3, "feed_forward": True}
    manager = PassManager([QuokkaResynthesis(**defaults | options)])
    return manager.run(circuit), manager.property_set["quokka"]


def run_preset(circuit, level=1, **keywords):
    defaults = {"objective": "t_count", "ancillas": 3, "feed_forward": True, "seed_transpiler": 0}
    manager = generate_quokka_pass_manager(level, **defaults | keywords)
    return manager.run(circuit), manager.property_set["quokka"]


def gates_of(circuit, places=None):
    place = dict(zip(circuit.qubits, places or range(circuit.num_qubits), strict=True))
    for each in circuit.data:
        qubits = tuple(place[qubit] for qubit in each.qubits)
        if each.is_control_flow():
            yield from (gate for body in each.operation.blocks for gate in gates_of(body, qubits))
        elif each.name != "measure":
            yield each.name, qubits


def assert_fits(result, names, coupling_map=None):
    for name, qubits in gates_of(result):
        assert name in names
        assert len(qubits) == 1 or coupling_map is None or qubits in coupling_map.get_edges()


def target_with(*names):
    target = Target(num_qubits=8)
    for name in (*DEFAULT_GATES, *names):
        target.add_instruction(IfElseOp if name == "if_else" else GATES[name], name=name)
    return target


def test_the_report_matches_the_circuit():
    result, report = run(flip())
    assert_right_on_every_branch(flip(), result)
    assert result.count_ops()["measure"] == result.count_ops()["if_else"] > 0
    assert report["t_count_expected"] == report["t_count_after"] == t_count(result)
    assert report["t_count_expected"] < run(flip(), feed_forward=False)[1]["t_count_expected"]
    assert report["depth_after"] == result.depth()
    assert report["cx_count_after"] == sum(name == "cx" for name, _ in gates_of(result))


def test_the_simulation_sees_a_missing_correction():
    result, _ = run(flip())
    result.data.remove(next(each for each in result.data if each.name == "if_else"))
    with pytest.raises(AssertionError, match="infidelity"):
        assert_right_on_every_branch(flip(), result)


def test_new_bits_follow_the_callers_under_an_unused_name():
    circuit = flip()
    circuit.add_register(own := ClassicalRegister(1, "outcome"))
    circuit.measure(4, 0)
    result, _ = run(circuit)
    assert [register.name for register in result.cregs] == ["outcome", "outcome1"]
    assert result.clbits[0] == own[0]
    assert_right_on_every_branch(circuit, result)


@pytest.mark.parametrize("gates", [("h", "t", "cx"), ("h", "s", "x", "t", "tdg", "cz"), ("sx", "s", "x", "t", "ecr")])
def test_fix_ups_are_in_the_gate_set(gates):
    result, _ = run(flip(), gate_set=gates)
    assert "if_else" in result.count_ops()
    assert_fits(result, gates)
    assert_right_on_every_branch(flip(), result)


def test_a_fix_up_is_bridged_on_a_coupling_map():
    class AndWithItsUndoing:
        def run(self, circuit, settings):
            return Circuit([And((0, 3, 1), is_clean=True), And((0, 3, 1), is_clean=True, is_inverse=True)])

    lowering, given = [AndWithItsUndoing(), SynthesiseGates()], QuantumCircuit(4)
    compiler = Compiler.of(coupling_map=LINE, clean=[1], objective="t_count", feed_forward=True)
    result = dag_to_circuit(compiler.run(circuit_to_dag(given), Pipeline(lowering, [])).dag)
    assert [len(each.qubits) for each in result.data if each.name == "if_else"] == [4]
    assert_fits(result, DEFAULT_GATES, LINE)
    assert_right_on_every_branch(given, result, clean=[1])


def test_a_rare_fix_up_counts_by_its_probability_after_routing_too():
    circuit = QuantumCircuit(1)
    circuit.rz(0.3, 0)
    unrouted, routed = (
        run_preset(circuit, 2, epsilon=1e-10, ancillas=1, coupling_map=each)
        for each in (None, CouplingMap.from_line(2))
    )
    for result, report in (unrouted, routed):
        written = sum(name in ("t", "tdg") for name, _ in gates_of(result))
        assert t_count(result) < report["t_count_expected"] < t_count(result) + 5 < report["t_count_after"] == written
        assert report["infidelity_bound"] <= 1e-10
        assert_right_on_every_branch(circuit, result, epsilon=1e-10)


def test_bodies_of_control_flow_are_measured_and_counted_by_their_turns():
    circuit = QuantumCircuit(6, 1)
    circuit.measure(5, 0)
    with circuit.for_loop(range(3)), circuit.if_test((0, 1)):
        circuit.compose(flip(), range(5), inplace=True)
    result, report = run(circuit)
    assert result.num_clbits > 1
    assert report["t_count_expected"] == 3 * report["t_count_after"] == 3 * run(flip())[1]["t_count_after"]
    assert_right_on_every_branch(circuit, result)


def test_a_branch_counts_as_its_costliest_body_and_a_while_loop_once():
    circuit = QuantumCircuit(3, 1)
    with circuit.if_test((0, 1)) as otherwise:
        circuit.t(0)
    with otherwise:
        circuit.t([0, 1])
    with circuit.while_loop((0, 1)):
        circuit.t(2)
    report = run(circuit, feed_forward=False)[1]
    assert (report["t_count_expected"], report["t_count_after"]) == (3, 4)


@pytest.mark.parametrize("objective", ["depth", "t_count", "t_depth"])
def test_the_objective_is_no_worse_than_without(objective):
    figure = "t_count_expected" if objective == "t_count" else f"{objective}_after"
    for controls in (2, 3, 5):
        with_it, without = (run(flip(controls), objective=objective, feed_forward=each)[1] for each in (True, False))
        assert with_it[figure] <= without[figure]


def test_a_circuit_that_gains_nothing_gets_no_bits():
    circuit = QuantumCircuit(2)
    circuit.ch(0, 1)
    assert run(circuit)[0] == run(circuit, feed_forward=False)[0]


@pytest.mark.parametrize(
    ("level", "device"),
    [
        (0, {}),
        (1, {"basis_gates": ["h", "s", "t", "tdg", "cz"]}),
        (1, {"target": target_with("measure", "if_else")}),
        (1, {"coupling_map": LINE, "initial_layout": [0, 2, 4, 6, 7]}),
        (2, {"coupling_map": LINE}),
    ],
)
def test_the_preset(level, device):
    result, report = run_preset(flip(), level, **device)
    assert "if_else" in result.count_ops()
    assert_fits(result, device.get("basis_gates", DEFAULT_GATES), device.get("coupling_map"))
    assert report["t_count_expected"] == t_count(result)
    assert_right_on_every_branch(flip(), result)


def test_the_preset_on_a_backend():
    backend = GenericBackendV2(8, list(DEFAULT_GATES), coupling_map=LINE, control_flow=True, noise_info=False, seed=0)
    result, _ = run_preset(flip(), backend=backend)
    assert "if_else" in result.count_ops()
    assert_fits(result, backend.operation_names, LINE)
    assert_right_on_every_branch(flip(), result)


@pytest.mark.skipif(qiskit.__version__.startswith("2.5."), reason="it refuses control flow in a Clifford+T basis")
def test_the_stage_takes_the_result():
    result, _ = run(flip())
    keywords = {"basis_gates": [*DEFAULT_GATES, "if_else"], "qubits_initially_zero": False, "seed_transpiler": 0}
    routed = transpile(result, coupling_map=LINE, optimization_level=1, optimization_method="quokka", **keywords)
    assert_fits(routed, DEFAULT_GATES, LINE)
    assert_right_on_every_branch(flip(idle=result.num_qubits - 5), routed, clean=range(5, result.num_qubits))


def test_it_survives_qpy_and_openqasm_3():
    result, _ = run(flip())
    assert qpy.load(io.BytesIO(serialise(result, "qpy")))[0] == result
    for text in (qasm3.dumps(result), serialise(result, "qasm3").decode()):
        assert_right_on_every_branch(flip(), qasm3.loads(text))


def test_openqasm_2_holds_one_outcome_and_refuses_more():
    result, _ = run(flip(3), ancillas=1)
    assert result.num_clbits == 1
    assert_right_on_every_branch(flip(3), qasm2.loads(serialise(result, "qasm2").decode()))
    with pytest.raises(InvalidInputError, match="use --format qasm3"):
        serialise(run(flip(5))[0], "qasm2")


@pytest.mark.parametrize("is_routed", [False, True])
def test_it_runs_in_aer(is_routed):
    """The flip is undone by a plain one, so that a wrong phase would show in the final H gates."""
    result, _ = run_preset(flip(), **({"coupling_map": LINE} if is_routed else {}))
    layout = result.layout
    first, last = (layout.initial_index_layout()[:5], layout.final_index_layout()) if layout else (range(5),) * 2
    test = result.copy_empty_like()
    test.h(first[:4])
    test.compose(result, inplace=True)
    test.mcx(list(last[:4]), last[4])
    test.h(last[:4])
    test.measure_all()
    counts = AerSimulator(max_parallel_threads=1).run(test, shots=64, seed_simulator=0).result().get_counts()
    assert {key.split()[0] for key in counts} == {"0" * result.num_qubits}
    assert len(counts) > 1


def test_a_loop_with_a_jump_runs_in_aer():
    circuit = QuantumCircuit(5, 1)
    circuit.x(range(4))
    with circuit.for_loop(range(2)):
        circuit.compose(flip(), range(5), inplace=True)
        circuit.measure(4, 0)
        with circuit.if_test((0, 1)):
            circuit.break_loop()
    result, _ = run(circuit)
    assert result.num_clbits > 1
    counts = AerSimulator(max_parallel_threads=1).run(result, shots=16, seed_simulator=0).result().get_counts()
    assert {key[-1] for key in counts} == {"1"}


@pytest.mark.parametrize("build", [QuokkaResynthesis, generate_quokka_pass_manager])
@pytest.mark.parametrize(("present", "absent"), [("measure", "if_else"), ("if_else", "measure")])
def test_a_target_that_lacks_an_instruction_is_refused(build, present, absent):
    with pytest.raises(InvalidInputError, match=f"the target has no '{absent}'.*leave out feed_forward"):
        build(target=target_with(present), feed_forward=True)


@pytest.mark.parametrize("build", [QuokkaResynthesis, generate_quokka_pass_manager])
def test_the_option_is_a_flag(build):
    with pytest.raises(InvalidInputError, match="feed_forward must be True or False"):
        build(feed_forward="no")


@pytest.mark.parametrize("compile_", [run, run_preset])
def test_no_clean_qubit_gets_one_hint(compile_, caplog):
    with caplog.at_level(logging.WARNING, "qiskit_quokka"):
        compile_(flip(idle=2), ancillas=0)
    assert ["Pass ancillas" in each for each in caplog.messages] == [True]


@pytest.mark.parametrize("is_laid_out", [False, True])
def test_the_command(is_laid_out, tmp_path, capsys):
    circuit, given, written = flip(idle=3), tmp_path / "given.qpy", tmp_path / "result.qasm"
    if is_laid_out:
        circuit = PassManager([SetLayout(list(range(8))), ApplyLayout()]).run(circuit)
    given.write_bytes(serialise(circuit, "qpy"))
    options = ["--feed-forward", "--verify", "--clean", "5,6,7", "--objective", "t_count", "--effort", "1"]
    assert main(["optimize", str(given), "-o", str(written), *options]) == 0
    summary = capsys.readouterr().err
    assert "on average" in summary
    assert "verified" in summary
    result = read_input(str(written)).content
    assert "if_else" in result.count_ops()
    assert_right_on_every_branch(flip(idle=3), QuantumCircuit(8, result.num_clbits).compose(result), clean=[5, 6, 7])
