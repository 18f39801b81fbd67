"""The ways in which people repeat a body, and some bodies."""

from qiskit import QuantumCircuit


def in_loop(body: QuantumCircuit, turns: int) -> QuantumCircuit:
    circuit = QuantumCircuit(body.qubits, body.clbits, *body.cregs)
    circuit.for_loop(range(turns), None, body, circuit.qubits, circuit.clbits)
    return circuit


def unrolled(body: QuantumCircuit, turns: int) -> QuantumCircuit:
    circuit = body.copy_empty_like()
    for _ in range(turns):
        circuit.compose(body, inplace=True)
    return circuit


def nested(body: QuantumCircuit, calls: int, levels: int, wrap=QuantumCircuit.to_gate) -> QuantumCircuit:
    """Qiskit copies each definition as it wraps its caller."""
    for _ in range(levels):
        gate, body = wrap(body), QuantumCircuit(body.num_qubits)
        for _ in range(calls):
            body.append(gate, body.qubits)
    return body


def nested_qasm(body: QuantumCircuit, version: int, calls: int, levels: int) -> str:
    """For a body of standard gates."""
    width, lines = body.num_qubits, []
    for each in body.data:
        angles = f"({', '.join(map(repr, each.params))})" if each.params else ""
        lines.append(f"  {each.name}{angles} {', '.join(f'a{body.find_bit(qubit).index}' for qubit in each.qubits)};\n")
    wires, qubits = ", ".join(f"a{k}" for k in range(width)), ", ".join(f"q[{k}]" for k in range(width))
    text = 'OPENQASM 2.0;\ninclude "qelib1.inc";\n' if version == 2 else 'OPENQASM 3;\ninclude "stdgates.inc";\n'
    for level in range(levels + 1):
        text += f"gate step{level} {wires} {{\n{''.join(lines)}}}\n"
        lines = [f"  step{level} {wires};\n"] * calls
    return text + (f"qreg q[{width}];" if version == 2 else f"qubit[{width}] q;") + f"\nstep{levels} {qubits};\n"


def grover_turn(width: int) -> QuantumCircuit:
    circuit, last = QuantumCircuit(width), width - 1
    for flipped in (range(0, width, 2), range(width)):
        circuit.x(flipped)
        circuit.h(last)
        circuit.mcx(list(range(last)), last)
        circuit.h(last)
        circuit.x(flipped)
        circuit.h(circuit.qubits)
    return circuit


def toffoli_ladder(inputs: int) -> QuantumCircuit:
    """A phase on the product of the inputs. The qubits after them hold partial products, and are restored."""
    ladder = QuantumCircuit(2 * inputs - 1)
    for place in range(1, inputs):
        ladder.ccx(inputs + place - 2 if place > 1 else 0, place, inputs + place - 1)
    circuit = ladder.copy()
    circuit.s(2 * inputs - 2)
    circuit.compose(ladder.inverse(), inplace=True)
    circuit.h(range(inputs))
    return circuit
