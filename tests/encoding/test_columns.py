"""The formulas for states, isometries, ancillas and relative phases."""

import numpy as np
import outside_counter
import pytest
from helpers import matrix_of, parse, solver_value
from qiskit.quantum_info import Statevector, random_unitary

from qiskit_quokka import InvalidInputError, encode
from qiskit_quokka.ir.circuit import Gate

KINDS = [  # inputs, encoding, up_to
    (0, "cb", "phase"),
    (0, "pb", "phase"),
    (1, "cb", "phase"),
    (1, "pb", "phase"),
    (1, "auto", "relative_phase"),
    (2, "pb", "relative_phase"),
]


@pytest.mark.parametrize(("inputs", "encoding", "up_to"), KINDS)
@pytest.mark.parametrize("width", [2, 3])
def test_a_circuit_counts_as_the_columns_say(width, inputs, encoding, up_to):
    columns = random_unitary(2**width, seed=inputs).data[:, : 2**inputs]
    formula = encode(columns, 3, encoding=encoding, prune=False, up_to=up_to)
    layers = [[("h", (0,)), ("t", (1,))], [("cx", (0, 1))], [("sdg", (0,)), ("h", (1,))]]
    units = []
    for layer, gates in zip(formula._first_part.layers, layers, strict=True):
        units += [layer.gates[Gate(*gate)] for gate in gates] + layer.idle[2:]
    overlaps = np.diag(columns.conj().T @ matrix_of("h 0;t 1;cx 0 1;sdg 0;h 1", width))
    if up_to == "relative_phase":
        expected = sum(np.abs(overlaps) ** 2)
    else:
        expected = overlaps.sum() if encoding == "cb" else abs(overlaps.sum()) ** 2
    assert outside_counter.count(formula.to_dimacs(), units) == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize(("inputs", "encoding", "up_to"), KINDS)
@pytest.mark.parametrize(
    ("depth", "gate_set", "edges"),
    [(0, ("h", "t"), None), (1, ("h", "t", "cx"), None), (2, ("h", "sx", "t", "cz"), None), (3, ("h", "cx"), [(1, 0)])],
)
def test_the_engines_agree_and_pruning_keeps_the_maximum(inputs, encoding, up_to, depth, gate_set, edges):
    columns = random_unitary(4, seed=depth).data[:, : 2**inputs]
    texts = [encode(columns, depth, gate_set, encoding, edges, prune=p, up_to=up_to).to_dimacs() for p in (True, False)]
    values = [
        solver_value(text, "--complex", int(encoding == "cb"), "--engine", engine)
        for text in texts
        for engine in ("general", "chain" if depth else "auto")
    ]
    assert np.abs(values) == pytest.approx([abs(values[0])] * 4, abs=1e-9)


@pytest.mark.parametrize("encoding", ["cb", "pb"])
@pytest.mark.parametrize(("label", "depth"), [("00", 1), ("++", 1), ("+0", 1), ("0r", 2), ("+", 1)])
def test_a_state_that_ignores_a_wire_is_still_a_chain(label, depth, encoding):
    text = encode(Statevector.from_label(label), depth, encoding=encoding).to_dimacs()
    assert abs(solver_value(text, "--complex", int(encoding == "cb"), "--engine", "chain")) == pytest.approx(1)


def test_ancillas_are_an_isometry():
    padded = np.vstack([matrix_of("y 0", 1), np.zeros((2, 2))])
    assert encode(parse("y 0", 1), 2, ancillas=1).to_dimacs() == encode(padded, 2).to_dimacs()


@pytest.mark.parametrize(
    ("target", "keywords", "words"),
    [
        (np.eye(2), {"up_to": "relative_phase", "encoding": "pb-linear-cyclic"}, "use encoding='pb'"),
        (np.eye(2), {"up_to": "relative"}, "up_to"),
        (np.eye(2), {"ancillas": -1}, "ancillas"),
        (np.eye(4), {"ancillas": 5}, "ancillas count too"),
        ([1, 0], {"encoding": "pb-linear-cyclic"}, "needs a whole unitary"),
        (np.eye(128)[0], {}, "7 qubits"),
    ],
)
def test_bad_input(target, keywords, words):
    with pytest.raises(InvalidInputError, match=words):
        encode(target, 1, **keywords)
