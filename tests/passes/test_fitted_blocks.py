"""Sweeps whose questions have windows, against Qiskit's Operator, phase included."""

from dataclasses import replace

import pytest
from circuit_helpers import run_pass, settings_for
from helpers import DEFAULT_GATES, assert_equal, pairs_of, random_word, t_count

from qiskit_quokka.frontend.gate_sets import read_gate_set
from qiskit_quokka.limits import Deadline
from qiskit_quokka.passes import block_questions
from qiskit_quokka.passes.fitted_blocks import FitBlocks
from qiskit_quokka.passes.settings import BlockCounts
from qiskit_quokka.passes.solver_blocks import SolveBlocks
from qiskit_quokka.search.depth import Outcome, Searcher

LINE = [(0, 1), (2, 1), (2, 3), (3, 2)]
FIT = FitBlocks(cells=12, work=5e5, questions=200, patience=200, least_mixing=0)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("edges", [None, LINE])
@pytest.mark.parametrize("gates", [DEFAULT_GATES, ("h", "t", "cz"), ("sx", "y", "t", "ecr")])
def test_fitting_keeps_the_matrix_the_gates_and_the_edges(seed, edges, gates):
    circuit = random_word(seed, 4, 120, gates, edges)
    result = run_pass(FIT, circuit, settings := settings_for(edges, read_gate_set(gates)))
    assert_equal(result, circuit)
    assert result.depth() < circuit.depth()
    assert t_count(result) <= t_count(circuit)
    assert set(result.count_ops()) <= set(gates)
    assert edges is None or pairs_of(result) <= set(edges)
    assert settings.blocks.proven == 0


def test_windows_gain_where_the_least_depth_gains_no_more():
    circuit, depth = random_word(0, 6, 300, (*DEFAULT_GATES, "cx", "h")), None
    while circuit.depth() != depth:
        depth = circuit.depth()
        circuit = run_pass(SolveBlocks(depths=(32, 8, 4), work=1e6, questions=1000), circuit, settings_for())
    assert run_pass(FIT, circuit, settings_for()).depth() < depth


@pytest.mark.parametrize(
    ("blocks_per_question", "proven", "expected"), [(None, 0, 12), (4, 39, 0), (4, 41, 10), (4, 99, 12)]
)
def test_it_gives_up_once_its_patience_is_spent(monkeypatch, blocks_per_question, proven, expected):
    asked = []
    monkeypatch.setattr(block_questions, "_remembered", {})
    monkeypatch.setattr(Searcher, "fit", lambda *arguments: asked.append(arguments) or Outcome(None, 0))
    fit = replace(FIT, patience=12, blocks_per_question=blocks_per_question)
    run_pass(fit, random_word(0, 4, 200), settings_for(blocks=BlockCounts(proven=proven)))
    assert len(asked) == expected


def test_remembered_answers_do_not_change_the_result(monkeypatch):
    monkeypatch.setattr(block_questions, "_remembered", {})
    circuit, fit = random_word(1, 4, 200), replace(FIT, patience=3)
    assert run_pass(fit, circuit, settings_for()) == run_pass(fit, circuit, settings_for())


def test_past_the_deadline_it_changes_nothing():
    circuit = random_word(1, 4, 100)
    assert run_pass(FIT, circuit, settings_for(deadline=Deadline.after(0))) == circuit
