"""Networks before any approximation, against Qiskit's Operator, phase included."""

import random

import numpy as np
import pytest
from circuit_helpers import circuit_of
from helpers import assert_equal, random_word
from spare_helpers import allowed_state

from qiskit_quokka.algebra.quaternions import Quaternion
from qiskit_quokka.ir.circuit import Circuit, Gate
from qiskit_quokka.ir.core import CORE
from qiskit_quokka.ir.operations import Barrier, MatrixGate, PauliRotation
from qiskit_quokka.ir.pauli import PauliString
from qiskit_quokka.library.equal_angles import count_parts, equal_rotations
from qiskit_quokka.library.pauli_rotations import through_one_qubit
from qiskit_quokka.library.workspace import Workspace
from qiskit_quokka.passes.approximation.network import networks
from qiskit_quokka.passes.approximation.network.hamming_weight import binary_sum
from qiskit_quokka.passes.approximation.network.listing import regions_of
from qiskit_quokka.passes.approximation.network.networks import STYLES, Networks, Style
from qiskit_quokka.passes.approximation.prices import Prices
from qiskit_quokka.passes.approximation.residuals import choose_partial_matches, find_chains, pass_on_residuals
from qiskit_quokka.passes.approximation.runs import RunCircuit

PRICES = Prices(share=1e-5, is_pooled=True, is_clifford_t=True)
EXCITATION = {"XXXY": 1, "XXYX": 1, "XYXX": -1, "YXXX": -1, "YYYX": -1, "YYXY": -1, "YXYY": 1, "XYYY": 1}


def ladders(terms):
    operations = []
    for label, angle in terms:
        rotation = PauliRotation(tuple(range(len(label))), PauliString.from_label(label), angle)
        operations += through_one_qubit(rotation).operations
    return Circuit(operations)


def random_terms(seed, width=5):
    """Few angles and letters, so that there are equal angles, equal strings and exact rotations among them."""
    generator, terms = random.Random(seed), []
    for _ in range(6):
        letters, angle = generator.choice(["IZ", "IIX", "IXYZ"]), generator.choice([0.2, 0.2, 1.3, np.pi / 4])
        labels = ("".join(generator.choices(letters, k=width)) for _ in range(generator.randint(1, 7)))
        terms += [(label, generator.choice([1, -1]) * angle) for label in labels if set(label) != {"I"}]
    return terms


def network(circuit, width, style, clean=()):
    return Networks(regions_of(circuit, width), PRICES, Workspace(clean)).circuit(style)


def inexact_runs(circuit):
    return sum(run.gates is None for run in RunCircuit.of(circuit).runs())


@pytest.mark.parametrize("style", STYLES, ids=str)
@pytest.mark.parametrize("seed", range(6))
def test_a_network_is_its_product_of_rotations(seed, style, monkeypatch):
    monkeypatch.setattr(networks, "_WINDOW", 12 if seed == 5 else 100)
    circuit = ladders(random_terms(seed))
    assert_equal(circuit_of(network(circuit, 5, style), 5), circuit_of(circuit, 5))


@pytest.mark.parametrize("seed", range(12))
def test_any_circuit_with_fences_is_kept(seed):
    given, operations = random_word(seed, 4, 60, ("h", "s", "sdg", "t", "cx", "cx", "rz", "rx", "u")), []
    for number, gate in enumerate(given.data):
        wires = tuple(given.find_bit(qubit).index for qubit in gate.qubits)
        operations.append(Gate(gate.name, wires) if gate.name in CORE.by_key else MatrixGate(wires, gate.matrix))
        if number % 25 == 24:
            operations += [Gate("ch", (0, 2), is_foreign=True), Barrier((1,))]
    circuit = Circuit(operations)
    assert_equal(circuit_of(network(circuit, 4, STYLES[seed % len(STYLES)]), 4), circuit_of(circuit, 4))


CHAIN = [("I" * k + "XX" + "I" * (4 - k), 0.3 * (-1) ** k) for k in range(5)] + [("IIIIIX", 0.3)]
EXCHANGES = [("II" * k + 2 * letter + "II" * (2 - k), 0.1) for k in range(3) for letter in "XYZ"]


@pytest.mark.parametrize(
    ("terms", "clean", "rotations"), [(CHAIN, 0, 4), (CHAIN, 1, 4), (CHAIN, 4, 3), (EXCHANGES, 7, 2)]
)
def test_equal_angles_use_clean_qubits_and_restore_them(terms, clean, rotations):
    circuit = ladders(terms)
    found = network(circuit, 6, Style(0.95, 0), tuple(range(6, 6 + clean)))
    assert inexact_runs(found) <= rotations
    state = allowed_state(6 + clean, range(6, 6 + clean))
    assert state.evolve(circuit_of(found, 6 + clean)) == state.evolve(circuit_of(circuit, 6 + clean))


@pytest.mark.parametrize("seed", range(20))
def test_a_binary_sum_adds_up(seed):
    generator, width = random.Random(seed), 5
    strings = [
        PauliString(0, z, generator.choice([0, 2])) for z in generator.sample(range(1, 32), generator.randint(3, 20))
    ]
    total = binary_sum(strings, tuple(range(width, width + generator.choice([3, 30]))))

    def value(string, state):
        return (-1) ** ((string.z & state).bit_count() + string.is_negative)

    for state in range(2**width):
        expected = sum(value(string, state) for string in strings)
        for first, second, target in total.products:
            state |= (value(first, state) == value(second, state) == -1) << target
        assert total.constant + sum(weight * value(string, state) for string, weight in total.terms) == expected


def test_the_number_of_equal_rotations():
    operations = equal_rotations(range(27), 0.1)
    assert sum(isinstance(each, PauliRotation) for each in operations) == count_parts(27).rotations == 8
    total = binary_sum([PauliString.single("Z", qubit) for qubit in range(60)], tuple(range(60, 124)))
    assert (len(total.terms), len(total.products)) == (6, 56)


def test_a_double_excitation_is_two_rotations():
    circuit = ladders([(f"{ends[:2]}Z{ends[2:]}", 0.1 * sign) for ends, sign in EXCITATION.items()])
    found = network(circuit, 5, Style(0.6, 0))
    assert_equal(circuit_of(found, 5), circuit_of(circuit, 5))
    assert inexact_runs(found) == 2
    assert sum(isinstance(each, Gate) and each.key in ("t", "tdg") for each in found.operations) == 16


def test_rotations_that_anticommute_fuse():
    assert inexact_runs(network(ladders([("XZY", 0.1), ("ZZY", 0.2), ("YII", 0.3), ("XZY", 0.4)]), 3, STYLES[0])) == 1


@pytest.mark.parametrize("seed", range(6))
def test_residual_rotations_pass_in_any_frame(seed):
    generator = random.Random(seed)
    circuit = ladders([("".join(generator.choices("XYZ", k=4)), generator.random() / 2) for _ in range(40)])
    runs = RunCircuit.of(network(circuit, 4, STYLES[seed % 3]))
    matches = [match for chain in find_chains(runs, {}) for match in choose_partial_matches(chain, PRICES)[0]]
    assert matches
    for partial in matches:
        pass_on_residuals(partial, match := partial.target().match(1e-4))
        assert match.unitary.distance_to(Quaternion.of(partial.run.matrix)) <= 1e-4
    assert_equal(circuit_of(runs.to_circuit(), 4), circuit_of(circuit, 4))
