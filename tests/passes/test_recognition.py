"""The work that goes into user's gates which turn out to be no controlled gate."""

from unittest.mock import patch

from qiskit import QuantumCircuit
from qiskit.circuit.library import C3XGate
from simulations import ising

from qiskit_quokka import QuokkaResynthesis
from qiskit_quokka.passes import recognition


def test_trotter_steps_are_not_all_simulated_and_a_small_gate_after_them_still_is(monkeypatch):
    monkeypatch.setattr(recognition, "_MOST_SIMULATED", 2**16)
    monkeypatch.setattr(recognition, "_ALWAYS_SIMULATED", 2**12)
    toggle = QuantumCircuit(4, name="toggle").compose(C3XGate().definition)
    circuit = ising(1, 10, 1).repeat(20)
    circuit.append(toggle.to_gate(), range(4))
    with patch.object(recognition, "_by_simulation", wraps=recognition._by_simulation) as simulate:
        result = QuokkaResynthesis(effort=0)(circuit)
    widths = [call.args[1] for call in simulate.call_args_list]
    assert 1 <= widths.count(10) <= 3
    assert widths[-1] == 4
    assert "p" not in result.count_ops()
