"""Each rule for fewer T gates against Qiskit's Operator, phase included, and then the objectives as a whole."""

import pytest
from circuit_helpers import circuit_of, core_circuit, imported, run_pass
from helpers import DEFAULT_GATES, assert_equal, pairs_of, parse, random_word, t_count
from qiskit import transpile
from qiskit.circuit.library import PhaseGate
from qiskit.quantum_info import Operator
from qiskit.transpiler import PassManager

from qiskit_quokka import InvalidInputError, QuokkaResynthesis, generate_quokka_pass_manager
from qiskit_quokka.ir.circuit import Circuit, relabelled
from qiskit_quokka.kernels.rotation_lists import Network, RotationList, build, shortest_list
from qiskit_quokka.limits import NO_DEADLINE
from qiskit_quokka.passes import rotation_regions as regions
from qiskit_quokka.passes.value_folding import FoldValues

every_seed = pytest.mark.parametrize("seed", range(10))
LINE = [(0, 1), (2, 1), (2, 3), (3, 4)]


def lowered(circuit):
    return transpile(circuit, basis_gates=list(DEFAULT_GATES), optimization_level=0)


def t_depth(circuit):
    return circuit.depth(lambda gate: gate.name in ("t", "tdg"))


def run(circuit, objective, **options):
    manager = PassManager([QuokkaResynthesis(objective=objective, **{"effort": 1, **options})])
    return manager.run(circuit), manager.property_set["quokka"]


@every_seed
def test_folding_values(seed):
    there = random_word(seed, 5, 6, ("ccx", "ccx", "cx", "x", "cswap"))
    phases = [random_word(f"{seed} {part}", 5, 5, ("t", "s", "cs", "t", "h")) for part in range(2)]
    for circuit in (
        lowered(phases[0].compose(there).compose(phases[1]).compose(there.inverse())),
        core_circuit(seed, 5),
    ):
        result = run_pass(FoldValues(), circuit)
        assert_equal(result, circuit)
        assert t_count(result) <= t_count(circuit)


def test_a_phase_merges_across_a_toffoli_gate_and_its_undoing():
    toffoli = "ccx 0 1 2;"
    with_phases, without = (lowered(parse(f"{t}{toffoli}cx 2 3;{toffoli}{t}", 4)) for t in ("t 2;", ""))
    assert len({t_count(run_pass(FoldValues(), each)) for each in (with_phases, without)}) == 1


@every_seed
@pytest.mark.parametrize("is_layered", [False, True])
def test_shortening_and_building_rotations(seed, is_layered):
    circuit = lowered(random_word(seed, 5, 60, ("cx", "cx", "t", "tdg", "s", "ccz", "x", "cs", "h")))
    rotations = shortest_list(RotationList.of(imported(circuit)), 1e5, 2, NO_DEADLINE)
    result = circuit_of(build(rotations, Network(is_layered, seed, 0.7, 0.1), NO_DEADLINE), 5)
    assert_equal(result, circuit)
    assert t_count(result) == len(rotations.rotations) < t_count(circuit)


def test_all_fifteen_parities_of_four_wires_are_a_clifford():
    text = ""
    for parity in range(1, 16):
        target, *controls = (wire for wire in range(4) if parity >> wire & 1)
        gathering = "".join(f"cx {control} {target};" for control in controls)
        text += f"{gathering}t {target};{gathering}"
    assert len(shortest_list(RotationList.of(imported(parse(text, 4))), 1e5, 1, NO_DEADLINE).rotations) == 0


@every_seed
def test_regions_join_up(seed, monkeypatch):
    for name, limit in (("_MOST_WIRES", 3), ("_MOST_T_GATES", 5), ("_LOOK_AHEAD", 30)):
        monkeypatch.setattr(regions, name, limit)
    circuit = core_circuit(seed, 5)
    parts = list(regions.regions_of(imported(circuit).operations))
    steps = [step for part in parts for step in (*relabelled(part.gates, part.wires), *part.fences)]
    assert circuit_of(Circuit(steps, circuit.global_phase), 5) == circuit
    assert max(len(part.wires) for part in parts) == 3


@pytest.mark.parametrize("seed", range(6))
def test_an_objective_ends_no_higher_than_the_input_or_the_default(seed):
    gate_set = [DEFAULT_GATES, ("h", "t", "tdg", "cx"), ("h", "s", "t", "cz")][seed % 3]
    edges = LINE if seed >= 3 else None
    circuit = random_word(seed, 5, 90, (*gate_set, "t", gate_set[-1]), edges)
    circuit.barrier(0, 1)
    circuit.t(0)
    default, _ = run(circuit, "depth", gate_set=gate_set, coupling_map=edges)
    for objective, measure in (("t_count", t_count), ("t_depth", t_depth)):
        result, report = run(circuit, objective, gate_set=gate_set, coupling_map=edges)
        assert_equal(result, circuit)
        assert report[f"{objective}_after"] == measure(result) <= min(measure(circuit), measure(default))
        assert report[f"{objective}_before"] == measure(circuit)
        assert report["cx_count_after"] == result.count_ops()[gate_set[-1]]
        assert set(result.count_ops()) <= {*gate_set, "barrier"}
        assert edges is None or pairs_of(result) <= set(edges)


@pytest.mark.parametrize("coupling_map", [None, [[wire, wire + 1] for wire in range(5)]])
def test_the_preset(coupling_map):
    circuit = parse("ccx 0 1 2;ccx 3 4 5", 6)
    for objective, measure, most in (("t_count", t_count, 13), ("t_depth", t_depth, 4)):
        result = generate_quokka_pass_manager(1, 0, objective, coupling_map=coupling_map, seed_transpiler=0).run(
            circuit
        )
        assert measure(result) <= most
        assert Operator.from_circuit(result).equiv(Operator(circuit))
    with pytest.raises(InvalidInputError, match="basis has rotations"):
        generate_quokka_pass_manager(objective="t_count", basis_gates=["rz", "sx", "cx"])


def test_known_values():
    assert run(parse("ccx 0 1 2", 3), "t_depth")[1]["t_depth_after"] == 3
    assert run(parse("ccx 0 1 2;ccx 3 4 5", 6), "t_count")[1]["t_count_after"] == 13


def test_the_default_saves_t_gates_where_that_is_no_deeper():
    ladder = "ccx 4 7 8;ccx 3 6 7;ccx 2 5 6;ccx 0 1 5;ccx 2 5 6;ccx 3 6 7;"
    reports = [run(parse(ladder * 2, 9), "depth", effort=effort)[1] for effort in (1, 2)]
    assert [report["t_count_after"] for report in reports] == [40, 32]
    assert reports[1]["depth_after"] <= reports[0]["depth_after"]


def test_parts_of_a_map_that_no_path_joins_stay_apart():
    edges = [(a + part, b + part) for part in (0, 3) for a in range(3) for b in range(3) if a != b]
    result, _ = run(parse("ccx 0 1 2;ccx 3 4 5", 6), "t_count", coupling_map=edges)
    assert pairs_of(result) <= set(edges)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"objective": "tcount"}, "did you mean 't_count'"),
        ({"objective": "t_count", "gate_set": ["h", "s", "cx"]}, "has none; add 't'"),
        ({"objective": "t_depth", "gate_set": ("h", "t", PhaseGate(0.1))}, "take 'p' in .* as free"),
    ],
)
def test_an_objective_that_makes_no_sense(options, words):
    with pytest.raises(InvalidInputError, match=words):
        QuokkaResynthesis(**options)
