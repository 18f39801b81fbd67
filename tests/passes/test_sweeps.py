"""Each sweep by itself, against Qiskit's Operator, phase included."""

import pytest
from circuit_helpers import core_circuit, run_pass, settings_for
from helpers import DEFAULT_GATES, assert_equal, pairs_of, parse, random_word, t_count

from qiskit_quokka.frontend.gate_sets import read_gate_set
from qiskit_quokka.ir.core import CORE
from qiskit_quokka.limits import Deadline
from qiskit_quokka.passes import block_questions
from qiskit_quokka.passes.parities import FitParities
from qiskit_quokka.passes.solver_blocks import ANY_SLACK, SolveBlocks
from qiskit_quokka.search.depth import Searcher

LINE = [(0, 1), (2, 1), (2, 3), (3, 2)]
SOLVE = SolveBlocks(depths=(12, 6, 4), work=1e5, questions=100, slack=ANY_SLACK)


def assert_improved(sweep, circuit, edges=None, gate_set=CORE):
    result = run_pass(sweep, circuit, settings := settings_for(edges, gate_set))
    assert_equal(result, circuit)
    assert result.depth() < circuit.depth()
    assert t_count(result) <= t_count(circuit)
    assert settings.blocks.tried >= settings.blocks.improved > 0
    return result


@pytest.mark.parametrize("seed", range(12))
def test_fitting_parities(seed):
    circuit = core_circuit(seed)
    assert_improved(FitParities(), circuit)


@pytest.mark.parametrize("seed", range(6))
def test_fitting_parities_on_edges(seed):
    circuit = random_word(seed, 4, 80, ("cx", "cx", "t", "s", "tdg"), LINE)
    result = assert_improved(FitParities(), circuit, LINE)
    assert pairs_of(result) <= set(LINE)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("edges", [None, LINE])
@pytest.mark.parametrize("gates", [DEFAULT_GATES, ("h", "t", "cz"), ("sx", "y", "t", "ecr")])
def test_solving_blocks(seed, edges, gates):
    circuit = random_word(seed, 4, 120, gates, edges)
    result = assert_improved(SOLVE, circuit, edges, read_gate_set(gates))
    assert set(result.count_ops()) <= set(gates)
    assert edges is None or pairs_of(result) <= set(edges)


def test_blocks_that_are_images_of_each_other_share_a_question(monkeypatch):
    asked, search = [], Searcher.search
    monkeypatch.setattr(block_questions, "_remembered", {})
    monkeypatch.setattr(Searcher, "search", lambda *arguments: asked.append(arguments) or search(*arguments))
    circuit = parse("h 0;t 0;t 0;tdg 1;tdg 1;h 1;h 2;tdg 2;tdg 2", 3)
    for _ in range(2):
        assert assert_improved(SOLVE, circuit).depth() == 2
    assert len(asked) == 1


def test_past_the_deadline_a_sweep_changes_nothing():
    circuit = core_circuit(1)
    assert run_pass(FitParities(), circuit, settings_for(deadline=Deadline.after(0))) == circuit
