"""Inputs, limits and refusals."""

import pickle

import numpy as np
import pytest
from helpers import assert_equal, matrix_of, parse, random_layers
from qiskit import QuantumCircuit
from qiskit.circuit import Gate, Parameter
from qiskit.circuit.library import CHGate, RZGate, TGate
from qiskit.quantum_info import Operator, random_unitary
from qiskit.transpiler import CouplingMap, TranspilerError

from qiskit_quokka import ImpossibleError, InvalidInputError, OutOfBudgetError, QuokkaError, synthesize


@pytest.mark.parametrize("form", [CHGate(), Operator(CHGate()), CHGate().to_matrix().tolist(), parse("ch 0 1", 2)])
def test_every_form_of_target(form):
    result = synthesize(form)
    assert (result.depth, result.fidelity) == (7, pytest.approx(1))
    assert_equal(result.circuit, CHGate())


def test_eight_digits_are_exact():
    assert synthesize(np.round(CHGate().to_matrix(), 8)).depth == 7


def measured():
    circuit = QuantumCircuit(1, 1)
    circuit.measure(0, 0)
    return circuit


@pytest.mark.parametrize(
    ("target", "words"),
    [
        ([[1, 1], [0, 1]], "not unitary"),
        (np.eye(3), r"shape \(3, 3\)"),
        (np.ones(4), "not normalised"),
        (np.eye(4)[:, :3], r"shape \(4, 3\)"),
        (np.eye(4)[:2], "must be square"),
        (np.ones((4, 2)) / 2, "not orthonormal"),
        ([[np.nan, 0], [0, 1]], "NaN"),
        ("h", "matrix of numbers"),
        (None, "shape"),
        (QuantumCircuit(9), "9 qubits, past the limit of 6"),
        (QuantumCircuit(), "no qubits"),
        (measured(), "'measure'"),
        (RZGate(Parameter("angle")), r"unbound parameters \(angle\)"),
        (Gate("opaque", 1, []), "'opaque'"),
    ],
)
def test_a_bad_target_is_named(target, words):
    with pytest.raises(InvalidInputError, match=words):
        synthesize(target)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"gate_set": ["h", "cnot"]}, "Unknown gate 'cnot'"),
        ({"gate_set": ["h", "rz"]}, "takes an angle"),
        ({"gate_set": "ht"}, "gate_set must be a list"),
        ({"gate_set": []}, "gate_set is empty"),
        ({"epsilom": 0.1}, "did you mean 'epsilon'"),
        ({"epsilon": 0.1, "encoding": "pb-linear-cyclic"}, "exact only"),
        ({"encoding": "pb-linear"}, "Unknown encoding"),
        ({"coupling_map": [(0, 5)]}, "coupling_map has the pair"),
        ({"coupling_map": [0, 1]}, "coupling_map must be"),
        ({"timeout": -1}, "timeout must be"),
        ({"max_depth": 1.5}, "max_depth must be"),
        ({"solver": "no-such-solver"}, r"registered back end \(bundled\)"),
    ],
)
def test_a_bad_option_is_named(options, words):
    with pytest.raises(InvalidInputError, match=words):
        synthesize(CHGate(), **options)


@pytest.mark.parametrize(
    ("target", "options", "words"),
    [
        (RZGate(0.3), {}, r"rules out up to \d+ T gates.*epsilon"),
        (RZGate(np.pi / 4 + 0.001), {}, r"rules out up to \d+ T gates.*epsilon"),
        (TGate().control(), {}, "determinant.*epsilon"),
        (TGate(), {"gate_set": ["h", "s", "cx"]}, "only Cliffords.*epsilon"),
        (TGate(), {"gate_set": ["h", "s"], "epsilon": 1e-3}, "finitely many"),
        (CHGate(), {"gate_set": ["h", "t"]}, "no gate of .* joins"),
        (CHGate(), {"coupling_map": CouplingMap()}, "coupling_map"),
    ],
)
def test_the_impossible_is_refused(target, options, words):
    with pytest.raises(ImpossibleError, match=words):
        synthesize(target, timeout=None, **options)


def test_max_depth_gives_the_bound():
    with pytest.raises(OutOfBudgetError, match="max_depth") as caught:
        synthesize(CHGate(), max_depth=6)
    assert pickle.loads(pickle.dumps(caught.value)).lower_bound == 7


@pytest.mark.parametrize(("limit", "value"), [("memory_limit", 8), ("work", 1e5)])
def test_a_limit_ends_the_search_with_its_bound(limit, value):
    with pytest.raises(OutOfBudgetError, match=f"raise {limit}") as caught:
        synthesize(random_unitary(16, seed=0), epsilon=1e-3, **{"timeout": None, limit: value})
    assert caught.value.lower_bound >= 1


@pytest.mark.parametrize(("last_words", "bound"), [(None, 5), ("c bound=7\nc limit=time\ns UNKNOWN\n", 7)])
def test_a_timeout_keeps_what_was_ruled_out(monkeypatch, last_words, bound):
    """The solver rules out four layers. Then it is cut off, or stops by itself with a better bound."""
    answers = iter(["c bound=5\ns BELOW\n"])

    class Slow:
        finds_least_depth = True

        def solve(self, request):
            if answer := next(answers, last_words):
                return answer
            raise TimeoutError

    monkeypatch.setattr("qiskit_quokka.search.depth.find_backend", lambda name: Slow())
    with pytest.raises(OutOfBudgetError, match="raise timeout") as caught:
        synthesize(random_unitary(16, seed=0), epsilon=1e-3, timeout=None)
    assert caught.value.lower_bound == bound


@pytest.mark.parametrize(("gates", "greatest_depth"), [(["h", "s"], 6), (["s"], 3)])
def test_a_finite_group_is_refused_whatever_was_asked_before(gates, greatest_depth):
    for max_depth in [13, 13, None, *range(16), *range(16, -1, -1), None, None]:
        is_whole_group = max_depth is None or max_depth >= greatest_depth
        with pytest.raises(ImpossibleError if is_whole_group else OutOfBudgetError):
            synthesize(TGate(), gates, epsilon=1e-3, max_depth=max_depth, timeout=None)


def test_a_memory_limit_leaves_an_answer_that_is_not_called_optimal():
    circuit = random_layers(0, 3, 14)
    result = synthesize(Operator(circuit), memory_limit=16, timeout=None)
    assert not result.optimal
    assert 4 <= result.lower_bound < result.depth
    assert_equal(result.circuit, circuit)


def test_errors_are_transpiler_errors():
    assert issubclass(QuokkaError, TranspilerError)
    assert not issubclass(ImpossibleError, OutOfBudgetError)


def test_any_way_to_write_a_gate_set_gives_one_circuit():
    target = matrix_of("iswap 0 1", 2)
    assert synthesize(target, ["cx", TGate(), "h"]).circuit == synthesize(target, {"h", "t", "cx"}).circuit
