"""A fault is put into each pass in turn, and the steps alone must catch it."""

import inspect
import re
from contextlib import ExitStack
from dataclasses import replace
from functools import cache
from unittest.mock import patch

import pytest
from helpers import DEFAULT_GATES, parse, random_word
from qiskit import QuantumCircuit
from qiskit.transpiler import CouplingMap, PassManager
from simulations import ising
from soak_simulation import difference

from qiskit_quokka import QuokkaResynthesis, VerificationError, generate_quokka_pass_manager
from qiskit_quokka.equivalence.comparison import Finding
from qiskit_quokka.equivalence.steps import verdict
from qiskit_quokka.ir.budget import ErrorBudget
from qiskit_quokka.ir.circuit import Circuit, Gate
from qiskit_quokka.ir.operations import PauliRotation
from qiskit_quokka.passes.settings import Pass
from qiskit_quokka.transpiler import compiler

LINE = CouplingMap.from_line(3)
COMPILING = ("qiskit_quokka.passes.", "qiskit_quokka.pipeline.", "qiskit_quokka.transpiler.")


def descendants(parent):
    return {each for child in parent.__subclasses__() for each in (child, *descendants(child))}


PASSES = sorted(
    (each for each in descendants(Pass) if each.__module__.startswith(COMPILING) and not inspect.isabstract(each)),
    key=lambda each: each.__name__,
)


def rotations():
    circuit = parse("h 0;cx 0 1;t 1;h 1;cx 1 2;t 2", 3)
    circuit.rz(0.3, 0)
    circuit.rzz(0.7, 1, 2)
    circuit.rx(1.1, 2)
    return circuit


def word():
    return random_word(3, 3, 40, edges=list(LINE))


def the_pass(**options):
    return lambda: PassManager([QuokkaResynthesis(verify=True, threads=1, **options)])


def the_preset(**options):
    return lambda: generate_quokka_pass_manager(0, verify=True, threads=1, **options)


# The quickest first. Between them they must reach every pass.
RUNS = (
    (rotations, the_pass(effort=0, epsilon=1e-4)),
    (word, the_pass(effort=0, objective="t_count")),
    (word, the_pass(effort=0, gate_set=[*DEFAULT_GATES, "cz"])),
    (word, the_pass(effort=0, ancillas=1, feed_forward=True)),
    (word, the_preset(coupling_map=LINE, layout_method="trivial")),
    (word, the_pass(effort=1)),
    (rotations, the_pass(effort=1, epsilon=1e-4, objective="t_count")),
    (word, the_pass(effort=2, coupling_map=LINE)),
)


@pytest.fixture(autouse=True)
def _steps_alone(monkeypatch):
    monkeypatch.setattr(verdict, "compare_wholes", lambda *_: Finding.NOT_SHOWN)


def with_fault(kind, fault):
    run = kind.run

    def faulty(self, circuit, settings):
        found = run(self, circuit, settings)
        return fault(found) if type(self) is kind else found

    return patch.object(kind, "run", faulty)


@cache
def reached_by(number):
    reached, (circuit, manager) = set(), RUNS[number]
    with ExitStack() as stack:
        for kind in PASSES:
            stack.enter_context(with_fault(kind, lambda found, kind=kind: reached.add(kind) or found))
        manager = manager()
        manager.run(circuit())
    assert manager.property_set["quokka"]["verification"] == "passed"
    return reached


def first_changed(circuit, is_wanted, change):
    operations = list(circuit.operations)
    for place, operation in enumerate(operations):
        if is_wanted(operation):
            operations[place : place + 1] = change(operation)
            break
    return Circuit(operations, circuit.phase)


def is_h(operation):
    return isinstance(operation, Gate) and operation.key == "h"


def dropped_gate(circuit):
    return first_changed(circuit, is_h, lambda _: [])


def wrong_gate(circuit):
    return first_changed(circuit, is_h, lambda gate: [Gate("s", gate.wires)])


def dropped_half(circuit):
    """So short a candidate wins, where one with a single fault may be thrown away."""
    half = len(circuit.operations) // 2
    return Circuit(
        [each for place, each in enumerate(circuit.operations) if place < half or not isinstance(each, Gate)]
    )


def wrong_angle(circuit):
    def is_rotation(operation):
        return isinstance(operation, PauliRotation)

    return first_changed(circuit, is_rotation, lambda each: [replace(each, angle=each.angle + 0.05)])


def complaint(kind, fault):
    """None if the fault did not reach the result, which a simulation confirms."""
    circuit, manager = next(run for number, run in enumerate(RUNS) if kind in reached_by(number))
    circuit, manager = circuit(), manager()
    try:
        with with_fault(kind, fault):
            result = manager.run(circuit)
    except VerificationError as error:
        return str(error)
    zeros = range(circuit.num_qubits, result.num_qubits)
    allowed = manager.property_set["quokka"]["infidelity_bound"] ** 0.5 + 1e-6
    assert difference(circuit, result, zeros).distance <= allowed
    return None


@pytest.mark.parametrize("kind", PASSES, ids=lambda kind: kind.__name__)
def test_a_fault_in_a_pass_is_caught_and_named(kind):
    complaints = [complaint(kind, fault) for fault in (dropped_gate, wrong_gate)]
    complaints = list(filter(None, complaints)) or [complaint(kind, dropped_half)]
    assert all(re.search(rf"\b{kind.__name__}\b", each or "") for each in complaints), complaints


def test_a_wrong_angle_in_any_pass_before_the_approximation_is_caught():
    def leaves_rotations(kind):
        seen = []
        with with_fault(kind, lambda found: seen.append(found.holds(PauliRotation)) or found):
            RUNS[0][1]().run(rotations())
        return any(seen)

    kinds = [kind for kind in PASSES if kind in reached_by(0) and leaves_rotations(kind)]
    assert len(kinds) >= 10
    for kind in kinds:
        assert kind.__name__ in complaint(kind, wrong_angle)


def test_an_understated_bound_is_caught(monkeypatch):
    stated = ErrorBudget.infidelity_bound.fget
    monkeypatch.setattr(ErrorBudget, "infidelity_bound", property(lambda budget: 0.9 * stated(budget)))
    with pytest.raises(VerificationError, match="above the stated bound"):
        the_pass(effort=0, epsilon=1e-4)().run(ising(1, 30, 1))


@pytest.mark.parametrize("fault", [dropped_gate, wrong_gate, wrong_angle])
def test_a_fault_in_the_import_is_caught(fault, monkeypatch):
    class Faulty(compiler.Importer):
        def read(self, circuit):
            return fault(super().read(circuit))

    monkeypatch.setattr(compiler, "Importer", Faulty)
    with pytest.raises(VerificationError, match="the import"):
        RUNS[0][1]().run(rotations())


@pytest.mark.parametrize("fault", [dropped_gate, wrong_gate, dropped_half])
def test_a_fault_in_the_export_is_caught(fault, monkeypatch):
    export = compiler.export_circuit
    monkeypatch.setattr(compiler, "export_circuit", lambda circuit, *others: export(fault(circuit), *others))
    with pytest.raises(VerificationError, match="the export"):
        RUNS[0][1]().run(rotations())


def test_a_fault_in_the_body_of_a_loop_is_caught():
    circuit = QuantumCircuit(3)
    circuit.for_loop(range(5), None, word(), range(3), [])
    restructure = next(kind for kind in PASSES if kind.__name__ == "Restructure")
    with with_fault(restructure, dropped_half), pytest.raises(VerificationError, match="Restructure"):
        the_pass(effort=0)().run(circuit)
