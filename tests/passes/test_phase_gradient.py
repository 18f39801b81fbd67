"""Stages of halving angles by way of a phase gradient, against Qiskit's simulation of superpositions."""

import math

import numpy as np
import pytest
from branch_helpers import assert_right_on_every_branch
from helpers import t_count
from qiskit import QuantumCircuit
from qiskit.circuit.library import QFTGate
from qiskit.synthesis import adder_qft_d00, synth_qft_full
from qiskit.transpiler import PassManager
from simulations import qft
from spare_helpers import allowed_state

from qiskit_quokka import QuokkaResynthesis
from qiskit_quokka.passes import phase_gradient


@pytest.fixture
def plans(monkeypatch):
    """The plans that the pass takes."""
    taken, choose = [], phase_gradient.cheapest_plan

    def recording(*arguments):
        plan = choose(*arguments)
        taken.extend([plan] if plan else [])
        return plan

    monkeypatch.setattr(phase_gradient, "cheapest_plan", recording)
    return taken


def compiled(circuit, **options):
    manager = PassManager([QuokkaResynthesis(**{"effort": 0, "objective": "t_count", "epsilon": 1e-4, **options})])
    return manager.run(circuit), manager.property_set["quokka"]


def assert_within_bound(circuit, spare, epsilon):
    """Beside so many clean qubits. The global phase counts."""
    wide = QuantumCircuit(circuit.num_qubits + spare).compose(circuit)
    clean = range(circuit.num_qubits, wide.num_qubits)
    result, report = compiled(wide, clean=list(clean), epsilon=epsilon)
    state = allowed_state(wide.num_qubits, clean)
    assert report["infidelity_bound"] <= epsilon
    assert (
        np.linalg.norm(state.evolve(result).data - state.evolve(wide).data) <= 1.01 * report["infidelity_bound"] ** 0.5
    )


def typed_qft(width):
    circuit = QuantumCircuit(width)
    for target in range(width):
        circuit.h(target)
        for control in range(target + 1, width):
            circuit.cp(round(math.pi / 2 ** (control - target), 8), control, target)
    return circuit


def with_gates_between(width):
    """The X with four controls looks for clean qubits while the gradient is in use."""
    circuit = qft(width)
    circuit.mcx([0, 1, 2, 3], 4)
    circuit.cp(0.3, 1, 2)
    circuit.append(QFTGate(width).inverse(), range(width))
    return circuit


@pytest.mark.parametrize(
    "circuit",
    [
        qft(8),
        qft(8).inverse(),
        synth_qft_full(8, do_swaps=False, approximation_degree=2),
        adder_qft_d00(4, kind="half"),
        typed_qft(8),
        with_gates_between(6),
    ],
    ids=["gate", "inverse", "approximate", "Draper adder", "typed angles", "gates between"],
)
def test_a_superposition_stays_within_the_bound(circuit, plans):
    assert_within_bound(circuit, spare=5, epsilon=1e-6)
    assert plans


def test_dropped_phases_are_counted(plans, monkeypatch):
    circuit, angle = qft(8), math.pi / 2**12
    circuit.h([0, 1])
    circuit.cp(angle, 0, 1)
    losses, deviation = [], phase_gradient.Deviation
    monkeypatch.setattr(phase_gradient, "Deviation", lambda wires, loss: losses.append(loss) or deviation(wires, loss))
    assert_within_bound(circuit, spare=5, epsilon=1e-4)
    assert plans
    assert losses == pytest.approx([3 * angle / 4])  # half of the angle on each qubit, and on their parity


@pytest.mark.parametrize("seed", range(2))
def test_random_stages_of_either_sign(seed, plans):
    generator, circuit = np.random.default_rng(seed), QuantumCircuit(5)
    for _ in range(10):
        shared, *others = generator.permutation(5).tolist()
        for other in others:
            circuit.cp(generator.choice([-1, 1]) * math.pi / 2 ** generator.integers(5), shared, other)
        circuit.t(others[0])
        circuit.h(shared) if generator.random() < 0.7 else circuit.cx(others[1], shared)
    assert_within_bound(circuit, spare=5, epsilon=1e-8)
    assert plans


def test_every_branch_with_feed_forward(plans):
    circuit = qft(6).compose(qft(6))
    result, report = compiled(circuit, ancillas=6, feed_forward=True, epsilon=1e-6)
    assert plans
    assert "measure" in result.count_ops()
    assert_right_on_every_branch(circuit, result, epsilon=report["infidelity_bound"], most=8)


@pytest.mark.parametrize(("feed_forward", "most"), [(False, 2300), (True, 1500)])
def test_the_price_of_a_wide_qft_that_is_measured(feed_forward, most):
    circuit = qft(24)
    circuit.measure_all()
    _, report = compiled(circuit, ancillas=24, feed_forward=feed_forward)
    assert report["t_count_expected"] <= most


@pytest.mark.parametrize(
    ("width", "options"),
    [(5, {"ancillas": 9}), (10, {}), (10, {"ancillas": 9, "objective": "depth"}), (10, {"ancillas": 9, "epsilon": 0})],
    ids=["too small to pay", "no clean qubit", "depth", "no budget"],
)
def test_rotations_stay_where_a_gradient_does_not_pay(width, options, plans):
    assert t_count(compiled(qft(width), **options)[0])
    assert not plans


def test_transforms_side_by_side_do_not_queue_for_one_register_under_t_depth(plans):
    compiled(qft(8).tensor(qft(8)).tensor(qft(8)), ancillas=9, objective="t_depth")
    assert not plans
    compiled(qft(24), ancillas=12, objective="t_depth")
    assert plans


def test_equal_angles_are_left_to_their_hamming_weight(plans):
    circuit = QuantumCircuit(12)
    for _ in range(3):
        for distance in (1, 2):
            circuit.cp(math.pi / 8, range(12), [(qubit + distance) % 12 for qubit in range(12)])
        circuit.h(range(12))
    compiled(circuit, ancillas=24)
    assert not plans
