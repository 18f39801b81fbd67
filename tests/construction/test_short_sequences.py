from qiskit_quokka.construction.rotations.short_sequences import ShortSequence, short_sequences
from qiskit_quokka.construction.rotations.single_rotation import product_of
from qiskit_quokka.search.normal_form import CLIFFORDS


def test_each_unitary_with_few_t_gates_is_listed_once():
    sequences = short_sequences(map(ShortSequence.of_clifford, CLIFFORDS), 3)
    # Matsumoto and Amano count 24·(3·2ᵗ - 2) unitaries, up to a phase, with at most t T gates.
    assert len({each.unitary.key() for each in sequences}) == len(sequences) == 24 * (3 * 2**3 - 2)
    assert all(product_of(list(each.gates)).distance_to(each.unitary) < 1e-14 for each in sequences)
