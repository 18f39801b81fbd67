"""Each sweep by itself, against Qiskit's Operator, phase included."""

import pytest
from circuit_helpers import circuit_of, core_circuit, packed
from helpers import DEFAULT_GATES, assert_equal, pairs_of, parse, random_word, t_count

from qiskit_quokka.frontend.gate_sets import read_gate_set
from qiskit_quokka.ir.core import CORE
from qiskit_quokka.limits import NO_DEADLINE, Deadline
from qiskit_quokka.passes import solver_blocks
from qiskit_quokka.passes.slices import Slice
from qiskit_quokka.passes.solver_blocks import ANY_SLACK, BlockLimits, solve_blocks
from qiskit_quokka.passes.sweeps import fit_parities
from qiskit_quokka.search.depth import Searcher

LINE = [(0, 1), (2, 1), (2, 3), (3, 2)]
LIMITS = BlockLimits(depths=(12, 6, 4), work=1e5, questions=100, slack=ANY_SLACK)


def solved(circuit, gate_set=CORE, edges=None):
    return solve_blocks(Slice.whole(packed(circuit, gate_set)), edges, Searcher(gate_set), LIMITS, NO_DEADLINE)


def assert_improved(swept, circuit):
    result = circuit_of(swept.word, circuit.num_qubits)
    assert_equal(result, circuit)
    assert result.depth() < circuit.depth()
    assert t_count(result) <= t_count(circuit)
    assert swept.tally.tried >= swept.tally.improved > 0
    return result


@pytest.mark.parametrize("seed", range(12))
def test_fitting_parities(seed):
    circuit = core_circuit(seed)
    assert_improved(fit_parities(Slice.whole(packed(circuit)), None, NO_DEADLINE), circuit)


@pytest.mark.parametrize("seed", range(6))
def test_fitting_parities_on_edges(seed):
    circuit = random_word(seed, 4, 80, ("cx", "cx", "t", "s", "tdg"), LINE)
    result = assert_improved(fit_parities(Slice.whole(packed(circuit)), frozenset(LINE), NO_DEADLINE), circuit)
    assert pairs_of(result) <= set(LINE)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("edges", [None, LINE])
@pytest.mark.parametrize("gates", [DEFAULT_GATES, ("h", "t", "cz"), ("sx", "y", "t", "ecr")])
def test_solving_blocks(seed, edges, gates):
    circuit = random_word(seed, 4, 120, gates, edges)
    result = assert_improved(solved(circuit, read_gate_set(gates), edges and frozenset(edges)), circuit)
    assert set(result.count_ops()) <= set(gates)
    assert edges is None or pairs_of(result) <= set(edges)


def test_blocks_that_are_images_of_each_other_share_a_question(monkeypatch):
    asked, search = [], Searcher.search
    monkeypatch.setattr(solver_blocks, "_remembered", {})
    monkeypatch.setattr(Searcher, "search", lambda *arguments: asked.append(arguments) or search(*arguments))
    circuit = parse("h 0;t 0;t 0;tdg 1;tdg 1;h 1;h 2;tdg 2;tdg 2", 3)
    for _ in range(2):
        assert assert_improved(solved(circuit), circuit).depth() == 2
    assert len(asked) == 1


def test_past_the_deadline_a_sweep_changes_nothing():
    circuit = core_circuit(1)
    assert circuit_of(fit_parities(Slice.whole(packed(circuit)), None, Deadline.after(0)).word, 4) == circuit
