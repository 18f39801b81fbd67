import json
import math

import pytest
from helpers import parse
from qiskit import QuantumCircuit, qpy
from qiskit.circuit import Gate, Parameter
from qiskit.circuit.classical import expr
from qiskit.circuit.library import PauliEvolutionGate
from qiskit.synthesis import LieTrotter
from qiskit.transpiler import PassManager, Target
from repetitions import grover_turn, in_loop, nested, nested_qasm, toffoli_ladder, unrolled
from simulations import ising

from qiskit_quokka import InvalidInputError, OutOfBudgetError, QuokkaResynthesis, estimate
from qiskit_quokka.cli.main import main
from qiskit_quokka.estimation import cutting, estimating
from qiskit_quokka.frontend.definitions import holding

H_T = parse("h 0; t 0", 1)
STEP = ising(1, 3, 1)


@pytest.fixture(autouse=True)
def _small_blocks(monkeypatch):
    monkeypatch.setattr(cutting, "BLOCK_SIZE", 320)
    monkeypatch.setattr(estimating, "BLOCK_SIZE", 320)
    monkeypatch.setattr(cutting, "_SIZE_PER_QUBIT", 32)


def report_of(circuit, **options):
    manager = PassManager([QuokkaResynthesis(**options)])
    manager.run(circuit)
    return manager.property_set["quokka"]


def with_reps(reps):
    return holding(PauliEvolutionGate(STEP.data[0].operation.operator, float(reps), synthesis=LieTrotter(reps=reps)))


def test_a_small_circuit_has_the_figures_of_the_pass():
    found, report = estimate(ising(1, 3, 2), 1e-4), report_of(ising(1, 3, 2), epsilon=1e-4)
    for name in ("t_count", "t_depth", "depth", "cx_count"):
        assert getattr(found, name) == report[f"{name}_after"]
    assert found.infidelity_bound == pytest.approx(report["infidelity_bound"])


@pytest.mark.parametrize(
    ("body", "turns", "options"),
    [
        (STEP, 101, {"epsilon": 1e-2}),
        (parse("ccx 0 1 2; h 1; ccx 2 1 0; h 2", 3), 70, {}),
        (grover_turn(5), 21, {"ancillas": 2}),
        (toffoli_ladder(3), 41, {"clean": [3, 4]}),
        (toffoli_ladder(3), 41, {"clean": [3, 4], "feed_forward": True, "objective": "t_count"}),
    ],
)
def test_t_gates_are_near_those_of_the_unrolled_circuit(body, turns, options):
    found, report = (
        estimate(in_loop(body, turns), effort=0, **options),
        report_of(unrolled(body, turns), effort=0, **options),
    )
    assert max(row.runs for row in found.operations) > 1
    assert 0.9 < found.t_count_expected / report["t_count_expected"] < 1.15
    assert found.t_count == sum(row.t_count for row in found.operations)
    assert found.num_qubits == body.num_qubits + report["ancillas_used"]
    assert found.infidelity_bound <= options.get("epsilon", 0)


def test_every_way_to_write_a_million_steps_costs_the_same():
    ways = [
        in_loop(in_loop(STEP, 1000), 1000),
        nested(STEP, 1000, 2, QuantumCircuit.to_instruction),
        STEP.repeat(1000).power(1000, annotated=True),
        with_reps(10**6),
    ]
    found = [estimate(way, 1e-2, effort=0) for way in ways]
    assert all(each.t_count == pytest.approx(found[0].t_count, rel=0.02) for each in found)
    # Each of five million rotations has an error of 2e-8, and so needs about log₂(1/2e-8) = 25 T gates or more.
    assert 20 < found[0].t_count / 5e6 < 50
    assert all(0.5e-2 < each.infidelity_bound <= 1e-2 for each in found)


def test_the_errors_of_several_bodies_add_up_within_epsilon():
    other = QuantumCircuit(3)
    other.compose(STEP, inplace=True)
    other.ry(0.3, 1)
    circuit = in_loop(STEP, 10**4).compose(in_loop(H_T, 10**9), [0]).compose(in_loop(other, 10**3))
    assert 0.5e-2 < estimate(circuit, 1e-2, effort=0).infidelity_bound <= 1e-2


def test_a_rounded_angle_counts_in_every_turn():
    body = parse("h 0", 1)
    body.rz(math.pi / 4 + 1e-13, 0)
    assert estimate(in_loop(body, 10**9), effort=0).infidelity_bound == pytest.approx((0.5e-4) ** 2, rel=0.05)


def test_one_rotation_a_billion_times_is_one_rotation():
    body = QuantumCircuit(1)
    body.rz(0.1234, 0)
    found = estimate(in_loop(body, 10**9), 1e-6)
    assert 10 < found.t_count < 45
    assert found.infidelity_bound <= 1e-6
    assert estimate(in_loop(parse("t 0", 1), 10**9 + 1)).t_count == 1


def test_loops_on_other_qubits_run_side_by_side_unless_they_share_ancillas():
    for body, options, factor in ((H_T, {}, 1), (grover_turn(5), {"ancillas": 2}, 2)):
        width, loop = body.num_qubits, in_loop(body, 1024)
        both = QuantumCircuit(2 * width).compose(loop, range(width)).compose(loop, range(width, 2 * width))
        one, two = (estimate(each, effort=0, **options) for each in (loop, both))
        assert (two.t_count, two.depth) == (2 * one.t_count, pytest.approx(factor * one.depth, rel=0.2))


def test_a_clean_qubit_is_known_in_the_first_turn_only_if_turns_do_not_restore_it():
    body = parse("ccx 0 1 2; h 0; h 2; t 2", 3)
    clean, unknown = (estimate(in_loop(body, 4096), effort=0, clean=zeros).t_count for zeros in ([2], []))
    assert clean == pytest.approx(unknown, abs=10)


@pytest.mark.parametrize("turns", [3, 10**6])
def test_a_branch_counts_as_its_costliest_case(turns):
    circuit = QuantumCircuit(2, 2)
    circuit.measure(0, 0)
    with circuit.switch(circuit.cregs[0]) as case:
        for value, body in enumerate([H_T, in_loop(H_T, turns), in_loop(H_T, 2)]):
            with case(value):
                circuit.compose(body, [1], [], inplace=True)
    found = estimate(in_loop(circuit, 1000), effort=0)
    assert (found.t_count, found.t_depth, found.t_count_expected) == (1000 * turns,) * 3


def test_a_branch_waits_for_the_variable_that_it_tests():
    circuit = QuantumCircuit(2, 1)
    flag = circuit.add_var("flag", False)
    circuit.compose(in_loop(H_T, 5), [0], [], inplace=True)
    circuit.measure(0, 0)
    circuit.store(flag, expr.lift(circuit.clbits[0]))
    with circuit.for_loop(range(2)), circuit.if_test(flag):
        circuit.compose(H_T, [1], [], inplace=True)
    assert estimate(circuit).t_depth == 7


def test_a_loop_that_may_break_counts_in_full():
    circuit = QuantumCircuit(1, 1)
    with circuit.for_loop(range(10**6)):
        circuit.t(0)
        circuit.measure(0, 0)
        with circuit.if_test((0, True)):
            circuit.break_loop()
    assert estimate(circuit, effort=0).t_count == 10**6


def test_with_feed_forward_t_count_has_every_correction():
    body = QuantumCircuit(2)
    body.rz(0.1, 0)
    body.barrier()
    found = estimate(in_loop(body, 1024), 1e-6, "t_count", ancillas=1, feed_forward=True, effort=0)
    assert found.t_count_expected < found.t_count
    assert found.num_qubits == 3


def counting_loop(turns):
    circuit = QuantumCircuit(1)
    with circuit.for_loop(range(turns)) as counter:
        circuit.rz(counter * math.pi / 4, 0)
        circuit.barrier()
    return circuit


def test_a_loop_that_uses_its_counter_is_written_out():
    assert estimate(counting_loop(9)).t_count == 4


def test_the_report_of_the_pass_counts_every_turn():
    assert report_of(in_loop(H_T, 10_000))["t_count_expected"] == 10_000


@pytest.mark.parametrize("circuit", [H_T.power(10**8, annotated=True), with_reps(10**7)])
def test_the_pass_names_estimate_where_it_refuses(circuit):
    with pytest.raises(InvalidInputError, match="count the cost with estimate"):
        report_of(circuit, epsilon=1e-3)


def while_loop():
    circuit = QuantumCircuit(1, 1)
    with circuit.while_loop((0, False)):
        circuit.measure(0, 0)
    return in_loop(circuit, 2)


def rotation(angle):
    circuit = QuantumCircuit(1)
    circuit.rx(angle, 0)
    return circuit


@pytest.mark.parametrize(
    ("circuit", "options", "message"),
    [
        (while_loop(), {}, "A while loop has no number of turns"),
        (nested(rotation(Parameter("a")), 2, 2), {}, r"unbound parameters \(a\)"),
        (rotation(math.nan), {}, "give finite numbers"),
        (counting_loop(10**6), {}, "uses its counter"),
        (in_loop(rotation(0.1), 10**6), {}, "cannot be counted.*pass an epsilon"),
        (holding(Gate("oracle", 2, [])), {"epsilon": 0.1}, "cannot be counted.*oracle"),
        (nested(H_T, 100, 2).to_gate().power(0.5, annotated=True), {}, "use a whole power"),
        ([H_T], {}, "not a list"),
        (H_T, {"coupling_map": [(0, 1)]}, "takes no coupling_map"),
        (H_T, {"target": Target()}, "takes no target"),
        (H_T, {"verify": True}, "takes no verify"),
        (H_T, {"clean": [1]}, "clean names the qubit 1"),
        (H_T, {"efort": 1}, "did you mean 'effort'"),
    ],
)
def test_what_cannot_be_counted_is_refused(circuit, options, message):
    with pytest.raises(InvalidInputError, match=message):
        estimate(circuit, **options)


@pytest.mark.parametrize("body", [STEP, rotation(0.1)])
def test_an_epsilon_too_fine_for_so_many_rotations_is_refused(body):
    with pytest.raises(OutOfBudgetError, match="epsilon=1e-09 is too fine"):
        estimate(in_loop(body, 10**12), 1e-9)


@pytest.mark.parametrize("version", [2, 3])
def test_the_command_counts_a_file_that_optimize_refuses(version, tmp_path, capsys):
    (path := tmp_path / "long.qasm").write_text(nested_qasm(H_T, version, 10, 9))
    assert main(["optimize", str(path)]) == 2
    assert "qiskit-quokka estimate" in capsys.readouterr().err
    assert main(["estimate", str(path), "--json", "--effort", "0"]) == 0
    facts = json.loads(capsys.readouterr().out)
    assert (facts["t_count"], facts["depth"], facts["num_qubits"]) == (10**9, 2 * 10**9, 1)
    assert sum(row["t_count"] for row in facts["operations"]) == 10**9


def test_the_command_reads_modifiers_without_expanding_them(tmp_path, capsys):
    (path := tmp_path / "long.qasm").write_text(nested_qasm(H_T, 3, 10, 6) + "h q; inv @ pow(1000) @ step6 q[0];")
    assert main(["estimate", str(path), "--json", "--effort", "0"]) == 0
    assert json.loads(capsys.readouterr().out)["t_count"] == 10**9 + 10**6


def test_the_command_prints_a_table(tmp_path, capsys):
    with open(path := tmp_path / "loop.qpy", "wb") as file:
        qpy.dump(in_loop(H_T, 128_000), file)
    assert main(["estimate", str(path), "--effort", "0"]) == 0
    assert capsys.readouterr().out.splitlines()[:3] == [
        "operation          runs  T-count  CX-count",
        "128 x h, 128 x t  1,000  128,000         0",
        "total                    128,000         0",
    ]
