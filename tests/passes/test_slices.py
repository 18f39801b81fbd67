import pytest
from circuit_helpers import circuit_of, core_circuit, packed, word_of
from helpers import assert_equal, random_word, t_count

from qiskit_quokka.ir.core import CORE
from qiskit_quokka.limits import NO_DEADLINE
from qiskit_quokka.passes import slices
from qiskit_quokka.pipeline.efforts import EFFORTS
from qiskit_quokka.pipeline.shortening import shorten
from qiskit_quokka.search.depth import Searcher


@pytest.fixture(autouse=True)
def _small_slices(monkeypatch):
    monkeypatch.setattr(slices, "_GATES_PER_SLICE", 20)
    monkeypatch.setattr(slices, "_LEAST_LAYERS", 8)


@pytest.mark.parametrize("seed", range(6))
def test_slices_join_up_and_know_their_surroundings(seed):
    circuit = core_circuit(seed)
    circuit.barrier()
    circuit.compose(random_word(seed, 4, 40), inplace=True)
    parts = slices.cut(packed(circuit))
    assert len(parts) > 2
    assert circuit_of(slices.join([part.word for part in parts]), 4) == circuit
    assert {max(part.word.timing(part.arrivals).ends + part.tails) for part in parts} == {circuit.depth()}


@pytest.mark.parametrize("seed", range(6))
def test_a_sliced_word_is_shortened(seed):
    circuit = core_circuit(seed)
    shortened = shorten(word_of(circuit), None, Searcher(CORE), EFFORTS[2], NO_DEADLINE)
    result = circuit_of(shortened.word, 4)
    assert_equal(result, circuit)
    assert result.depth() == shortened.after.depth < shortened.before.depth == circuit.depth()
    assert t_count(result) == shortened.after.t_count <= shortened.before.t_count == t_count(circuit)
