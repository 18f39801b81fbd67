import pytest
from circuit_helpers import circuit_of, core_circuit, imported, packed, settings_for
from helpers import assert_equal, random_word, t_count

from qiskit_quokka.ir.core import CORE
from qiskit_quokka.passes import slices
from qiskit_quokka.passes.settings import run_all
from qiskit_quokka.pipeline.efforts import EFFORTS
from qiskit_quokka.pipeline.recipes import shortening_passes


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
    assert circuit_of(slices.join([part.circuit for part in parts]), 4) == circuit
    assert {max(part.circuit.timing(part.boundary.arrivals).ends + part.boundary.tails) for part in parts} == {
        circuit.depth()
    }


@pytest.mark.parametrize("seed", range(6))
def test_a_sliced_circuit_is_shortened(seed):
    circuit = core_circuit(seed)
    shortened = run_all(shortening_passes(EFFORTS[2], CORE), imported(circuit), settings := settings_for())
    result = circuit_of(shortened, 4)
    assert_equal(result, circuit)
    assert result.depth() == settings.cost(shortened).depth < circuit.depth()
    assert t_count(result) == settings.cost(shortened).t_count <= t_count(circuit)
