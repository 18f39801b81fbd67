import random

import numpy as np
import pytest
from helpers import DEFAULT_GATES
from qiskit import QuantumCircuit
from qiskit.circuit import AnnotatedOperation, ControlModifier, InverseModifier, PowerModifier, library
from qiskit.quantum_info import Operator, random_clifford, random_unitary

from qiskit_quokka import InvalidInputError, QuokkaResynthesis
from qiskit_quokka.frontend.definitions import holding
from qiskit_quokka.frontend.high_level import as_transpiled
from qiskit_quokka.frontend.importing import Importer
from qiskit_quokka.ir.core import CORE
from qiskit_quokka.ir.matrices import matrix_of


def own_gate():
    circuit = QuantumCircuit(2, global_phase=0.7)
    circuit.rx(0.2, 0)
    circuit.append(library.UnitaryGate(library.RZZGate(5e-5)), [1, 0])
    circuit.t(1)
    circuit.rx(-0.2 + 1e-11, 0)
    return circuit.to_gate()


BASES = [
    library.ZGate(),
    library.SXGate(),
    library.RZGate(7.0),
    library.iSwapGate(),
    library.CUGate(0.1, 0.2, 0.3, 0.4),
    library.CXGate(ctrl_state=0),
    library.MCPhaseGate(0.3, 2, ctrl_state=1),
    library.UnitaryGate(random_unitary(2, seed=0)),
    library.UnitaryGate(random_unitary(4, seed=0)),
    random_clifford(2, seed=0),
    own_gate(),
]
MODIFIERS = [
    InverseModifier(),
    *map(PowerModifier, (-2, 0, 3, 0.5, -0.5)),
    ControlModifier(1, 0),
    ControlModifier(2, 1),
]


@pytest.mark.parametrize("base", BASES, ids=lambda base: base.name)
def test_modifiers_mean_what_operator_says(base):
    generator = random.Random(base.name)
    for modifiers in [[each] for each in MODIFIERS] + [generator.sample(MODIFIERS, 3) for _ in range(6)]:
        operation, importer = AnnotatedOperation(base, modifiers), Importer(as_transpiled, CORE)
        found = matrix_of(importer.read(holding(operation)), operation.num_qubits, CORE, importer.body_of)
        np.testing.assert_allclose(found, Operator(operation).data, rtol=0, atol=2e-12, err_msg=str(modifiers))


def test_a_negative_root_of_z_is_exact():
    result = QuokkaResynthesis()(holding(AnnotatedOperation(library.ZGate(), PowerModifier(-0.5))))
    assert result.count_ops() == {"sdg": 1}


def test_inverses_and_whole_powers_work_at_any_width():
    wide = QuantumCircuit(40)
    wide.t(range(40))
    operation = AnnotatedOperation(wide.to_gate(), [PowerModifier(2), InverseModifier()])
    assert QuokkaResynthesis(effort=0, gate_set=DEFAULT_GATES)(holding(operation)).count_ops() == {"sdg": 40}


def test_a_huge_power_is_refused():
    with pytest.raises(InvalidInputError, match="past the limit"):
        QuokkaResynthesis()(holding(AnnotatedOperation(library.TGate(), PowerModifier(10**12))))
