import pytest
from qiskit import QuantumCircuit
from qiskit.circuit import Parameter, ParameterVector

from qiskit_quokka import equivalent, fidelity
from qiskit_quokka.formats.reading import read_input
from qiskit_quokka.formats.writing import serialise

T, U = Parameter("t"), Parameter("u")


def turned(*angles):
    circuit = QuantumCircuit(1)
    for angle in angles:
        circuit.rx(angle, 0)
    return circuit


@pytest.mark.parametrize(
    ("a", "b"),
    [
        (T, T.abs()),
        (-T, T.abs()),
        (T * U, (T * U).abs()),
        (T - U, (T - U).abs()),
        (T + 5, (T + 5).abs()),
        (T, T.sin().arcsin()),
        (T.arcsin(), T.arcsin().abs()),
        (T.log(), T.log().abs()),
    ],
    ids=str,
)
def test_expressions_that_agree_only_in_part(a, b, caplog):
    assert not equivalent(turned(a), turned(b))
    assert fidelity(turned(a), turned(b)) < 1 - 1e-6
    assert "not shown" not in caplog.text


@pytest.mark.parametrize("angle", [T.log(), (T - 5).log(), T.arccos(), (-T) ** 0.5, T.exp(), 1 / T], ids=str)
def test_values_stay_within_the_domain(angle):
    assert equivalent(turned(angle, angle), turned(2 * angle))
    defined = QuantumCircuit(1)
    defined.append(turned(angle).to_gate(), [0])
    assert equivalent(defined, turned(angle))


def test_a_vector_comes_back_from_openqasm_3(tmp_path):
    first, second = ParameterVector("θ", 2)
    (tmp_path / "a.qasm").write_bytes(serialise(turned(first, 2 * second), "qasm3"))
    read = read_input(str(tmp_path / "a.qasm")).content
    assert equivalent(turned(first, 2 * second), read)
    assert not equivalent(turned(second, 2 * first), read)
