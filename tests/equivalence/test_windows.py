import pytest
from helpers import parse
from qiskit import QuantumCircuit

from qiskit_quokka import equivalent
from qiskit_quokka.equivalence import component

WIDTH = 2100


def shallow(is_rewritten, angle):
    circuit = QuantumCircuit(WIDTH)
    for start in (0, 1):
        for qubit in range(start, WIDTH - 1, 2):
            if is_rewritten:
                circuit.h(qubit + 1)
                circuit.cz(qubit + 1, qubit)
                circuit.h(qubit + 1)
                circuit.rz(angle, qubit)
            else:
                circuit.p(angle, qubit)
                circuit.cx(qubit, qubit + 1)
    return circuit


@pytest.mark.parametrize("angle", [0.7853981633974483, 0.3])
def test_a_wide_shallow_miter_is_decided_in_narrow_parts(angle, monkeypatch):
    widths, cancelled = [], component.cancelled

    def recording(rotations, width, *rest, **keywords):
        widths.append(width)
        return cancelled(rotations, width, *rest, **keywords)

    monkeypatch.setattr(component, "cancelled", recording)
    a, b = shallow(False, angle), shallow(True, angle)
    assert equivalent(a, b)
    b.t(1500)
    assert not equivalent(a, b)
    assert not equivalent(a, shallow(True, angle).compose(parse("cz 3 2000", WIDTH)))
    assert 0 < max(widths) < WIDTH / 3
