"""Cases, random circuits and checks that do not use the package's own linear algebra."""

import json
import random
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import psutil
from qiskit import QuantumCircuit
from qiskit.circuit.library import UnitaryGate, get_standard_gate_name_mapping
from qiskit.quantum_info import Operator

from qiskit_quokka.solvers.bundled import executable

ROOT = Path(__file__).parents[1]
DEFAULT_GATES = ("h", "s", "sdg", "t", "tdg", "cx")
GATES = get_standard_gate_name_mapping()


def load_cases(name):
    return [json.loads(line) for line in (ROOT / "tests" / "cases" / f"{name}.jsonl").read_text().splitlines()]


def parse(text, width):
    """Reads "h 0;cx 0 1"."""
    circuit = QuantumCircuit(width)
    for name, *qubits in map(str.split, filter(None, text.split(";"))):
        circuit.append(GATES[name], [int(qubit) for qubit in qubits])
    return circuit


def matrix_of(text, width):
    return Operator(parse(text, width)).data


def holding(matrix, qubits=None, width=None):
    """A circuit of one UnitaryGate."""
    gate = UnitaryGate(matrix)
    circuit = QuantumCircuit(width or gate.num_qubits)
    circuit.append(gate, qubits or range(gate.num_qubits))
    return circuit


def random_word(seed, width, size, gates=DEFAULT_GATES, edges=None):
    generator, circuit = random.Random(seed), QuantumCircuit(width)
    names = [name for name in gates if GATES[name].num_qubits <= width]
    for _ in range(size):
        gate = GATES[generator.choice(names)]
        is_routed = edges and gate.num_qubits == 2
        qubits = generator.choice(edges) if is_routed else generator.sample(range(width), gate.num_qubits)
        angles = [generator.uniform(-3, 3) for _ in gate.params]
        circuit.append(gate.base_class(*angles), qubits)
    return circuit


def random_layers(seed, width, depth):
    """Every qubit has a gate in every layer, and T and H are frequent, so that little cancels."""
    generator, circuit, last = random.Random(seed), QuantumCircuit(width), {}
    for _ in range(depth):
        free = generator.sample(range(width), width)
        while free:
            qubit = free.pop()
            if free and last.get(qubit) != "cx" and generator.random() < 0.3:
                circuit.cx(qubit, other := free.pop())
                last[qubit] = last[other] = "cx"
            else:
                choices = {"h": ["t", "tdg"], "t": ["h"], "tdg": ["h"]}.get(last.get(qubit), ["h", "t", "tdg"])
                last[qubit] = generator.choice(choices)
                circuit.append(GATES[last[qubit]], [qubit])
    return circuit


def t_count(circuit):
    return sum(circuit.count_ops().get(name, 0) for name in ("t", "tdg"))


def steps_of(circuit):
    return [(step.name, tuple(circuit.find_bit(qubit).index for qubit in step.qubits)) for step in circuit.data]


def pairs_of(circuit):
    return {qubits for name, qubits in steps_of(circuit) if len(qubits) > 1 and name != "barrier"}


def infidelity(a, b):
    a, b = Operator(a).data, Operator(b).data
    phases = np.linalg.eigvals(a.conj().T @ b)
    return float(np.mean(np.abs(phases - phases.mean()) ** 2))  # keeps its digits near zero


def assert_equal(a, b):
    """The global phase counts."""
    np.testing.assert_allclose(Operator(a).data, Operator(b).data, atol=1e-7)


def run_solver(formula, *flags):
    data = formula.encode() if isinstance(formula, str) else formula
    done = subprocess.run([executable(), "-i", "-", *map(str, flags)], input=data, capture_output=True, timeout=120)
    return subprocess.CompletedProcess(done.args, done.returncode, done.stdout.decode(), done.stderr.decode())


def solver_value(formula, *flags):
    last = run_solver(formula, *flags).stdout.splitlines()[-1]
    return 0 if last == "s UNSAT" else complex(last[2:].replace("i", "j"))


def run_python(code, **options):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True, **options).stdout


def write_script(path, body):
    path.write_text(f"#!/bin/sh\n{body}\n")
    path.chmod(0o755)
    return str(path)


def wait_for(condition):
    """The limit only keeps a failing test from hanging."""
    end = time.monotonic() + 30
    while not (value := condition()):
        assert time.monotonic() < end
        time.sleep(0.02)
    return value


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def random_t_word(seed, width, t_gates):
    """Random Cliffords stand between the T gates, so that the rotations are about any Pauli strings."""
    generator, circuit = random.Random(seed), QuantumCircuit(width)
    for _ in range(t_gates):
        circuit.compose(random_word(generator.random(), width, 4 * width, ("h", "s", "cx")), inplace=True)
        circuit.t(generator.randrange(width))
    return circuit


def random_phase_polynomial(seed, width):
    """A diagonal matrix times an affine permutation."""
    return random_word(seed, width, 15 * width, ("cx", "cx", "cx", "t", "tdg", "x"))


def full_adder():
    return parse("ccx 0 1 3; cx 0 1; ccx 1 2 3; cx 1 2; cx 0 1", 4)
