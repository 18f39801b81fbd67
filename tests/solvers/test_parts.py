"""Formulas sent as a kept first part and a rest."""

from dataclasses import replace

import numpy as np
import pytest
from qiskit.quantum_info import Operator, random_clifford

from qiskit_quokka import InvalidInputError, synthesize
from qiskit_quokka.solvers import bundled
from qiskit_quokka.solvers.bundled import BundledSolver, stop_idle_solvers
from qiskit_quokka.solvers.channel import Channel
from qiskit_quokka.solvers.protocol import Request, ask


@pytest.fixture
def sent(monkeypatch):
    """Each message to a solver, from a fresh start."""
    stop_idle_solvers()
    messages, exchange = [], Channel.exchange

    def record(channel, message, deadline):
        messages.append(message)
        return exchange(channel, message, deadline)

    monkeypatch.setattr(Channel, "exchange", record)
    return messages


def kept(messages):
    return sum(b"--keep" in message for message in messages)


def count_with(weight, rest="p cnf 2 1\nc ind 2 0\nc p weight 2 10 0\n-1 2 0\n"):
    first = f"p cnf 1 1\nc ind 1 0\nc p weight 1 {weight} 0\n1 0\n"
    return ask(BundledSolver(), Request("", False, None, 10, parts=(first, rest))).value


def target(width, seed):
    phases = np.exp(1j * np.pi / 4 * (np.arange(2**width) % 2))
    return phases[:, None] * Operator(random_clifford(width, seed=seed)).data


@pytest.mark.parametrize("encoding", ["cb", "pb", "pb-linear-cyclic"])
@pytest.mark.parametrize("width", [1, 2])
def test_the_parts_and_the_whole_get_the_same_answer(monkeypatch, encoding, width):
    requests, solve = [], BundledSolver.solve
    with monkeypatch.context() as patch:
        patch.setattr(BundledSolver, "solve", lambda self, request: requests.append(request) or solve(self, request))
        circuits = [synthesize(target(width, seed), encoding=encoding).circuit for seed in range(4)]
    assert len(requests) >= 4
    for request in requests:
        assert request.parts
        parts, whole = ask(BundledSolver(), request), ask(BundledSolver(), replace(request, parts=None))
        assert (parts.true_variables, parts.bound) == (whole.true_variables, whole.bound)
    monkeypatch.setattr(BundledSolver, "keeps_first_parts", False)
    assert [synthesize(target(width, seed), encoding=encoding).circuit for seed in range(4)] == circuits


def test_the_layers_are_sent_once(sent):
    for seed in range(5):
        synthesize(target(1, seed))
    assert kept(sent) == 1
    assert len(sent) >= 6
    assert all(len(message) < len(sent[0]) / 20 for message in sent[1:])


def test_a_new_process_gets_the_first_part_again(sent):
    assert count_with(3) == 30
    stop_idle_solvers()
    assert count_with(3) == 30
    assert kept(sent) == 2


def test_the_part_used_longest_ago_gives_way(sent):
    for weight in range(2, 100):
        assert (count_with(weight), count_with(1)) == (10 * weight, 10)
    assert kept(sent) == 99
    assert (count_with(99), kept(sent)) == (990, 99)
    assert (count_with(2), kept(sent)) == (20, 100)


def test_a_large_first_part_is_not_kept(sent, monkeypatch):
    monkeypatch.setattr(bundled, "_MAX_KEPT_BYTES", 100)
    assert synthesize(np.diag([1, 1j]), ["t"]).depth == 2
    assert sent
    assert not kept(sent)


def test_a_refused_part_spoils_no_later_answer(sent):
    assert count_with(3) == 30
    with pytest.raises(InvalidInputError, match="variable 1 belongs to the kept formula"):
        count_with(3, "p cnf 1 0\nc p weight 1 2 0\n")
    assert (count_with(3), kept(sent)) == (30, 1)
    with pytest.raises(InvalidInputError, match="expected a finite decimal weight"):
        count_with("much")
    assert (count_with(4), count_with(3)) == (40, 30)
