import pytest
from circuit_helpers import circuit_of, imported
from helpers import DEFAULT_GATES, assert_equal, pairs_of, parse, random_word

from qiskit_quokka.construction.translation import from_core, to_core
from qiskit_quokka.frontend.gate_sets import read_gate_set
from qiskit_quokka.ir.circuit import Gate
from qiskit_quokka.ir.gate_set import GateSet
from qiskit_quokka.search.depth import Searcher

LINE = frozenset([(0, 1), (2, 1), (2, 3)])


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("edges", [None, LINE])
@pytest.mark.parametrize("gates", [DEFAULT_GATES, ("h", "t", "cz"), ("sx", "t", "tdg", "x", "ecr")])
def test_there_and_back(seed, edges, gates):
    circuit, searcher = random_word(seed, 4, 20), Searcher(read_gate_set(gates))
    there = from_core(imported(circuit), edges, searcher)
    for word, allowed in ((there, gates), (to_core(there, edges, searcher), DEFAULT_GATES)):
        result = circuit_of(word, 4)
        assert_equal(result, circuit)
        assert set(result.count_ops()) <= set(allowed)
        assert edges is None or pairs_of(result) <= edges


def test_a_gate_with_no_circuit_is_foreign_until_it_is_home():
    searcher = Searcher(GateSet.of(["h", "s"]))
    there = from_core(imported(parse("t 0", 1)), None, searcher)
    assert there.operations == [Gate("t", (0,), is_foreign=True)]
    assert to_core(there, None, searcher).operations == [Gate("t", (0,))]
